#include "solvers/local/local_model.h"

enum { CORRECTIONS = 3 };

/* The share of the way to round models that the frame goes in a fit: at first, and later times the
 * number of axes to the power -1.2. A curvature counts as at least LEAST_BEND times the gain. */
static const double FIRST_RATE = 0.3, RATE = 0.6, LEAST_BEND = 0.7;
static const double LEAST_MARGIN = 1e-7, LARGEST_MARGIN = 0.03; /* as distances in the frame */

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

void local_model_init(LocalModel *local, const SolverContext *context, size_t most_points) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  local->context = context;
  observations_init(&local->seen, arena, most_points, dim);
  quadratics_init(&local->models, arena, dim, most_points, context->target);
  local->u = points_alloc(arena, 1, dim).data;
  local->widths = points_alloc(arena, 1, dim).data;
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

static const double *centre_values(const LocalModel *local) {
  return points_row(local->seen.values, local->centre);
}

/* The penalty that would be shed by going from the centre to a point with these values. */
static double penalty_shed(const LocalModel *local, const double *values) {
  const Observations *seen = &local->seen;
  double shed = 0;
  for (size_t j = 1; j < seen->values.dim; j++)
    shed += local->penalties[j] * (observations_excess(seen, j, centre_values(local)[j]) -
                                   observations_excess(seen, j, values[j]));
  return shed;
}

