#include "solvers/shared/swarm.h"

#include <float.h>

enum { SCORED, MOVED, ADOPTED };

const char *const swarm_boundaries[] = {"absorb", "clamp",  "bounce", "reflect",
                                        "wrap",   "random", NULL};

static void limit_speed(Swarm *swarm, double vmax) {
  const Domain *domain = &swarm->context->domain;
  double *least = points_row(swarm->speed_limits, 0);
  double *most = points_row(swarm->speed_limits, 1);
  for (size_t d = 0; d < domain->dim; d++) {
    double half_width = domain->upper[d] / 2 - domain->lower[d] / 2; /* the whole may overflow */
    most[d] = fmin(2 * vmax * half_width, DBL_MAX);
    least[d] = -most[d];
  }
  swarm->limited_to = vmax;
}

bool swarm_init(Swarm *swarm, SolverContext *context, size_t size, double vmax) {
  Arena *arena = context->arena;
  const Domain *domain = &context->domain;
  swarm->context = context;
  swarm->kernels = SIMD_PICK(swarm_kernels, context->target);
  swarm->size = size;
  swarm->x = points_state(arena, size, domain->dim);
  swarm->velocity = points_state(arena, size, domain->dim);
  swarm->best_x = points_state(arena, size, domain->dim);
  swarm->scores = arena_state(arena, size, sizeof(Score));
  swarm->best_scores = arena_state(arena, size, sizeof(Score));
  swarm->pulls = arena_alloc(arena, size, sizeof(Pull));
  swarm->chosen = arena_alloc(arena, size, sizeof(size_t));
  swarm->states = arena_state(arena, size, 1);
  swarm->speed_limits = points_alloc(arena, 2, domain->dim);

  arena_keep(arena, &swarm->moves, sizeof swarm->moves);
  arena_keep(arena, &swarm->led_at, sizeof swarm->led_at);
  arena_keep_indices(arena, &swarm->evaluated, 1, size + 1);
  arena_keep_indices(arena, &swarm->leader, 1, size);
  if (arena->exhausted)
    return false;

  limit_speed(swarm, fmin(vmax, 1)); /* without a limit, still start at a sane speed */
  domain_sample(domain, context->random, swarm->x);
  for (size_t i = 0; i < size; i++)
    for (size_t d = 0; d < domain->dim; d++)
      points_row(swarm->velocity, i)[d] =
          random_between(context->random, points_row(swarm->speed_limits, 0)[d],
                         points_row(swarm->speed_limits, 1)[d]);
  return true;
}

size_t swarm_largest_batch(const SolverContext *context) {
  return (size_t)context->settings[0].number;
}

void *swarm_create(SolverContext *context, size_t bytes, double vmax) {
  Swarm *swarm = arena_alloc(context->arena, 1, bytes);
  return swarm && swarm_init(swarm, context, swarm_largest_batch(context), vmax) ? swarm : NULL;
}

/* The part of a variable's range that a start range covers. It is empty if low > high. */
static void clip_start_range(const Domain *domain, size_t d, Setting place, double *low,
                             double *high) {
  *low = domain->lower[d];
  *high = domain->upper[d];
  if (place.present) {
    *low = fmax(*low, domain_coordinate(domain, d, place.number));
    *high = fmin(*high, domain_coordinate(domain, d, place.high));
  }
}

void swarm_draw_start(const SolverContext *context, Setting place, double *x) {
  for (size_t d = 0; d < context->domain.dim; d++) {
    double low, high;
    clip_start_range(&context->domain, d, place, &low, &high);
    x[d] = random_between(context->random, low, high);
  }
}

void swarm_start_in(Swarm *swarm, Setting place, Setting speed) {
  const SolverContext *context = swarm->context;
  for (size_t i = 0; i < swarm->size; i++) {
    if (place.present)
      swarm_draw_start(context, place, points_row(swarm->x, i));
    for (size_t d = 0; speed.present && d < context->domain.dim; d++)
      points_row(swarm->velocity, i)[d] = random_between(context->random, speed.number, speed.high);
  }
}

bool swarm_check_start(const SolverContext *context, Setting place, Error *error) {
  const Domain *domain = &context->domain;
  for (size_t d = 0; d < domain->dim && place.present; d++) {
    double low, high;
    clip_start_range(domain, d, place, &low, &high);
    if (low <= high)
      continue;

    bool logarithmic = domain->logarithmic[d];
    return error_set(error, "start_range {%g, %g} lies outside the bounds {%g, %g}", place.number,
                     place.high, logarithmic ? exp(domain->lower[d]) : domain->lower[d],
                     logarithmic ? exp(domain->upper[d]) : domain->upper[d]);
  }
  return true;
}

