/* A trust region without derivatives, after M. J. D. Powell's NEWUOA and BOBYQA. This file has the
 * batches and the restarts. model_descent.h has one descent, and quadratics.h its models. */
#include "solvers/local/model_descent.h"

enum { RADIUS, MODEL, BATCH_SIZE, OPTIONS };
enum { FULL, LEAN };
enum { MOST_VARIABLES = 200 };

/* Of a restart: its radius anywhere and near the record, and its usual chance of being near. */
static const double FAR_RADIUS = 0.2, NEAR_RADIUS = 0.12, NEAR_CHANCE = 0.1;

static const char *const model_names[] = {"full", "lean", NULL};

static const Option options[OPTIONS] = {
    [RADIUS] = {"radius", OPTION_NUMBER, 1e-12, 0.5, .preset = 0.4, .fixed = true,
                .help = "first size of the region, as a share of each variable's range"},
    [MODEL] = {"model", OPTION_CHOICE, .preset_choice = "full", .choices = model_names,
               .fixed = true,
               .help = "a lean one learns less curvature, and is ahead for some 1.5 dim^2 points"},
    [BATCH_SIZE] = {"batch_size", OPTION_COUNT, 1, 1024, .preset = 1, .fixed = true,
                    .help = "points per iteration"},
};

typedef struct {
  SolverContext *context;
  ModelDescent descent;
  Score record, record_before; /* now, and when the descent began */
  double *record_x;
  double proposed; /* points, in the whole run */
  double before;   /* so many of them do not count in this descent */
  Points batch;
  size_t begun, asked;
} TrustRegion;

static bool check(const SolverContext *context, Error *error) {
  return context->domain.dim <= MOST_VARIABLES ||
         error_set(error, "its models take up to %d variables; got %zu", MOST_VARIABLES,
                   context->domain.dim);
}

static size_t batch_size(const SolverContext *context) {
  return (size_t)context->settings[BATCH_SIZE].number;
}

static size_t largest_batch(const SolverContext *context) {
  return 2 * (context->domain.dim + batch_size(context));
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  TrustRegion *region = arena_alloc(arena, 1, sizeof *region);
  if (!region)
    return NULL;

  region->context = context;
  region->record = SCORE_FAILED;
  region->record_before = SCORE_FAILED;
  region->record_x = points_state(arena, 1, dim).data;
  region->batch = points_state(arena, largest_batch(context), dim);
  model_descent_init(&region->descent, context, context->settings[MODEL].choice == LEAN);

  arena_keep(arena, &region->record, sizeof region->record);
  arena_keep(arena, &region->record_before, sizeof region->record_before);
  arena_keep(arena, &region->proposed, sizeof region->proposed);
  arena_keep(arena, &region->before, sizeof region->before);
  arena_keep_indices(arena, &region->begun, 1, 2);
  arena_keep_indices(arena, &region->asked, 1, region->batch.count + 1);
  return region;
}

static bool reserve_terms(void *solver) {
  return local_model_reserve_terms(&((TrustRegion *)solver)->descent.local);
}

/* Around the origin. A whole variable is held if the radius falls far short of its next value. */
static void begin_descent(TrustRegion *region, double radius, bool is_near) {
  const Domain *domain = &region->context->domain;
  double *origin = region->descent.origin;
  for (size_t d = 0; d < domain->dim; d++)
    origin[d] = evaluated_coordinate(domain, d, origin[d]);

  for (size_t d = 0; d < domain->dim; d++) {
    double step = is_near ? radius * range_near(domain, origin, d)
                          : radius * domain->upper[d] - radius * domain->lower[d];
    double least = whole_step(domain, d, origin[d]);
    region->descent.steps[d] = 2 * step >= least ? fmax(step, least) : 0;
  }

  model_descent_begin(&region->descent);
  region->record_before = region->record;
  region->before = region->proposed;
  region->begun = 1;
}

static void begin_anywhere(TrustRegion *region, double radius) {
  const SolverContext *context = region->context;
  domain_sample(&context->domain, context->random,
                dense_row(region->descent.origin, context->domain.dim));
  begin_descent(region, radius, false);
}