/* Any objective value is better than none. */
static double merit_gain(const LocalModel *local, const double *values) {
  double before = centre_values(local)[0];
  return (before == values[0] ? 0 : before - values[0]) + penalty_shed(local, values);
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

static bool is_held(const LocalModel *local, size_t d) {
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
    if (x[d] != *dense_at(seen->x, local->centre, d) && is_held(local, d))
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
  return quadratics_align(models, local->multipliers, LEAST_BEND * gain, local->widths, rate);
}

/* The first limits of the subproblem are the walls, one pair per variable. */
static void set_walls(LocalModel *local) {
  const Domain *domain = &local->context->domain;
  const double *centre = points_row(local->seen.x, local->centre);
  BallStep *ball = &local->ball;
  ball->normals = dense_transpose(quadratics_axes(&local->models), ball->normals);
  ball->walls = domain->dim;
  for (size_t d = 0; d < domain->dim; d++) {
    ball->low[d] = fmin(evaluated_coordinate(domain, d, -INFINITY) - centre[d], 0);
    ball->high[d] = fmax(evaluated_coordinate(domain, d, INFINITY) - centre[d], 0);
  }
}

/* Then come the constraints' models, each as its tangent plane at `u`. An inequality keeps a
 * margin, so that most trials are feasible. */
static void set_constraints(LocalModel *local, const double *u, double margin) {
  BallStep *ball = &local->ball;
  size_t n = local->models.rank;
  ball->normals.count = ball->walls + local->models.outputs - 1;
  for (size_t j = 1; j < local->models.outputs; j++) {
    size_t i = ball->walls + j - 1;
    double *normal = points_row(ball->normals, i);
    double value = centre_values(local)[j] + quadratics_change(&local->models, j, u, normal);
    double level = dense_dot(normal, u, n) - value;
    bool is_equality = j > local->seen.inequalities;
    double steepness = sqrt(dense_dot(normal, normal, n));
    double room = fmin(margin * local->margins[j], LARGEST_MARGIN * steepness);
    ball->low[i] = is_equality ? level : -INFINITY;
    ball->high[i] = is_equality ? level : level - room - LEAST_MARGIN * steepness;
  }
}

/* Writes the point for the step `u`, and makes `u` the step to that point. */
static void take_step(LocalModel *local, double *x) {
  const Domain *domain = &local->context->domain;
  const Quadratics *models = &local->models;
  const double *centre = points_row(local->seen.x, local->centre);
  double *offset = dense_product(models->dense, dense_row(local->u, models->rank),
                                 quadratics_axes(models), dense_row(local->slope, domain->dim))
                       .data;
  for (size_t d = 0; d < domain->dim; d++) {
    /* A step that a wall has stopped ends on it, and not a rounding error away. */
    double pressure = local->ball.multipliers[d];
    double wall = pressure > 0 ? local->ball.high[d] : local->ball.low[d];
    bool lands = pressure != 0 && domain->spacings[d] == 0 &&
                 fabs(offset[d] - wall) <= 1e-5 * quadratics_reach(models, d);
    x[d] = evaluated_coordinate(domain, d, lands ? pressure * INFINITY : centre[d] + offset[d]);
    offset[d] = x[d] - centre[d];
  }
  for (size_t k = 0; k < models->rank; k++)
    local->u[k] = dense_dot(points_row(models->duals, k), offset, domain->dim);
}

/* A penalty must exceed the multiplier, or the merit's minimum would not be the problem's. */
static void update_penalties(LocalModel *local) {
  const Quadratics *models = &local->models;
  const double *gradient = models->gradients.data;
  double pull = sqrt(dense_dot(gradient, gradient, models->rank));
  for (size_t j = 1; j < models->outputs; j++) {
    const double *normal = points_row(models->gradients, j);
    double usual = (pull > 0 ? pull : 1) / sqrt(dense_dot(normal, normal, models->rank));
    double multiplier = local->ball.multipliers[local->ball.walls + j - 1];
    double wanted = fmax(3 * fabs(multiplier), usual < 1e140 ? 1.5 * usual : 1);
    local->penalties[j] = fmax(wanted, sqrt(local->penalties[j]) * sqrt(wanted));
    local->multipliers[j] = fmin(fabs(multiplier), 10 * usual) * (multiplier < 0 ? -1 : 1);
  }
}

/* A step towards feasibility must count as a gain, whatever it costs. */
static void expect_gain(LocalModel *local) {
  size_t outputs = local->models.outputs;
  for (size_t j = 0; j < outputs; j++)
    local->expected[j] = quadratics_change(&local->models, j, local->u, NULL);
  double cost = isfinite(centre_values(local)[0]) ? local->expected[0] : 0;
  for (size_t j = 0; j < outputs; j++)
    local->expected[j] += centre_values(local)[j];

  double shed = penalty_shed(local, local->expected);
  double factor = shed > 0 ? fmin(fmax(1, 1.5 * cost / shed), 100) : 1;
  for (size_t j = 1; j < outputs; j++)
    local->penalties[j] *= factor;
  local->gain = factor * shed - cost;
}

/* Pins each whole variable to the value that `u` rounds to. False if there is none to pin. */
static bool pin_whole_variables(LocalModel *local) {
  const Domain *domain = &local->context->domain;
  const double *centre = points_row(local->seen.x, local->centre);
  BallStep *ball = &local->ball;
  bool any = false;
  for (size_t d = 0; d < domain->dim; d++) {
    if (domain->spacings[d] == 0 || is_held(local, d))
      continue;
    double offset = dense_dot(points_row(ball->normals, d), local->u, local->models.rank);
    ball->low[d] = ball->high[d] = evaluated_coordinate(domain, d, centre[d] + offset) - centre[d];
    any = true;
  }
  return any;
}

/* Solves the subproblem on tangent planes, and again on those at its solution. The real variables
 * then make up for the rounding of the whole ones. */
static void solve_subproblem(LocalModel *local, const double *gradient, const double *curvatures,
                             bool is_constrained) {
  size_t n = local->models.rank;
  set_walls(local);
  dense_zeros(dense_row(local->u, n), 1, n);
  for (int round = 0; round < CORRECTIONS; round++) {
    bool pins = round == 1 && pin_whole_variables(local);
    if (round > 0 && !is_constrained && !pins)
      break;
    if (is_constrained) {
      double ratio = sqrt(dense_dot(local->u, local->u, n)) / local->length;
      set_constraints(local, local->u, fmin(ratio, 1));
    }
    ball_step_solve(&local->ball, gradient, curvatures, local->u);
  }
}

void local_model_trial(LocalModel *local, double *x) {
  const Quadratics *models = &local->models;
  solve_subproblem(local, models->gradients.data, models->curvatures, models->outputs > 1);
  take_step(local, x);
  update_penalties(local);
  expect_gain(local);
  local->length = sqrt(dense_dot(local->u, local->u, models->rank));
}

/* Whether the objective is given only where the constraints hold. */
static bool hides_values(const LocalModel *local) {
  for (size_t i = 0; i < local->seen.count; i++)
    if (!isfinite(points_row(local->seen.values, i)[0]))
      return isfinite(centre_values(local)[0]);
  return false;
}

/* Returns how far it got. */
static double push(LocalModel *local, const double *direction, double sign, double *x) {
  size_t n = local->models.rank;
  for (size_t k = 0; k < n; k++) {
    local->slope[k] = -sign * direction[k];
    local->flat[k] = 1;
  }
  solve_subproblem(local, local->slope, local->flat, hides_values(local));
  take_step(local, x);
  return sign * dense_dot(local->u, direction, n);
}

void local_model_probe(LocalModel *local, const double *direction, double *x) {
  const Quadratics *models = &local->models;
  double downhill = dense_dot(models->gradients.data, direction, models->rank) < 0 ? 1 : -1;
  double first = push(local, direction, downhill, x);
  if (first < 0.7 && push(local, direction, -downhill, x) < first)
    push(local, direction, downhill, x);
}
