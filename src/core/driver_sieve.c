/* A driver's use of its sieve. */
#include "core/driver_parts.h"
#include "core/grid.h"

#include <float.h>

enum { MOST_REPEATS = 32, MOST_WANDERINGS = 200 };

/* Refusals in a row after which the search for a feasible point is given up. */
enum { REFUSALS_PER_VARIABLE = 10000, LEAST_REFUSALS = 50000, MOST_REFUSALS = 1000000 };

void driver_create_sieve(Driver *driver, const DriverSpec *spec, size_t capacity) {
  Sieve *sieve = &driver->sieve;
  Arena *arena = &driver->arena;
  sieve->screen = spec->screen;
  sieve->remembers = spec->remembers && grid_applies(&driver->space);
  sieve->settings = sieve->remembers ? grid_size(&driver->space) : INFINITY;
  sieve->seen.objectives = spec->objectives;
  for (size_t k = 0; k < driver->space.free_count; k++)
    sieve->has_reals |= space_is_real(&driver->space, driver->space.free_variables[k]);
  driver->watches_repeats = spec->remembers && sieve->has_reals;
  if (!sieve_is_used(sieve))
    return;

  sieve->rows = arena_indices(arena, capacity, capacity);
  sieve->hashes = arena_state(arena, capacity, sizeof *sieve->hashes);
  sieve->outcomes = outcomes_state(arena, capacity, spec->objectives);
  arena_keep_indices(arena, &sieve->asked, 1, capacity + 1);
  arena_keep_indices(arena, &sieve->sifted, 1, capacity + 1);
  arena_keep(arena, &sieve->next_setting, sizeof sieve->next_setting);
  arena_keep(arena, &sieve->repeats, sizeof sieve->repeats);
  arena_keep(arena, &sieve->refusals, sizeof sieve->refusals);
}

/* Beside real variables, an injected repeat is a check for noise. */
bool driver_may_repeat(const Driver *driver, size_t origin) {
  const Sieve *sieve = &driver->sieve;
  return !sieve->remembers || origin == BATCH_CLOSING ||
         (origin == BATCH_INJECTED && sieve->has_reals);
}

/* The objective is not called there, so the point is as bad as can be in each. */
static void refuse(Driver *driver, const double *x, double violation, Terms terms) {
  Outcomes outcome = driver->single;
  Score score = isnan(violation) ? SCORE_FAILED : (Score){INFINITY, fmin(violation, DBL_MAX)};
  outcome.scores[0] = score;
  for (size_t k = 0; k < outcome.objectives; k++)
    outcome.vectors[k] = INFINITY;

  if (terms.rows && !score_failed(score))
    driver_watch_terms(driver, terms);
  if (score_better(score, driver->tally.best, 0)) {
    driver_record_best(driver, score, driver->tally.evals);
    driver_keep_best_point(driver, x, terms);
  }
  driver->sieve.refusals++;
}

bool driver_answers_freely(Driver *driver, const double *x, uint64_t hash, bool may_repeat,
                           Terms *terms) {
  Sieve *sieve = &driver->sieve;
  if (sieve->remembers && !may_repeat && seen_recall(&sieve->seen, hash, driver->single, 0)) {
    *terms = driver_terms_at(driver, x);
    sieve->repeats++;
    return true;
  }

  Screen screen = sieve->screen;
  double violation = screen.violation ? screen.violation(screen.subject, x, terms) : 0;
  sieve->repeats = 0;
  if (violation <= 0) {
    sieve->refusals = 0;
    return false;
  }

  refuse(driver, x, violation, *terms);
  if (sieve->remembers)
    seen_add(&sieve->seen, hash, driver->single, 0);
  return true;
}

static bool is_seen(const Driver *driver, const double *x) {
  return seen_has(&driver->sieve.seen, seen_hash(x, driver->space.dim));
}

static bool is_new(const Driver *driver, const double *x, Awaited awaited) {
  return !is_seen(driver, x) && !(awaited.has && awaited.has(awaited.subject, x));
}

/* Ever longer walks from the best point, so that the new one is as near to it as may be. */
static bool wander_to_new(Driver *driver, double *x, Awaited awaited) {
  const Space *space = &driver->space;
  for (size_t attempt = 0; attempt < MOST_WANDERINGS; attempt++) {
    if (!score_failed(driver->tally.best) && (attempt & (attempt + 1)) == 0)
      memcpy(x, driver->best_x, space->dim * sizeof *x);
    else if (attempt == 0)
      space_complete(space, space->domain.lower, x);

    grid_wander(space, driver->context.random, x);
    if (is_new(driver, x, awaited))
      return true;
  }
  return false;
}

static bool count_up_to_new(Driver *driver, double *x, Awaited awaited) {
  Sieve *sieve = &driver->sieve;
  if (sieve->settings > MOST_SEEN)
    return false;

  for (size_t number = sieve->next_setting; (double)number < sieve->settings; number++) {
    grid_point(&driver->space, number, x);
    if (is_new(driver, x, awaited))
      return true;
    if (number == sieve->next_setting && is_seen(driver, x))
      sieve->next_setting++;
  }
  return false;
}

static void widen_window(Driver *driver) {
  Domain *domain = &driver->context.domain;
  size_t bytes = domain->dim * sizeof(double);
  domain_follow(domain, memcpy(driver->probe, domain->lower, bytes));
  domain_follow(domain, memcpy(driver->probe, domain->upper, bytes));
}

void driver_break_repetition(Driver *driver, Awaited awaited) {
  Sieve *sieve = &driver->sieve;
  double *x = driver->full_point;
  if (sieve->repeats < MOST_REPEATS || driver->queue.count)
    return;

  sieve->repeats = 0;
  if (wander_to_new(driver, x, awaited) || count_up_to_new(driver, x, awaited))
    driver_inject(driver, x);
  else
    widen_window(driver);
}

Stop driver_sieve_stop(const Driver *driver) {
  const Sieve *sieve = &driver->sieve;
  if (fmax((double)sieve->seen.count, (double)sieve->next_setting) >= sieve->settings)
    return STOP_EXHAUSTED;

  double most = fmax(REFUSALS_PER_VARIABLE * (double)driver->space.dim, LEAST_REFUSALS);
  bool gives_up = (double)sieve->refusals >= fmin(most, MOST_REFUSALS) && !driver->queue.count;
  return gives_up ? STOP_INFEASIBLE : STOP_NONE;
}
