/* Global search guided by a model. After a Latin hypercube, each point is the one with the greatest
 * expected improvement by a Gaussian process (Jones, Schonlau and Welch, 1998). Most points are
 * sought in a region around the best one, which grows with success and shrinks with failure, and
 * the others anywhere. When the region has collapsed, the search begins again.
 *
 * The model has a fixed size. In a long run one fit serves ever more points, and each is sought
 * less thoroughly, so the time for an evaluation falls. */
#include "solvers/surrogate/candidates.h"

enum { INITIAL, BATCH_SIZE, OPTIONS };
enum { MOST_VARIABLES = 1000, MOST_CONSTRAINTS = 32, MOST_POINTS = 160, MOST_QUEUED = 64 };
enum { MOST_PER_FIT = 24 };

static const double FIRST_RADIUS = 0.22, LARGEST_RADIUS = 0.45, LEAST_RADIUS = 1e-3;
static const double NEAR_WIDTH = 0.6;   /* of a design around a start */
static const double GLOBAL_SHARE = 0.2; /* of the points, which are sought anywhere */

static const Option options[OPTIONS] = {
    [INITIAL] = {"initial", OPTION_COUNT, 1, MOST_QUEUED, .when_absent = "dim + 2, up to 30",
                 .fixed = true, .help = "points that fill the box before the model is used"},
    [BATCH_SIZE] = {"batch_size", OPTION_COUNT, 1, 1024, .preset = 1, .fixed = true,
                    .help = "points per iteration"},
};

typedef struct {
  double radius;   /* of the region, as a share of the range */
  double proposed; /* points in the whole run */
  double first;    /* the number of the first since the last restart */
  double fits;
} Watch;

typedef struct {
  SolverContext *context;
  Observations seen;
  Forecast forecast;
  Candidates candidates;
  Watch watch;
  Points queue;   /* points that have been chosen, and not yet proposed; the next is the last */
  Points awaited; /* the latest that have been chosen, and have no score yet */
  Points batch;
  double *queued_local, *batch_local; /* whether each of those was sought in the region */
  size_t queued, awaited_count, asked, has_design;
} Surrogate;

static bool check(const SolverContext *context, Error *error) {
  return context->domain.dim <= MOST_VARIABLES ||
         error_set(error, "its model takes up to %d variables; got %zu", MOST_VARIABLES,
                   context->domain.dim);
}

static size_t batch_size(const SolverContext *context) {
  return (size_t)context->settings[BATCH_SIZE].number;
}

static size_t design_size(const SolverContext *context) {
  return (size_t)setting_or(context->settings[INITIAL], fmin((double)context->domain.dim + 2, 30));
}

static size_t largest_batch(const SolverContext *context) {
  return MOST_QUEUED + batch_size(context);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  Surrogate *surrogate = arena_alloc(arena, 1, sizeof *surrogate);
  if (!surrogate)
    return NULL;

  surrogate->context = context;
  surrogate->watch.radius = FIRST_RADIUS;
  observations_init(&surrogate->seen, arena, (size_t)fmin(40 + 16 * (double)dim, MOST_POINTS), dim);
  forecast_init(&surrogate->forecast, context, &surrogate->seen);
  candidates_init(&surrogate->candidates, &surrogate->forecast);
  surrogate->queue = points_state(arena, MOST_QUEUED, dim);
  surrogate->awaited = points_state(arena, MOST_AWAITED, dim);
  surrogate->batch = points_state(arena, largest_batch(context), dim);
  surrogate->queued_local = arena_state(arena, MOST_QUEUED, sizeof(double));
  surrogate->batch_local = arena_state(arena, surrogate->batch.count, sizeof(double));

  arena_keep(arena, &surrogate->watch, sizeof surrogate->watch);
  arena_keep_indices(arena, &surrogate->queued, 1, MOST_QUEUED + 1);
  arena_keep_indices(arena, &surrogate->awaited_count, 1, MOST_AWAITED + 1);
  arena_keep_indices(arena, &surrogate->asked, 1, surrogate->batch.count + 1);
  arena_keep_indices(arena, &surrogate->has_design, 1, 2);
  return surrogate;
}

static bool reserve_terms(void *solver) {
  Surrogate *surrogate = solver;
  if (!observations_reserve(&surrogate->seen, surrogate->context, MOST_CONSTRAINTS))
    return false;
  forecast_reserve(&surrogate->forecast);
  return true;
}

