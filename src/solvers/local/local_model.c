#include "solvers/local/local_model.h"

/* The share of the way to round models that the frame goes in a fit: at first, and later times the
 * number of axes to the power -1.2. A curvature counts as at least LEAST_BEND times the gain. */
static const double FIRST_RATE = 0.3, RATE = 0.6, LEAST_BEND = 0.7;
static const double LEAN_RATE = 0.4; /* times those */

static void reserve_outputs(LocalModel *local) {
  const SolverContext *context = local->context;
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  size_t outputs = local->seen.values.dim;
  quadratics_reserve(&local->models, arena, outputs);
  ball_step_init(&local->ball, arena, dim, dim + outputs, context->target);
  local->multipliers = arena_state(arena, outputs, sizeof(double));
  local->penalties = arena_state(arena, outputs, sizeof(double));
  local->expected = arena_state(arena, outputs, sizeof(double));
  local->margins = arena_state(arena, outputs, sizeof(double));
}

/* A full model has a third more than a quadratic has coefficients, where that is affordable. */
static size_t points_for(size_t dim, bool is_lean) {
  double n = (double)dim;
  double full = fmin(1.35 * (n + 1) * (n + 2) / 2 + 1, 7 * n);
  return (size_t)fmax(2 * n + 2, is_lean ? 0 : full);
}

void local_model_init(LocalModel *local, const SolverContext *context, bool is_lean) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  size_t most_points = points_for(dim, is_lean);
  local->is_lean = is_lean;
  local->context = context;
  observations_init(&local->seen, arena, most_points, dim);
  quadratics_init(&local->models, arena, dim, most_points, context->target);
  local->u = points_alloc(arena, 1, dim).data;
  local->widths = points_alloc(arena, 1, dim).data;
  local->aim = points_alloc(arena, 1, dim).data;
  local->flat = points_alloc(arena, 1, dim).data;
  local->slope = points_alloc(arena, 1, dim).data;

  arena_keep_indices(arena, &local->centre, 1, most_points);
  arena_keep(arena, &local->gain, sizeof local->gain);
  arena_keep(arena, &local->length, sizeof local->length);
  reserve_outputs(local);
}

bool local_model_reserve_terms(LocalModel *local) {
  /* A model costs the cube of the dimension. */
  double most = fmin(fmax(2e6 / pow((double)local->seen.x.dim, 3), 4), 100);
  if (!observations_reserve(&local->seen, local->context, (size_t)most))
    return false;

  local->seen.count = 0;
  local->centre = 0;
  reserve_outputs(local);
  return true;
}

void local_model_reset(LocalModel *local, const double *steps) {
  quadratics_reset(&local->models, steps);
  local->seen.count = 0;
  local->centre = 0;
  local->gain = 0;
  local->length = 1;
  for (size_t j = 0; j < local->models.outputs; j++)
    local->multipliers[j] = local->penalties[j] = local->margins[j] = 0;
}

double local_model_penalty_shed(const LocalModel *local, const double *values) {
  const Observations *seen = &local->seen;
  double shed = 0;
  for (size_t j = 1; j < seen->values.dim; j++)
    shed += local->penalties[j] * (observations_excess(seen, j, local_model_values(local)[j]) -
                                   observations_excess(seen, j, values[j]));
  return shed;
}

/* Any objective value is better than none. */
static double merit_gain(const LocalModel *local, const double *values) {
  double before = local_model_values(local)[0];
  return (before == values[0] ? 0 : before - values[0]) + local_model_penalty_shed(local, values);
}

/* The farthest point gives way, unless it is so new that its direction may still be wanted. */
static size_t free_slot(LocalModel *local) {
  const Observations *seen = &local->seen;
  if (seen->count < seen->x.count)
    return seen->count;

  const double *distances = quadratics_distances(&local->models, seen, local->centre);
  size_t chosen = local->centre == 0;
  double farthest = -1;
  for (size_t i = 0; i < seen->count; i++) {
    double age = seen->added - seen->births[i];
    if (i != local->centre && age >= (double)local->models.rank && distances[i] > farthest) {
      farthest = distances[i];
      chosen = i;
    }
  }
  return chosen;
}

