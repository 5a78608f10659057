#include "solvers/local/model_descent.h"

#include "solvers/local/local_steps.h"

enum { MOST_REFITS = 12, MOST_IDLE = 2 };

/* A trial is poor, fair or good by the share that it gains of what the models promised. */
static const double FAIR_RATIO = 0.25, GOOD_RATIO = 0.5;
static const double ENOUGH_CERTAINTY = 3, LEAST_RADIUS = 1e-20;
/* Of the latest values: as a share of their size, and of their lag behind the record. */
static const double SETTLED_RANGE = 1e-13, HOPELESS_RANGE = 0.1;

void model_descent_init(ModelDescent *descent, const SolverContext *context, bool is_lean) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  local_model_init(&descent->local, context, is_lean);
  descent->origin = points_state(arena, 1, dim).data;
  descent->steps = points_state(arena, 1, dim).data;

  arena_keep(arena, &descent->progress, sizeof descent->progress);
  arena_keep_indices(arena, &descent->designed, 1, 2 * dim + 2);
  arena_keep_indices(arena, &descent->has_model, 1, 2);
  arena_keep_indices(arena, &descent->is_stale, 1, 2);
  arena_keep_indices(arena, &descent->wants_probe, 1, 2);
}

void model_descent_begin(ModelDescent *descent) {
  local_model_reset(&descent->local, descent->steps);
  descent->progress = (DescentProgress){.radius = 1};
  descent->designed = 0;
  descent->has_model = 0;
  descent->wants_probe = 0;
}

/* An origin that comes without its terms is evaluated again. */
void model_descent_adopt(ModelDescent *descent, Score score) {
  local_model_observe(&descent->local, descent->origin, score, 0, false);
  descent->designed = descent->local.seen.count;
  descent->progress.proposed = (double)descent->designed;
  descent->progress.answered = (double)descent->designed;
}

