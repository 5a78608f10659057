/* A trust region without derivatives, after M. J. D. Powell's NEWUOA and BOBYQA. A descent begins
 * with two points along each variable. Each iteration then evaluates a trial: the best point of the
 * quadratic models within the region. The region grows if the trial gains what they promised, and
 * shrinks if not. After a failure, a probe first fills the widest gap in what the points show.
 *
 * quadratics.h has the models, and local_model.h the steps. Further points of a batch are probes.
 */
#include "solvers/local/local_model.h"

enum { RADIUS, BATCH_SIZE, OPTIONS };
enum { MOST_VARIABLES = 200, MOST_REFITS = 12 };

/* A trial is poor, fair or good by the share that it gains of what the models promised. */
static const double FAIR_RATIO = 0.25, GOOD_RATIO = 0.5;
static const double ENOUGH_CERTAINTY = 3;
static const double HOPELESS_RANGE =
    0.1; /* of the latest values, over their lag behind the record */
static const double FAR_RADIUS = 0.2, NEAR_RADIUS = 0.12; /* of a restart */

static const Option options[OPTIONS] = {
    [RADIUS] = {"radius", OPTION_NUMBER, 1e-12, 0.5, .preset = 0.4, .fixed = true,
                .help = "first size of the region, as a share of each variable's range"},
    [BATCH_SIZE] = {"batch_size", OPTION_COUNT, 1, 1024, .preset = 1, .fixed = true,
                    .help = "points per iteration"},
};

/* What lasts between calls, beside the descent. */
typedef struct {
  Score record, origin_score;
  double radius;              /* as a share of the range, if the region were round */
  double proposed, first;     /* the numbers of the last point, and of this descent's first */
  double trial, trial_waited; /* the open trial's number, or 0; and the answers since it left */
  double answered;            /* in this descent */
  double low, high, window;   /* the range of the latest values, and their number */
  double has_set_record;
  double idle; /* trials in a row that promised nothing */
} Watch;

typedef struct {
  SolverContext *context;
  LocalModel local;
  Watch watch;
  double *origin, *record_x, *steps, *direction;
  size_t begun, origin_known, designed, is_stale, wants_probe;
  Points batch;
  double *numbers; /* of the batch's points */
  size_t asked;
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
  return 2 * context->domain.dim + batch_size(context);
}

/* A third more than a quadratic has coefficients, where that is affordable. */
static size_t most_points(const SolverContext *context) {
  double n = (double)context->domain.dim;
  return (size_t)fmax(2 * n + 2, fmin(1.35 * (n + 1) * (n + 2) / 2 + 1, 7 * n));
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  TrustRegion *region = arena_alloc(arena, 1, sizeof *region);
  if (!region)
    return NULL;

  region->context = context;
  region->watch.record = SCORE_FAILED;
  local_model_init(&region->local, context, most_points(context));
  region->origin = points_state(arena, 1, dim).data;
  region->record_x = points_state(arena, 1, dim).data;
  region->steps = points_state(arena, 1, dim).data;
  region->direction = points_alloc(arena, 1, dim).data;
  region->batch = points_state(arena, largest_batch(context), dim);

  arena_keep(arena, &region->watch, sizeof region->watch);
  arena_keep_indices(arena, &region->begun, 1, 2);
  arena_keep_indices(arena, &region->origin_known, 1, 2);
  arena_keep_indices(arena, &region->designed, 1, 2 * dim + 2);
  arena_keep_indices(arena, &region->is_stale, 1, 2);
  arena_keep_indices(arena, &region->wants_probe, 1, 2);
  arena_keep_indices(arena, &region->asked, 1, region->batch.count + 1);
  return region;
}

static bool reserve_terms(void *solver) {
  return local_model_reserve_terms(&((TrustRegion *)solver)->local);
}

/* Around `origin`, with the steps that have been set. */
static void begin_descent(TrustRegion *region, double radius) {
  Watch *watch = &region->watch;
  local_model_reset(&region->local, region->steps);
  *watch = (Watch){.record = watch->record,
                   .radius = radius,
                   .proposed = watch->proposed,
                   .first = watch->proposed + 1};
  region->begun = 1;
  region->designed = 0;
  region->is_stale = 1;
  region->wants_probe = 0;
}

static void begin_at_origin(TrustRegion *region, double radius) {
  const Domain *domain = &region->context->domain;
  for (size_t d = 0; d < domain->dim; d++) {
    region->origin[d] = evaluated_coordinate(domain, d, region->origin[d]);
    double step = radius * domain->upper[d] - radius * domain->lower[d];
    double least = whole_step(domain, d, region->origin[d]);
    region->steps[d] = 2 * step >= least ? fmax(step, least) : 0;
  }
  begin_descent(region, radius);
}