bool local_model_holds(const LocalModel *local, size_t d) {
  return local->context->domain.spacings[d] > 0 && quadratics_reach(&local->models, d) == 0;
}

/* Where a constraint gives no value of its own, a descent lowers the violation until a point is
 * feasible. It then begins to model the objective, and takes infeasible points for failures. */
static bool admits_without_terms(LocalModel *local, Score score) {
  Observations *seen = &local->seen;
  double tolerance = local->context->tolerance;
  bool was_feasible = seen->count && seen->scores[local->centre].violation <= tolerance;
  if (score.violation > tolerance)
    return !was_feasible;
  if (score.f == INFINITY)
    return false;

  if (!was_feasible) {
    seen->count = 0;
    local->centre = 0;
    quadratics_flatten(&local->models);
  }
  return true;
}

double local_model_observe(LocalModel *local, const double *x, Score score, size_t told,
                           bool is_trial) {
  Observations *seen = &local->seen;
  bool has_terms = seen->values.dim > 1;
  if (score_failed(score) || !observations_can_use_terms(seen, local->context, told) ||
      !(has_terms || admits_without_terms(local, score)))
    return -INFINITY;

  for (size_t d = 0; seen->count && d < seen->x.dim; d++)
    if (x[d] != *dense_at(seen->x, local->centre, d) && local_model_holds(local, d))
      return -INFINITY; /* It left before the variable was held. */

  size_t slot = free_slot(local);
  observations_put(seen, slot, x, score, local->context, told);
  double *values = points_row(seen->values, slot);
  if (!has_terms && score.violation > local->context->tolerance)
    values[0] = score.violation;
  for (size_t j = 1; is_trial && j <= seen->inequalities; j++)
    local->margins[j] = fabs(values[j] - local->expected[j]);

  double gain = merit_gain(local, values);
  bool has_merit = has_terms && local->penalties[1] > 0;
  if (has_merit ? gain > 0
                : score_better(score, seen->scores[local->centre], local->context->tolerance))
    local->centre = slot;
  return gain;
}

/* A whole variable is held once the region no longer reaches its next value. */
static void hold_whole_variables(LocalModel *local) {
  const Domain *domain = &local->context->domain;
  Observations *seen = &local->seen;
  for (size_t d = 0; d < domain->dim; d++) {
    double value = *dense_at(seen->x, local->centre, d);
    double reach = domain->spacings[d] > 0 ? quadratics_reach(&local->models, d) : 0;
    if (!(reach > 0 && reach < whole_step(domain, d, value) / 2))
      continue;

    quadratics_hold(&local->models, d);
    for (size_t i = seen->count; i-- > 0;) {
      if (*dense_at(seen->x, i, d) == value)
        continue;
      observations_remove(seen, i);
      local->centre = local->centre == seen->count ? i : local->centre;
    }
  }
}

bool local_model_refit(LocalModel *local) {
  const Domain *domain = &local->context->domain;
  Quadratics *models = &local->models;
  hold_whole_variables(local);
  if (!models->rank || !quadratics_fit(models, &local->seen, local->centre, local->context->random))
    return false;

  for (size_t d = 0; d < domain->dim; d++)
    local->widths[d] = domain->upper[d] - domain->lower[d];
  double gain = local->gain;
  double rate = RATE / pow((double)models->rank, 1.2);
  if (!(gain > 0)) {
    gain = sqrt(dense_dot(models->gradients.data, models->gradients.data, models->rank));
    rate = FIRST_RATE;
  }
  rate *= local->is_lean ? LEAN_RATE : 1;
  if (!quadratics_align(models, local->multipliers, LEAST_BEND * gain, local->widths, rate))
    return false;

  if (local->is_lean)
    quadratics_even_out(models);
  return true;
}