/* The origin, and then two points along each axis: one to each side, unless a wall is too near. */
static void design_point(ModelDescent *descent, double *x) {
  const Domain *domain = &descent->local.context->domain;
  size_t number = descent->designed++;
  memcpy(x, descent->origin, domain->dim * sizeof *x);
  if (number == 0)
    return;

  const double *axis = points_row(descent->local.models.axes, (number - 1) / 2);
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

void model_descent_finish_axis(ModelDescent *descent, size_t centre) {
  LocalModel *local = &descent->local;
  const Observations *seen = &local->seen;
  if (seen->count == 0)
    return;

  size_t axis = descent->designed / 2 - 1;
  if (seen->count == descent->designed && centre + 2 < seen->count && axis < local->models.rank)
    quadratics_bend(&local->models, seen, axis,
                    (size_t[]){centre, seen->count - 2, seen->count - 1});
  memcpy(descent->origin, points_row(seen->x, local->centre), seen->x.dim * sizeof(double));
}

/* While the design is out. */
static void scatter(const ModelDescent *descent, double *x) {
  const SolverContext *context = descent->local.context;
  for (size_t d = 0; d < context->domain.dim; d++) {
    double step = descent->steps[d] * random_between(context->random, -1, 1);
    x[d] = evaluated_coordinate(&context->domain, d, descent->origin[d] + step);
  }
}

static void resize(ModelDescent *descent, double factor) {
  quadratics_resize(&descent->local.models, factor);
  descent->local.length /= factor;
  descent->local.gain *= fmin(factor, 1);
  descent->progress.radius *= factor;
  descent->is_stale = 1;
}

static double negligible_gain(const LocalModel *local) {
  double f = local->seen.scores[local->centre].f;
  return isfinite(f) ? 1e-14 * fabs(f) : 0;
}

/* False if the models promise nothing, or only a point that is known. */
static bool make_trial(ModelDescent *descent, double *x) {
  LocalModel *local = &descent->local;
  DescentProgress *progress = &descent->progress;
  local_steps_trial(local, x);
  if (local->gain <= negligible_gain(local) || observations_contain(&local->seen, x))
    return false;

  progress->trial = progress->proposed;
  progress->patience = 3 * (progress->proposed - progress->answered) + (double)local->models.rank;
  return true;
}

/* False if the slope is known well enough in every direction. */
static bool make_probe(ModelDescent *descent, double *x) {
  LocalModel *local = &descent->local;
  if (local->models.certainty >= ENOUGH_CERTAINTY)
    return false;

  local_steps_probe(local, x);
  return !observations_contain(&local->seen, x);
}

static bool model_point(ModelDescent *descent, double *x) {
  LocalModel *local = &descent->local;
  DescentProgress *progress = &descent->progress;
  for (int round = 0; round < MOST_REFITS; round++) {
    if (descent->is_stale && !local_model_refit(local))
      return false;
    descent->is_stale = 0;

    if (progress->trial > 0 && progress->patience > 0) {
      local_steps_companion(local, x);
      return true;
    }

    bool probes_first = descent->wants_probe;
    descent->wants_probe = 0;
    if ((probes_first && make_probe(descent, x)) || make_trial(descent, x))
      return true;

    /* A loss is expected where whole variables were rounded, or constraints bend too much. */
    if (local->gain < -negligible_gain(local))
      resize(descent, 0.5);
    else if (make_probe(descent, x))
      return true;
    else if (++progress->idle > MOST_IDLE)
      return false;
    else
      resize(descent, 0.1);
  }
  return false;
}

bool model_descent_propose(ModelDescent *descent, double *x) {
  size_t rank = descent->local.models.rank;
  size_t count = descent->local.seen.count;
  descent->progress.proposed++;
  if (model_descent_is_designing(descent)) {
    design_point(descent, x);
    return true;
  }

  if (rank > 0 && count <= rank && descent->progress.answered <= 2 * (double)rank) {
    scatter(descent, x);
    return true;
  }
  if (rank == 0 || count == 0)
    return false;

  if (!descent->has_model) /* A step may move many variables about as far as the design did. */
    resize(descent, fmax(1, sqrt((double)rank / 7)));
  descent->has_model = 1;
  return model_point(descent, x);
}

/* A poor trial has taught the models something, so the region shrinks only a little: less with many
 * variables, and more if the trial went far wrong. One that failed must not come again. */
static double shrinkage(double ratio, double length, size_t rank) {
  double usual = exp(-0.26 / pow((double)rank, 0.7));
  double factor = usual * pow(1 + fmin(fmax(-ratio, 0), 100), -0.12);
  return ratio == -INFINITY ? fmin(factor, fmax(0.8 * length, 0.1)) : factor;
}

static void judge_trial(ModelDescent *descent, double gain) {
  double ratio = gain / descent->local.gain;
  double length = fmin(descent->local.length, 1);
  descent->progress.trial = 0;
  if (gain > 0)
    descent->progress.idle = 0;

  if (ratio > GOOD_RATIO) {
    double least = fmin(0.65, 0.05 + 20 * sqrt(length));
    resize(descent, fmax(least, 2.3 * length));
  } else if (ratio > FAIR_RATIO) {
    resize(descent, fmax(0.75, 1.5 * length));
  } else {
    resize(descent, shrinkage(ratio, length, descent->local.models.rank));
    descent->wants_probe = 1;
  }
}

static bool has_settled(ModelDescent *descent, Score score, Score record) {
  const LocalModel *local = &descent->local;
  DescentProgress *progress = &descent->progress;
  if (score.f < INFINITY) {
    progress->low = progress->latest > 0 ? fmin(progress->low, score.f) : score.f;
    progress->high = progress->latest > 0 ? fmax(progress->high, score.f) : score.f;
    progress->latest++;
  }
  if (progress->latest < (double)local->models.rank + 4)
    return false;

  progress->latest = 0;
  Score centre = local->seen.scores[local->centre];
  double range = progress->high - progress->low;
  double lag = record.violation > 0 ? 0 : progress->low - record.f;
  return centre.violation == 0 && descent->has_model &&
         (range <= SETTLED_RANGE * fabs(centre.f) || range < HOPELESS_RANGE * lag);
}

bool model_descent_receive(ModelDescent *descent, const double *x, double number, Score score,
                           size_t told, Score record) {
  DescentProgress *progress = &descent->progress;
  bool is_trial = number == progress->trial;
  double gain = local_model_observe(&descent->local, x, score, told, is_trial);
  progress->answered++;
  progress->patience--;
  descent->is_stale = 1;

  if (is_trial)
    judge_trial(descent, gain);
  else if (gain == -INFINITY && descent->has_model)
    resize(descent, 0.9);
  return progress->radius > LEAST_RADIUS && !has_settled(descent, score, record);
}
