#include "solvers/shared/pareto_swarm.h"

void *pareto_swarm_create(SolverContext *context, size_t bytes, double vmax, size_t capacity) {
  Arena *arena = context->arena;
  ParetoSwarm *pareto = swarm_create(context, bytes, vmax);
  if (!pareto)
    return NULL;

  const Swarm *swarm = &pareto->swarm;
  size_t objectives = context->objectives;
  pareto->current = (Outcomes){.scores = swarm->scores, .objectives = objectives};
  pareto->current.vectors = arena_state(arena, swarm->size, objectives * sizeof(double));
  pareto->bests = (Outcomes){.scores = swarm->best_scores, .objectives = objectives};
  pareto->bests.vectors = arena_state(arena, swarm->size, objectives * sizeof(double));
  if (!archive_init(&pareto->archive, arena, capacity, swarm->size, swarm->x.dim, objectives))
    return NULL;

  pareto->archive.overflow = THIN_STEPWISE; /* as these swarms trim it themselves */
  return pareto;
}

static bool replaces_best(const ParetoSwarm *pareto, size_t particle) {
  const SolverContext *context = pareto->swarm.context;
  Dominance relation =
      outcomes_compare(pareto->current, particle, pareto->bests, particle, context->tolerance);
  if (relation == PARETO_DOMINATES)
    return true;
  return relation != PARETO_DOMINATED && random_below(context->random, 2);
}

void pareto_swarm_score(ParetoSwarm *pareto, size_t particle, size_t told, bool fresh) {
  Swarm *swarm = &pareto->swarm;
  const SolverContext *context = swarm->context;
  outcomes_copy(pareto->current, particle, context->told, told);
  swarm_note(swarm, particle, context->told.scores[told]);

  if (fresh || replaces_best(pareto, particle)) {
    swarm_remember(swarm, particle);
    outcomes_copy(pareto->bests, particle, pareto->current, particle);
  }
  archive_offer(&pareto->archive, points_row(swarm->x, particle), pareto->current, particle,
                context->tolerance);
}

void pareto_swarm_place(ParetoSwarm *pareto, size_t particle, const double *x, size_t told) {
  points_set(pareto->swarm.x, particle, x);
  pareto_swarm_score(pareto, particle, told, false);
}

void pareto_swarm_try(ParetoSwarm *pareto, size_t particle, const double *x, size_t told) {
  const SolverContext *context = pareto->swarm.context;
  Dominance relation =
      outcomes_compare(context->told, told, pareto->current, particle, context->tolerance);
  if (relation != PARETO_DOMINATED)
    pareto_swarm_place(pareto, particle, x, told);
}

SolverPhase pareto_swarm_tell(ParetoSwarm *pareto) {
  Swarm *swarm = &pareto->swarm;
  bool starting = swarm_starting(swarm);
  size_t first = starting ? swarm->evaluated : 0;
  for (size_t i = first; i < swarm->size; i++)
    pareto_swarm_score(pareto, i, i - first, starting);
  swarm->evaluated = swarm->size;
  return starting ? SOLVER_STARTING : SOLVER_ITERATED;
}

size_t pareto_swarm_adopt(ParetoSwarm *pareto, const double *x, Score score) {
  size_t particle = swarm_adopt(&pareto->swarm, x, score);
  pareto_swarm_score(pareto, particle, 0, true);
  swarm_protect(&pareto->swarm, particle);
  archive_trim(&pareto->archive, THIN_STEPWISE);
  return particle;
}

void pareto_swarm_take_in(void *solver, const double *x, Score score) {
  pareto_swarm_adopt(solver, x, score);
}

bool pareto_swarm_member(const void *solver, size_t index, Member *member) {
  const ParetoSwarm *pareto = solver;
  if (!swarm_member(solver, index, member))
    return false;
  member->vector = outcomes_vector(pareto->current, index);
  member->best_vector = outcomes_vector(pareto->bests, index);
  return true;
}

Front pareto_swarm_front(const void *solver) {
  const ParetoSwarm *pareto = solver;
  const Archive *archive = &pareto->archive;
  return (Front){.x = points_slice(archive->x, 0, archive->count),
                 .outcomes = archive->outcomes,
                 .capacity = archive->capacity};
}