/* A descent that has set a record may have stopped short, or have a better neighbour. */
static void restart(TrustRegion *region) {
  SolverContext *context = region->context;
  domain_sample(&context->domain, context->random, dense_row(region->origin, context->domain.dim));
  bool stays = !score_failed(region->watch.record) &&
               (region->watch.has_set_record != 0 || random_uniform(context->random) < 0.1);
  for (size_t d = 0; stays && d < context->domain.dim; d++)
    region->origin[d] = (1 - NEAR_RADIUS) * region->record_x[d] + NEAR_RADIUS * region->origin[d];
  begin_at_origin(region, stays ? NEAR_RADIUS : FAR_RADIUS);
  context->restarts++;
}

static void begin_anywhere(TrustRegion *region) {
  SolverContext *context = region->context;
  domain_sample(&context->domain, context->random, dense_row(region->origin, context->domain.dim));
  begin_at_origin(region, region->context->settings[RADIUS].number);
}

static size_t design_size(const TrustRegion *region) { return 2 * region->local.models.rank + 1; }

/* The origin, and then two points along each axis: one to each side, if there is room. */
static void design_point(TrustRegion *region, double *x) {
  const Domain *domain = &region->context->domain;
  size_t number = region->designed++;
  memcpy(x, region->origin, domain->dim * sizeof *x);
  if (number == 0)
    return;

  const double *axis = points_row(region->local.models.axes, (number - 1) / 2);
  for (size_t d = 0; d < domain->dim; d++) {
    if (axis[d] == 0)
      continue;
    double step = number % 2 ? axis[d] : -axis[d];
    double moved = evaluated_coordinate(domain, d, x[d] + step);
    if (fabs(moved - x[d]) < 0.3 * axis[d]) {
      bool has_room = 4 * axis[d] < domain->ceiling[d] - domain->floor[d];
      moved = evaluated_coordinate(domain, d, x[d] - (has_room ? 2 : 0.5) * step);
    }
    x[d] = moved;
  }
}

static void draw_direction(TrustRegion *region) {
  size_t n = region->local.models.rank;
  for (size_t k = 0; k < n; k++)
    region->direction[k] = random_normal(region->context->random);
  double length = sqrt(dense_dot(region->direction, region->direction, n));
  region->local.models.dense->scale(region->direction, n, 1 / length);
}

/* While there is no model yet. */
static void scatter(TrustRegion *region, double *x) {
  const Domain *domain = &region->context->domain;
  for (size_t d = 0; d < domain->dim; d++) {
    double step = region->steps[d] * random_between(region->context->random, -1, 1);
    x[d] = evaluated_coordinate(domain, d, region->origin[d] + step);
  }
}

static void resize(TrustRegion *region, double factor) {
  quadratics_resize(&region->local.models, factor);
  region->watch.radius *= factor;
  region->local.length /= factor;
  region->local.gain *= fmin(factor, 1);
  region->is_stale = 1;
}

static double negligible_gain(const LocalModel *local) {
  double f = local->seen.scores[local->centre].f;
  return isfinite(f) ? 1e-14 * fabs(f) : 0;
}

/* False if the models promise nothing, or only a point that is known. */
static bool make_trial(TrustRegion *region, double *x) {
  LocalModel *local = &region->local;
  local_model_trial(local, x);
  if (local->gain <= negligible_gain(local) || observations_contain(&local->seen, x))
    return false;

  region->watch.trial = region->watch.proposed + 1;
  region->watch.trial_waited = 0;
  return true;
}

static bool make_probe(TrustRegion *region, const double *direction, double *x) {
  local_model_probe(&region->local, direction, x);
  return !observations_contain(&region->local.seen, x);
}

/* False if the descent is over. */
static bool model_point(TrustRegion *region, double *x) {
  LocalModel *local = &region->local;
  Watch *watch = &region->watch;
  for (int round = 0; round < MOST_REFITS; round++) {
    if (region->is_stale && !local_model_refit(local))
      return false;
    region->is_stale = 0;

    if (watch->trial > 0 && watch->trial_waited <= (double)local->models.rank) {
      draw_direction(region);
      local_model_probe(local, region->direction, x);
      return true;
    }

    bool is_blind = local->models.certainty < ENOUGH_CERTAINTY;
    bool probes_first = is_blind && region->wants_probe;
    region->wants_probe = 0;
    if (probes_first && make_probe(region, local->models.blind_spot, x))
      return true;
    if (make_trial(region, x))
      return true;

    /* A loss is expected where whole variables were rounded, or constraints bend too much. */
    bool expects_loss = local->gain < -negligible_gain(local);
    if (expects_loss)
      resize(region, 0.5);
    else if (is_blind && make_probe(region, local->models.blind_spot, x))
      return true;
    else if (++watch->idle > 2)
      return false;
    else
      resize(region, 0.1);
  }
  return false;
}