static size_t best_seen(const Surrogate *surrogate) {
  return score_best(surrogate->seen.scores, surrogate->seen.count, surrogate->context->tolerance);
}

/* The next row of the queue has been written. */
static void enqueue(Surrogate *surrogate, bool is_local) {
  candidates_visit(&surrogate->candidates, points_row(surrogate->queue, surrogate->queued));
  surrogate->queued_local[surrogate->queued++] = is_local;
}

/* The shares of a variable's range that a design covers: those near the best point, if any. */
static void design_range(const Surrogate *surrogate, size_t d, double *low, double *width) {
  const Domain *domain = &surrogate->context->domain;
  *low = 0;
  *width = 1;
  if (!surrogate->seen.count || domain->roles[d] == ROLE_CHOICE || domain->roles[d] == ROLE_BINARY)
    return;

  const double *best = points_row(surrogate->seen.x, best_seen(surrogate));
  *width =
      NEAR_WIDTH * range_near(domain, best, d) / 2 / (domain->upper[d] / 2 - domain->lower[d] / 2);
  *low = fmin(fmax(domain_share(domain, d, best[d]) - *width / 2, 0), 1 - *width);
}

/* A Latin hypercube, for as many points as have not been adopted. It lies near those that have. */
static void queue_design(Surrogate *surrogate) {
  const SolverContext *context = surrogate->context;
  const Domain *domain = &context->domain;
  size_t wanted = design_size(context);
  size_t count = wanted > surrogate->seen.count ? wanted - surrogate->seen.count : 0;
  size_t strata[MOST_QUEUED];
  for (size_t i = 0; i < count; i++)
    strata[i] = i;

  for (size_t d = 0; d < domain->dim; d++) {
    double low, width;
    design_range(surrogate, d, &low, &width);
    random_shuffle(context->random, strata, count);
    for (size_t i = 0; i < count; i++) {
      double share = ((double)strata[i] + random_uniform(context->random)) / (double)count;
      *dense_at(surrogate->queue, i, d) =
          evaluated_coordinate(domain, d, domain_value(domain, d, low + share * width));
    }
  }

  for (size_t i = 0; i < count; i++) {
    if (candidates_visited(&surrogate->candidates, points_row(surrogate->queue, i)))
      candidates_draw(&surrogate->candidates, points_row(surrogate->queue, i));
    enqueue(surrogate, false);
  }
  surrogate->has_design = 1;
}

/* The lengths change quickly at first, and later a step costs more than a point does. */
static size_t learning_steps(const Surrogate *surrogate) {
  size_t count = surrogate->seen.count;
  if (count < 30)
    return 2;
  return fmod(surrogate->watch.fits, floor((double)count / 25)) == 0;
}

static size_t points_per_fit(const Surrogate *surrogate) {
  double thorough = fmin(fmax(50 * (double)surrogate->queue.dim, 100), 400);
  return (size_t)fmin(1 + pow(surrogate->watch.proposed / thorough, 2), MOST_PER_FIT);
}

static void queue_choices(Surrogate *surrogate) {
  Watch *watch = &surrogate->watch;
  if (surrogate->seen.count < 2) {
    candidates_draw(&surrogate->candidates, surrogate->queue.data);
    enqueue(surrogate, false);
    return;
  }

  size_t best = best_seen(surrogate);
  forecast_fit(&surrogate->forecast, best,
               points_slice(surrogate->awaited, 0, surrogate->awaited_count),
               learning_steps(surrogate));
  watch->fits++;

  size_t count = points_per_fit(surrogate);
  Effort effort = count == 1 ? (Effort){4, 48} : (Effort){2, count < 4 ? 32 : 16};
  for (size_t i = 0; i < count; i++) {
    bool is_local = random_uniform(surrogate->context->random) > GLOBAL_SHARE;
    candidates_choose(&surrogate->candidates, points_row(surrogate->seen.x, best),
                      is_local ? watch->radius : 1, effort, points_row(surrogate->queue, i));
    enqueue(surrogate, is_local);
  }
}

static void stop_awaiting(Surrogate *surrogate, size_t index) {
  size_t later = --surrogate->awaited_count - index;
  memmove(points_row(surrogate->awaited, index), points_row(surrogate->awaited, index + 1),
          later * simd_padded(surrogate->awaited.dim) * sizeof(double));
}

