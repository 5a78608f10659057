#include "solvers/swarm.h"

#include <float.h>

enum { SCORED, MOVED, ADOPTED };

static void limit_speed(Swarm *swarm, double vmax) {
  const Domain *domain = &swarm->context->domain;
  for (size_t d = 0; d < domain->dim; d++) {
    double half_width = domain->upper[d] / 2 - domain->lower[d] / 2; /* the whole may overflow */
    swarm->speed_limit[d] = fmin(2 * vmax * half_width, DBL_MAX);
  }
  swarm->limited_to = vmax;
}

bool swarm_init(Swarm *swarm, SolverContext *context, size_t size, double vmax) {
  Store *store = context->store;
  const Domain *domain = &context->domain;
  swarm->context = context;
  swarm->kernels = SIMD_PICK(swarm_kernels, context->target);
  swarm->size = size;
  swarm->x = points_state(store, size, domain->dim);
  swarm->velocity = points_state(store, size, domain->dim);
  swarm->best_x = points_state(store, size, domain->dim);
  swarm->scores = store_state(store, size, sizeof(Score));
  swarm->best_scores = store_state(store, size, sizeof(Score));
  swarm->states = store_state(store, size, 1);
  swarm->speed_limit = points_alloc(store, 1, domain->dim).data;
  store_keep_indices(store, &swarm->evaluated, 1, size + 1);
  store_keep_indices(store, &swarm->leader, 1, size);
  if (store->exhausted)
    return false;

  limit_speed(swarm, fmin(vmax, 1)); /* without a limit, still start at a sane speed */
  for (size_t i = 0; i < size; i++) {
    double *x = points_row(swarm->x, i), *velocity = points_row(swarm->velocity, i);
    for (size_t d = 0; d < domain->dim; d++) {
      x[d] = random_between(context->random, domain->lower[d], domain->upper[d]);
      velocity[d] = random_between(context->random, -swarm->speed_limit[d], swarm->speed_limit[d]);
    }
  }
  return true;
}

/* Makes the particle's position its personal best. */
static void remember(Swarm *swarm, size_t particle, Score score) {
  if (score_better(score, swarm->best_scores[swarm->leader], swarm->context->tolerance))
    swarm->leader = particle;
  swarm->best_scores[particle] = score;
  points_set(swarm->best_x, particle, points_row(swarm->x, particle));
}

void swarm_score(Swarm *swarm, size_t particle, Score score) {
  swarm->scores[particle] = score;
  swarm->states[particle] = SCORED;
  /* A particle that has only failed has no place worth returning to. */
  Score best = swarm->best_scores[particle];
  if (score_better(score, best, swarm->context->tolerance) || score_failed(best))
    remember(swarm, particle, score);
}

Points swarm_unevaluated(const Swarm *swarm) {
  return points_slice(swarm->x, swarm->evaluated, swarm->size - swarm->evaluated);
}

void swarm_begin(Swarm *swarm, const Score *scores) {
  for (; swarm->evaluated < swarm->size; swarm->evaluated++, scores++) {
    swarm->scores[swarm->evaluated] = *scores;
    remember(swarm, swarm->evaluated, *scores);
  }
}

static void bring_back(Random *random, Boundary boundary, double low, double high, double *x,
                       double *v) {
  double wall = *x < low ? low : high;
  if (boundary == BOUNDARY_RANDOM) {
    *x = random_between(random, low, high);
  } else if (boundary == BOUNDARY_REFLECT || boundary == BOUNDARY_WRAP) {
    double beyond = fmod(*x - wall, high - low), far_wall = *x < low ? high : low;
    *x = fmin(fmax(boundary == BOUNDARY_WRAP ? far_wall + beyond : wall - beyond, low), high);
  } else {
    *x = wall;
  }
  if (boundary != BOUNDARY_WRAP)
    *v = boundary == BOUNDARY_BOUNCE || boundary == BOUNDARY_REFLECT ? -*v : 0;
}

Points swarm_move(Swarm *swarm, size_t first, size_t count, const Pull *pulls, Flight flight) {
  const Domain *domain = &swarm->context->domain;
  if (flight.vmax != swarm->limited_to)
    limit_speed(swarm, flight.vmax);
  memset(swarm->states + first, MOVED, count);
  swarm->kernels->move(swarm, first, count, pulls, flight);
  for (size_t i = first; flight.boundary > BOUNDARY_CLAMP && i < first + count; i++) {
    double *x = points_row(swarm->x, i), *velocity = points_row(swarm->velocity, i);
    for (size_t d = 0; d < domain->dim; d++) {
      if (x[d] >= domain->lower[d] && x[d] <= domain->upper[d])
        continue;
      Boundary rule = flight.boundary;
      if (rule == BOUNDARY_KEYS)
        rule = d < domain->dim - domain->machine_keys ? BOUNDARY_ABSORB : BOUNDARY_RANDOM;
      bring_back(swarm->context->random, rule, domain->lower[d], domain->upper[d], &x[d],
                 &velocity[d]);
    }
  }
  return points_slice(swarm->x, first, count);
}

/* Newcomers keep their places until they have moved, so that they do not just replace each other.
 */
static size_t worst_particle(const Swarm *swarm) {
  size_t worst = swarm->size - 1;
  for (size_t i = 0; i < swarm->size; i++) {
    bool newer = swarm->states[i] == ADOPTED, worst_newer = swarm->states[worst] == ADOPTED;
    if (newer != worst_newer ? worst_newer
                             : score_better(swarm->best_scores[worst], swarm->best_scores[i],
                                            swarm->context->tolerance))
      worst = i;
  }
  return worst;
}

size_t swarm_adopt(Swarm *swarm, const double *x, Score score) {
  bool vacant = swarm->evaluated < swarm->size;
  size_t particle = vacant ? swarm->evaluated++ : worst_particle(swarm);
  if (vacant)
    swarm->best_scores[particle] = SCORE_FAILED;
  points_set(swarm->x, particle, x);
  swarm_score(swarm, particle, score);
  swarm->states[particle] = ADOPTED;
  return particle;
}

bool swarm_member(const void *solver, size_t index, Member *member) {
  const Swarm *swarm = solver;
  if (index >= swarm->size)
    return false;
  *member = (Member){.x = points_row(swarm->x, index),
                     .velocity = points_row(swarm->velocity, index),
                     .best_x = index < swarm->evaluated ? points_row(swarm->best_x, index) : NULL,
                     .score = swarm->scores[index],
                     .best_score = swarm->best_scores[index],
                     .evaluated = index < swarm->evaluated && swarm->states[index] != MOVED};
  return true;
}