static void next_point(TrustRegion *region, double *x) {
  if (!region->begun)
    begin_anywhere(region);

  bool has_design = region->designed >= design_size(region);
  bool awaits_design = region->watch.answered < (double)design_size(region);
  bool has_points = region->local.seen.count > region->local.models.rank;
  if (!has_design) {
    design_point(region, x);
  } else if (awaits_design && !has_points && region->local.models.rank) {
    scatter(region, x);
  } else if (!region->local.seen.count || !region->local.models.rank || !model_point(region, x)) {
    restart(region);
    design_point(region, x);
  }
  region->watch.proposed++;
}

/* A poor trial has taught the models something, so the region shrinks only a little: less with many
 * variables, and more if the trial went far wrong. */
static void judge_trial(TrustRegion *region, double gain) {
  double ratio = gain / region->local.gain;
  double length = fmin(region->local.length, 1);
  region->watch.trial = 0;
  if (gain > 0)
    region->watch.idle = 0;

  if (ratio > GOOD_RATIO) {
    resize(region, fmax(fmin(0.65, 0.05 + 20 * sqrt(length)), 2.3 * length));
  } else if (ratio > FAIR_RATIO) {
    resize(region, fmax(0.75, 1.5 * length));
  } else {
    double usual = exp(-0.26 / pow((double)region->local.models.rank, 0.7));
    resize(region, usual * pow(1 + fmin(fmax(-ratio, 0), 100), -0.12));
    region->wants_probe = 1;
  }
}

/* Values have stopped changing, or change too little ever to catch up with the record. */
static bool has_settled(TrustRegion *region, Score score) {
  const LocalModel *local = &region->local;
  Watch *watch = &region->watch;
  if (score.f < INFINITY) {
    watch->low = watch->window ? fmin(watch->low, score.f) : score.f;
    watch->high = watch->window ? fmax(watch->high, score.f) : score.f;
    watch->window++;
  }
  if (watch->radius < 1e-20)
    return true;
  if (watch->window < (double)local->models.rank + 4)
    return false;

  watch->window = 0;
  Score centre = local->seen.scores[local->centre];
  double range = watch->high - watch->low;
  double lag = watch->record.violation > 0 ? 0 : watch->low - watch->record.f;
  return centre.violation == 0 && (range <= 1e-13 * fabs(centre.f) || range < HOPELESS_RANGE * lag);
}

static void note_record(TrustRegion *region, const double *x, Score score) {
  if (score_better(score, region->watch.record, region->context->tolerance)) {
    double margin = 1e-6 * fabs(score.f);
    if (region->watch.answered <= (double)design_size(region) ||
        region->watch.record.f - score.f > margin)
      region->watch.has_set_record = 1;
    region->watch.record = score;
    memcpy(region->record_x, x, region->context->domain.dim * sizeof *x);
  }
}

static void take_answer(TrustRegion *region, const double *x, double number, Score score,
                        size_t told) {
  Watch *watch = &region->watch;
  note_record(region, x, score);
  if (number < watch->first || !region->begun)
    return;

  bool is_trial = number == watch->trial;
  double gain = local_model_observe(&region->local, x, score, told, is_trial);
  watch->answered++;
  watch->trial_waited++;
  region->is_stale = 1;
  if (is_trial)
    judge_trial(region, gain);
  else if (gain == -INFINITY && watch->answered > (double)design_size(region))
    resize(region, 0.9);
  if (has_settled(region, score))
    restart(region);
}

static Points ask(void *solver) {
  TrustRegion *region = solver;
  size_t size = batch_size(region->context);
  region->asked = 0;
  do
    next_point(region, points_row(region->batch, region->asked++));
  while (region->asked < region->batch.count &&
         (region->asked % size || region->designed < design_size(region)));
  return points_slice(region->batch, 0, region->asked);
}

static SolverPhase tell(void *solver, const Score *scores) {
  TrustRegion *region = solver;
  double before = region->watch.proposed - (double)region->asked;
  for (size_t i = 0; i < region->asked; i++)
    take_answer(region, points_row(region->batch, i), before + (double)i + 1, scores[i], i);
  return before == 0 ? SOLVER_STARTING : SOLVER_ITERATED;
}

static void propose(void *solver, double *x, Memo *memo) {
  TrustRegion *region = solver;
  next_point(region, x);
  memo->numbers[0] = region->watch.proposed;
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  take_answer(solver, x, memo->numbers[0], score, 0);
  return SOLVER_ITERATED;
}

/* A new record becomes the origin of a new descent. */
static void adopt(void *solver, const double *x, Score score) {
  TrustRegion *region = solver;
  if (!score_better(score, region->watch.record, region->context->tolerance))
    return;

  note_record(region, x, score);
  memcpy(region->origin, x, region->context->domain.dim * sizeof *x);
  begin_at_origin(region, region->context->settings[RADIUS].number);
  local_model_observe(&region->local, region->origin, score, 0, false);
  region->designed = region->local.seen.count; /* without its terms, it is evaluated again */
  region->watch.answered = (double)region->designed;
}

static bool member(const void *solver, size_t index, Member *member) {
  return observations_member(&((const TrustRegion *)solver)->local.seen, index, member);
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
