/* A driver's life: making it, changing it and looking at it. Other files have its work. */
#include "core/driver_parts.h"

#include <stdlib.h>

/* A generator of all zeros stays so, and a draw that repeats until it differs would hang. */
static bool is_sound(const void *subject) {
  const SolverContext *context = subject;
  const uint64_t *words = context->random->scalar;
  return context->share >= 0 && context->share <= 1 && (words[0] | words[1] | words[2] | words[3]);
}

static void declare_state(Driver *driver, size_t capacity) {
  Arena *arena = &driver->arena;
  Batch *batch = &driver->batch;
  SolverContext *context = &driver->context;
  size_t dim = driver->space.dim;

  driver->best_x = arena_alloc(arena, dim, sizeof(double));
  driver->history = arena_alloc(arena, 1, sizeof(History));
  driver->free_point = points_alloc(arena, 1, context->domain.dim).data;
  driver->probe = points_alloc(arena, 1, context->domain.dim).data;
  driver->full_point = points_alloc(arena, 1, dim).data;
  driver->single = outcomes_state(arena, 1, context->objectives);
  batch->room = points_state(arena, capacity, dim);
  batch->points = batch->room;
  batch->outcomes = outcomes_state(arena, capacity, context->objectives);
  if (context->objectives > 1)
    archive_init(&driver->injected, arena, capacity, 1, dim, context->objectives);
  if (context->objectives > 1 && driver->relaxes)
    archive_init(&driver->strict, arena, capacity, 1, dim, context->objectives);

  arena_keep_indices(arena, &batch->origin, 1, BATCH_ORIGINS);
  arena_keep_indices(arena, &batch->count, 1, capacity + 1);
  arena_keep_indices(arena, &batch->told, 1, capacity + 1);
  arena_keep(arena, &batch->first_in_round, sizeof batch->first_in_round);
  arena_keep_indices(arena, &driver->inside_iteration, 1, 2);
  arena_keep_indices(arena, &driver->improved, 1, 2);
  arena_keep(arena, &context->share, sizeof context->share);
  arena_keep(arena, &context->tolerance, sizeof context->tolerance);
  arena_keep(arena, &context->restarts, sizeof context->restarts);
  arena_keep(arena, &driver->least_violation, sizeof driver->least_violation);
  arena_keep(arena, &driver->first_tolerance, sizeof driver->first_tolerance);
  arena_require(arena, is_sound, context);
}

bool driver_init(Driver *driver, const DriverSpec *spec, Error *error) {
  Arena *arena = &driver->arena;
  const SolverClass *solver_class = spec->solver_class;
  size_t dim = spec->bounds.dim;

  *driver = (Driver){.solver_class = solver_class,
                     .seed = spec->seed,
                     .limits = {.target = NAN, .target_error = NAN, .proven_bound = NAN},
                     .pace = NAN,
                     .model_gives_scores = spec->model && spec->model_gives_scores,
                     .tie_breaker = spec->tie_breaker,
                     .best_tie = NAN,
                     .relaxes = spec->relaxes,
                     .probes_window = spec->probes_window,
                     .terms.has_residuals = spec->has_residuals,
                     .least_violation = INFINITY,
                     .first_tolerance = -1,
                     .tally.best = SCORE_FAILED};
  memcpy(driver->signs, spec->signs, spec->objectives * sizeof *spec->signs);
  Random *random = arena_state(arena, 1, sizeof *random);
  Setting *settings = arena_alloc(arena, solver_class->option_count, sizeof *settings);
  if (!space_init(&driver->space, arena, &spec->bounds, spec->target))
    return error_set(error, "not enough memory for %zu variables", dim);

  random_seed(random, spec->seed);
  driver->context = (SolverContext){.domain = driver->space.domain,
                                    .objectives = spec->objectives,
                                    .model = spec->model,
                                    .timed_workers = spec->timed_workers,
                                    .slack = spec->slack,
                                    .settings = settings,
                                    .arena = arena,
                                    .random = random,
                                    .target = spec->target};
  if (spec->objectives > 1 && !solver_class->front)
    return error_set(error, "it takes one objective, and the problem has %zu", spec->objectives);
  if (!solver_class->ask && !driver->model_gives_scores)
    return error_set(error, "it evaluates its own moves, so it needs a built-in objective");
  if (!driver_configure(driver, spec->settings, error))
    return false;

  size_t capacity = solver_class->largest_batch(&driver->context);
  if (capacity > MOST_COORDINATES / dim)
    return error_set(error,
                     "%zu points of %zu variables pass the limit of %d numbers; lower 'population'",
                     capacity, dim, MOST_COORDINATES);

  declare_state(driver, capacity);
  driver_create_sieve(driver, spec, capacity);
  driver_create_closing(driver, spec->closing);
  driver->solver = solver_class->create(&driver->context);
  if (arena->exhausted)
    return error_set(error, "not enough memory for %zu points of %zu variables", capacity, dim);
  return true;
}