Pull swarm_constricted(double c1, double c2) {
  double sum = c1 + c2;
  double chi = 2 / fabs(2 - sum - sqrt(sum * sum - 4 * sum));
  return (Pull){chi, chi * c1, chi * c2};
}

bool swarm_check_constriction(double c1, double c2, Error *error) {
  return c1 + c2 > 4 || error_set(error, "constriction needs c1 + c2 above 4; got %g", c1 + c2);
}

static void follow_tolerance(Swarm *swarm) {
  if (swarm->led_at != swarm->context->tolerance) {
    swarm->led_at = swarm->context->tolerance;
    swarm->leader = score_best(swarm->best_scores, swarm->evaluated, swarm->led_at);
  }
}

void swarm_note(Swarm *swarm, size_t particle, Score score) {
  follow_tolerance(swarm);
  swarm->scores[particle] = score;
  swarm->states[particle] = SCORED;
}

static void remember(Swarm *swarm, const size_t *particles, size_t count) {
  double tolerance = swarm->context->tolerance;
  for (size_t k = 0; k < count; k++) {
    size_t particle = particles[k];
    if (score_better(swarm->scores[particle], swarm->best_scores[swarm->leader], tolerance))
      swarm->leader = particle;
    swarm->best_scores[particle] = swarm->scores[particle];
  }
  swarm->kernels->remember(swarm, particles, count);
}

void swarm_remember(Swarm *swarm, size_t particle) { remember(swarm, &particle, 1); }

/* A particle that has only failed has no place worth returning to. */
static bool replaces(Score score, Score best, double tolerance) {
  bool better = score_better(score, best, tolerance);
  bool lost = score_failed(best);
  return better | lost;
}

void swarm_score(Swarm *swarm, size_t particle, Score score) {
  swarm_note(swarm, particle, score);
  if (replaces(score, swarm->best_scores[particle], swarm->led_at))
    swarm_remember(swarm, particle);
}

void swarm_score_many(Swarm *swarm, size_t first, size_t count, const Score *scores) {
  follow_tolerance(swarm);
  memcpy(swarm->scores + first, scores, count * sizeof *scores);
  memset(swarm->states + first, SCORED, count);

  /* Writing always and counting sometimes avoids a branch that cannot be predicted. */
  const Score *bests = swarm->best_scores + first;
  size_t *improved = swarm->chosen;
  size_t found = 0;
  double tolerance = swarm->led_at;
  for (size_t i = 0; i < count; i++) {
    improved[found] = first + i;
    found += replaces(scores[i], bests[i], tolerance);
  }
  remember(swarm, improved, found);
}

void swarm_place(Swarm *swarm, size_t particle, const double *x, Score score) {
  points_set(swarm->x, particle, x);
  swarm_score(swarm, particle, score);
}

Points swarm_unevaluated(const Swarm *swarm) {
  return points_slice(swarm->x, swarm->evaluated, swarm->size - swarm->evaluated);
}

SolverPhase swarm_begin(Swarm *swarm, const Score *scores) {
  for (; swarm->evaluated < swarm->size; swarm->evaluated++, scores++) {
    swarm_note(swarm, swarm->evaluated, *scores);
    swarm_remember(swarm, swarm->evaluated);
  }
  return SOLVER_STARTING;
}

SolverPhase swarm_tell_all(void *solver, const Score *scores) {
  Swarm *swarm = solver;
  if (swarm_starting(swarm))
    return swarm_begin(swarm, scores);
  swarm_score_many(swarm, 0, swarm->size, scores);
  return SOLVER_ITERATED;
}

static void bring_back(Random *random, Boundary boundary, double low, double high, double *x,
                       double *v) {
  double wall = *x < low ? low : high;
  if (boundary == BOUNDARY_RANDOM) {
    *x = random_between(random, low, high);
  } else if (boundary == BOUNDARY_NEAR_WALL) {
    *x = wall + random_uniform(random) * ((*x < low ? high : low) / 4 - wall / 4);
  } else if (boundary == BOUNDARY_REFLECT || boundary == BOUNDARY_WRAP) {
    double beyond = fmod(*x - wall, high - low);
    double far_wall = *x < low ? high : low;
    *x = fmin(fmax(boundary == BOUNDARY_WRAP ? far_wall + beyond : wall - beyond, low), high);
  } else {
    *x = wall;
  }
  if (boundary != BOUNDARY_WRAP && boundary != BOUNDARY_NEAR_WALL)
    *v = boundary == BOUNDARY_BOUNCE || boundary == BOUNDARY_REFLECT ? -*v : 0;
}

