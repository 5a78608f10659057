#include "solvers/local/local_steps.h"

enum { CORRECTIONS = 3 };

static const double LEAST_MARGIN = 1e-7, LARGEST_MARGIN = 0.03; /* as distances in the frame */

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
    double value = local_model_values(local)[j] + quadratics_change(&local->models, j, u, normal);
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
  double cost = isfinite(local_model_values(local)[0]) ? local->expected[0] : 0;
  for (size_t j = 0; j < outputs; j++)
    local->expected[j] += local_model_values(local)[j];

  double shed = local_model_penalty_shed(local, local->expected);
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
    if (domain->spacings[d] == 0 || local_model_holds(local, d))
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

void local_steps_trial(LocalModel *local, double *x) {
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
      return isfinite(local_model_values(local)[0]);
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

static void draw_direction(const LocalModel *local, double length, double *direction) {
  size_t n = local->models.rank;
  for (size_t k = 0; k < n; k++)
    direction[k] = random_normal(local->context->random);
  local->models.dense->scale(direction, n, length / sqrt(dense_dot(direction, direction, n)));
}

void local_steps_probe(LocalModel *local, double *x) {
  const Quadratics *models = &local->models;
  double *direction = models->blind_spot;
  double downhill = dense_dot(models->gradients.data, direction, models->rank) < 0 ? 1 : -1;
  double first = push(local, direction, downhill, x);
  if (first < 0.7 && push(local, direction, -downhill, x) < first)
    push(local, direction, downhill, x);

  /* Another probe may be wanted before the next fit. */
  draw_direction(local, random_between(local->context->random, 0.7, 1), direction);
}

void local_steps_companion(LocalModel *local, double *x) {
  const Quadratics *models = &local->models;
  draw_direction(local, random_between(local->context->random, 0.35, 0.65), local->aim);
  solve_subproblem(local, models->gradients.data, models->curvatures, models->outputs > 1);
  for (size_t k = 0; k < models->rank; k++)
    local->aim[k] += local->u[k];
  push(local, local->aim, 1, x);
}