static void begin_near_record(TrustRegion *region) {
  const SolverContext *context = region->context;
  for (size_t d = 0; d < context->domain.dim; d++) {
    double reach = NEAR_RADIUS / 2 * range_near(&context->domain, region->record_x, d);
    region->descent.origin[d] =
        region->record_x[d] + reach * random_between(context->random, -1, 1);
  }
  begin_descent(region, NEAR_RADIUS, true);
}

/* A descent that has set a record may have stopped short, or have a better neighbour. */
static void restart(TrustRegion *region) {
  SolverContext *context = region->context;
  Score clearly = {region->record.f + 1e-6 * fabs(region->record.f),
                   1.001 * region->record.violation};
  bool has_set_record = score_better(clearly, region->record_before, context->tolerance);
  bool stays = has_set_record || random_uniform(context->random) < NEAR_CHANCE;

  if (stays && !score_failed(region->record))
    begin_near_record(region);
  else
    begin_anywhere(region, FAR_RADIUS);
  context->restarts++;
}

static void next_point(TrustRegion *region, double *x) {
  if (!region->begun)
    begin_anywhere(region, region->context->settings[RADIUS].number);

  if (!model_descent_propose(&region->descent, x)) {
    restart(region);
    model_descent_propose(&region->descent, x);
  }
  region->proposed++;
}

static bool note_record(TrustRegion *region, const double *x, Score score) {
  if (!score_better(score, region->record, region->context->tolerance))
    return false;

  region->record = score;
  memcpy(region->record_x, x, region->context->domain.dim * sizeof *x);
  return true;
}

/* A point of an earlier descent can only set a record. */
static void take_answer(TrustRegion *region, const double *x, double number, Score score,
                        size_t told) {
  note_record(region, x, score);
  if (!region->begun || number <= region->before)
    return;

  /* The descent's own numbers count an adopted origin too. */
  double own = number - region->proposed + region->descent.progress.proposed;
  if (!model_descent_receive(&region->descent, x, own, score, told, region->record))
    restart(region);
}

/* Unless batches are wanted, a design goes axis by axis, each from the best point so far. */
static bool designs_in_turn(const TrustRegion *region) { return batch_size(region->context) == 1; }

static bool batch_is_complete(const TrustRegion *region) {
  if (region->asked == region->batch.count)
    return true;
  if (model_descent_is_designing(&region->descent))
    return designs_in_turn(region) && region->descent.designed % 2;
  return region->asked % batch_size(region->context) == 0;
}

static Points ask(void *solver) {
  TrustRegion *region = solver;
  region->asked = 0;
  do
    next_point(region, points_row(region->batch, region->asked++));
  while (!batch_is_complete(region));
  return points_slice(region->batch, 0, region->asked);
}

static SolverPhase tell(void *solver, const Score *scores) {
  TrustRegion *region = solver;
  size_t centre = region->descent.local.centre;
  double earlier = region->proposed - (double)region->asked;
  for (size_t i = 0; i < region->asked; i++)
    take_answer(region, points_row(region->batch, i), earlier + (double)i + 1, scores[i], i);

  if (designs_in_turn(region) && region->asked == 2)
    model_descent_finish_axis(&region->descent, centre);
  return earlier == 0 ? SOLVER_STARTING : SOLVER_ITERATED;
}

static void propose(void *solver, double *x, Memo *memo) {
  TrustRegion *region = solver;
  next_point(region, x);
  memo->numbers[0] = region->proposed;
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  take_answer(solver, x, memo->numbers[0], score, 0);
  return SOLVER_ITERATED;
}

/* A new record becomes the origin of a new descent. */
static void adopt(void *solver, const double *x, Score score) {
  TrustRegion *region = solver;
  if (!note_record(region, x, score))
    return;

  memcpy(region->descent.origin, x, region->context->domain.dim * sizeof *x);
  begin_descent(region, region->context->settings[RADIUS].number, true);
  model_descent_adopt(&region->descent, score);
}

static bool member(const void *solver, size_t index, Member *member) {
  return observations_member(&((const TrustRegion *)solver)->descent.local.seen, index, member);
}

const SolverClass trust_region_solver = {
    .name = "trust_region",
    .summary = "local search on quadratic models, for costly or rough objectives",
    .source = "after Powell 2006 and 2009, with a region that follows the curvature",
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
