"""Optuna's GPSampler as a peer at the smallest budgets. It needs PyTorch, which is too large to install by default."""
from importlib import metadata

import optuna

import small_budget_peers as searches
from peer_cache import file_digests


def key():
    """What decides a run, beside the key of the other peers."""
    return [metadata.version("torch"), file_digests([__file__])]


def optuna_gp(objective, starts, seed):
    sampler = optuna.samplers.GPSampler(seed=seed, deterministic_objective=True)
    searches.run_study(objective, searches.as_parameters(next(starts)), sampler)


def improvements(_key, name, *run):
    searches.SEARCHES[name] = optuna_gp
    return searches.improvements(name, *run)