/* A dying velocity would settle on a subnormal number, where arithmetic is very slow. That takes
 * many moves, so a look now and then is enough. */
static void stop_dying_velocities(Swarm *swarm, size_t first, size_t count) {
  if (random_at(0, swarm->moves++) % 32)
    return;
  double *velocity = points_row(swarm->velocity, first);
  for (size_t k = 0; k < count * simd_padded(swarm->velocity.dim); k++)
    if (fabs(velocity[k]) < 0x1p-900)
      velocity[k] = 0;
}

static void bring_particle_back(Swarm *swarm, size_t particle, Boundary boundary) {
  const Domain *domain = &swarm->context->domain;
  double *x = points_row(swarm->x, particle);
  double *velocity = points_row(swarm->velocity, particle);

  for (size_t d = 0; d < domain->dim; d++) {
    if (x[d] >= domain->lower[d] && x[d] <= domain->upper[d])
      continue;

    Boundary rule = boundary;
    if (rule == BOUNDARY_KEYS)
      rule = d < domain->dim - domain->choice_keys ? BOUNDARY_ABSORB : BOUNDARY_RANDOM;
    bring_back(swarm->context->random, rule, domain->lower[d], domain->upper[d], &x[d],
               &velocity[d]);
  }
}

Points swarm_moved(Swarm *swarm, size_t first, size_t count) {
  memset(swarm->states + first, MOVED, count);
  return points_slice(swarm->x, first, count);
}

Points swarm_move(Swarm *swarm, size_t first, size_t count, const Pull *pulls, Flight flight) {
  if (flight.vmax != swarm->limited_to || swarm->context->domain.open)
    limit_speed(swarm, flight.vmax);
  swarm->kernels->move(swarm, first, count, pulls, flight);
  stop_dying_velocities(swarm, first, count);

  bool repairs = flight.boundary > BOUNDARY_CLAMP && flight.boundary != BOUNDARY_NONE;
  for (size_t i = first; repairs && i < first + count; i++)
    if (!solver_contains(swarm->context, points_slice(swarm->x, i, 1)))
      bring_particle_back(swarm, i, flight.boundary);

  Points moved = swarm_moved(swarm, first, count);
  moved.confined = flight.boundary <= BOUNDARY_CLAMP;
  return moved;
}

Points swarm_move_all(Swarm *swarm, Pull pull, Flight flight) {
  flight.shares_pull = true;
  return swarm_move(swarm, 0, swarm->size, &pull, flight);
}

void swarm_protect(Swarm *swarm, size_t particle) { swarm->states[particle] = ADOPTED; }

static size_t worst_particle(const Swarm *swarm) {
  size_t worst = swarm->size - 1;
  for (size_t i = 0; i < swarm->size; i++) {
    bool newer = swarm->states[i] == ADOPTED;
    bool worst_newer = swarm->states[worst] == ADOPTED;
    bool worse =
        score_better(swarm->best_scores[worst], swarm->best_scores[i], swarm->context->tolerance);
    if (newer == worst_newer ? worse : worst_newer)
      worst = i;
  }
  return worst;
}

size_t swarm_adopt(Swarm *swarm, const double *x, Score score) {
  bool vacant = swarm->evaluated < swarm->size;
  size_t particle = vacant ? swarm->evaluated++ : worst_particle(swarm);
  if (vacant)
    swarm->best_scores[particle] = SCORE_FAILED;
  swarm_place(swarm, particle, x, score);
  swarm_protect(swarm, particle);
  return particle;
}

size_t swarm_next_at_rest(const Swarm *swarm, size_t first) {
  for (size_t i = 0; i < swarm->size; i++) {
    size_t particle = (first + i) % swarm->size;
    if (swarm->states[particle] != MOVED)
      return particle;
  }
  return first;
}

void swarm_take_in(void *solver, const double *x, Score score) { swarm_adopt(solver, x, score); }

void swarm_take_in_forgetting(void *solver, const double *x, Score score) {
  swarm_remember(solver, swarm_adopt(solver, x, score));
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