/* Returns whether the point was sought in the region. */
static double next_point(Surrogate *surrogate, double *x) {
  if (!surrogate->has_design && !surrogate->queued)
    queue_design(surrogate);
  if (!surrogate->queued)
    queue_choices(surrogate);

  memcpy(x, points_row(surrogate->queue, --surrogate->queued), surrogate->queue.dim * sizeof *x);
  if (surrogate->awaited_count == MOST_AWAITED)
    stop_awaiting(surrogate, 0);
  points_set(surrogate->awaited, surrogate->awaited_count++, x);
  surrogate->watch.proposed++;
  return surrogate->queued_local[surrogate->queued];
}

/* When the model is full, the worst point gives way, unless it is new. */
static size_t free_slot(const Surrogate *surrogate) {
  const Observations *seen = &surrogate->seen;
  if (seen->count < seen->x.count)
    return seen->count;

  size_t worst = seen->count;
  for (size_t i = 0; i < seen->count; i++) {
    bool is_old = seen->added - seen->births[i] >= (double)seen->count / 2;
    if (is_old && (worst == seen->count || score_better(seen->scores[worst], seen->scores[i],
                                                        surrogate->context->tolerance)))
      worst = i;
  }
  return worst < seen->count ? worst : 0;
}

static void restart(Surrogate *surrogate) {
  forecast_reset(&surrogate->forecast);
  surrogate->seen.count = 0;
  surrogate->queued = 0;
  surrogate->has_design = 0;
  surrogate->watch.radius = FIRST_RADIUS;
  surrogate->watch.first = surrogate->watch.proposed + 1;
  surrogate->context->restarts++;
}

static void take_answer(Surrogate *surrogate, const double *x, double number, bool is_local,
                        Score score, size_t told) {
  const SolverContext *context = surrogate->context;
  Watch *watch = &surrogate->watch;
  size_t dim = context->domain.dim;
  for (size_t i = surrogate->awaited_count; i-- > 0;)
    if (memcmp((const char *)points_row(surrogate->awaited, i), (const char *)x, dim * sizeof *x) ==
        0)
      stop_awaiting(surrogate, i);
  if (number < watch->first)
    return;

  bool improves =
      score_better(score, surrogate->seen.scores[best_seen(surrogate)], context->tolerance);
  observations_put(&surrogate->seen, free_slot(surrogate), x, score, context, told);
  if (is_local && improves)
    watch->radius = fmin(watch->radius * 1.5, LARGEST_RADIUS);
  else if (is_local)
    watch->radius *= exp2(-1.8 / (4 + (double)dim));
  if (watch->radius < LEAST_RADIUS)
    restart(surrogate);
}

static Points ask(void *solver) {
  Surrogate *surrogate = solver;
  size_t size = batch_size(surrogate->context);
  surrogate->asked = 0;
  do {
    size_t i = surrogate->asked++;
    surrogate->batch_local[i] = next_point(surrogate, points_row(surrogate->batch, i));
  } while (surrogate->asked % size || (size == 1 && surrogate->queued));
  return points_slice(surrogate->batch, 0, surrogate->asked);
}

static SolverPhase tell(void *solver, const Score *scores) {
  Surrogate *surrogate = solver;
  double before = surrogate->watch.proposed - (double)surrogate->asked;
  for (size_t i = 0; i < surrogate->asked; i++)
    take_answer(surrogate, points_row(surrogate->batch, i), before + (double)i + 1,
                surrogate->batch_local[i] != 0, scores[i], i);
  return before == 0 ? SOLVER_STARTING : SOLVER_ITERATED;
}

static void propose(void *solver, double *x, Memo *memo) {
  Surrogate *surrogate = solver;
  memo->numbers[1] = next_point(surrogate, x);
  memo->numbers[0] = surrogate->watch.proposed;
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  take_answer(solver, x, memo->numbers[0], memo->numbers[1] != 0, score, 0);
  return SOLVER_ITERATED;
}

static void adopt(void *solver, const double *x, Score score) {
  Surrogate *surrogate = solver;
  if (observations_contain(&surrogate->seen, x))
    return;
  candidates_visit(&surrogate->candidates, x);
  observations_put(&surrogate->seen, free_slot(surrogate), x, score, surrogate->context, 0);
}

static bool member(const void *solver, size_t index, Member *member) {
  return observations_member(&((const Surrogate *)solver)->seen, index, member);
}

const SolverClass surrogate_solver = {
    .name = "surrogate",
    .summary = "global search guided by a Gaussian process, for tens to hundreds of evaluations",
    .source = "after Jones, Schonlau and Welch 1998, with a trust region",
    .kind = SOLVER_OF_POINTS,
    .starts_near = true,
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .reserve_terms = reserve_terms,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
};