void driver_release(Driver *driver) {
  free(driver->queue.data);
  seen_release(&driver->sieve.seen);
  arena_release(&driver->arena);
  *driver = (Driver){0};
}

bool driver_configure(Driver *driver, const Setting *settings, Error *error) {
  const SolverClass *solver_class = driver->solver_class;
  SolverContext proposed = driver->context;
  proposed.settings = (Setting *)settings;
  if (solver_class->check && !solver_class->check(&proposed, error))
    return false;

  memcpy(driver->context.settings, settings, solver_class->option_count * sizeof *settings);
  return true;
}

void driver_own_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  if (batch->origin != BATCH_NONE && batch->points.data != batch->room.data)
    space_expand(&driver->space, batch->points, batch->room);
  batch->points = batch->room;
}

bool driver_inject(Driver *driver, const double *x) {
  Queue *queue = &driver->queue;
  size_t row = queue->first + queue->count;
  size_t bytes = driver->space.dim * sizeof *x;

  if ((row & (row - 1)) == 0) { /* The room doubles at each power of two. */
    double *grown = realloc(queue->data, (row ? 2 * row : 1) * bytes);
    if (!grown)
      return false;
    queue->data = grown;
  }

  memcpy(queue->data + row * driver->space.dim, x, bytes);
  queue->count++;
  driver_reopen_for_injected(driver);
  return true;
}

static void offer_all(Archive *front, const Archive *source) {
  for (size_t i = 0; i < source->count; i++)
    archive_offer(front, points_row(source->x, i), source->outcomes, i, 0);
}

bool driver_front(Driver *driver, Arena *arena, Archive *front) {
  const Batch *batch = &driver->batch;
  size_t objectives = driver->context.objectives;
  Front own = driver->solver_class->front(driver->solver);
  size_t untold = batch->origin == BATCH_NONE ? 0 : batch->told;
  size_t spare = untold + driver->injected.count + driver->strict.count + 1;
  Points full = points_alloc(arena, 1, driver->space.dim);
  if (!archive_init(front, arena, own.capacity, spare, full.dim, objectives))
    return false;

  offer_all(front, &driver->injected); /* before the solver's copies, which may be rounded */
  offer_all(front, &driver->strict);
  for (size_t i = 0; i < own.x.count; i++) {
    space_expand(&driver->space, points_slice(own.x, i, 1), full);
    archive_offer(front, full.data, own.outcomes, i, 0);
  }
  for (size_t i = 0; i < untold; i++)
    archive_offer(front, points_row(batch->points, i), batch->outcomes, i, 0);

  archive_trim(front, thinning_for(objectives));
  offer_all(front, &driver->injected);
  return true;
}

double driver_diversity(Driver *driver) {
  const Domain *domain = &driver->context.domain;
  double *centre = memset(driver->free_point, 0, domain->dim * sizeof(double));
  Member member;
  size_t count = 0;
  for (; driver->solver_class->member(driver->solver, count, &member); count++)
    for (size_t d = 0; d < domain->dim; d++)
      centre[d] += (member.x[d] / 2 - centre[d]) / (double)(count + 1); /* halves cannot overflow */

  double distances = 0;
  for (size_t i = 0; i < count && driver->solver_class->member(driver->solver, i, &member); i++) {
    double squares = 0;
    for (size_t d = 0; d < domain->dim; d++) {
      double share = (member.x[d] / 2 - centre[d]) / (domain->upper[d] / 2 - domain->lower[d] / 2);
      squares += share * share;
    }
    distances += sqrt(squares / (double)domain->dim);
  }
  return count ? distances / (double)count : NAN;
}

double driver_share(const Driver *driver) {
  if (!isnan(driver->pace))
    return driver->pace;
  if (!driver->closing.kind)
    return limits_share(&driver->limits, &driver->tally);

  Limits limits = driver_search_limits(driver);
  return limits_share(&limits, &driver->tally);
}

bool driver_injecting(const Driver *driver) {
  if (driver->batch.origin != BATCH_NONE)
    return driver->batch.origin == BATCH_INJECTED;
  return driver->queue.count || driver->queue.proposed;
}
