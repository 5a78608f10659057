/* With a multiplier for the ball, which shifts the curvatures, the subproblem is a quadratic
 * program. Limits that the ball cannot reach are first moved to where a shorter step gets, as Byrd
 * and Omojokun do. */
#include "solvers/local/ball_step.h"

#include <math.h>

static const double LONGEST_NORMAL_STEP = 0.8;
static const double LEAST_SHIFT = 1e-7, USUAL_SHIFT = 0.1, MOST_SHIFT = 100;

/* What a unit of distance beyond a limit costs. A lower price gives a shorter step. */
static const double PRICES[] = {1e6, 100, 10, 3, 1};

void ball_step_init(BallStep *ball, Arena *arena, size_t dim, size_t most_limits,
                    SimdTarget target) {
  quadratic_program_init(&ball->program, arena, dim, most_limits, target);
  ball->low = ball->program.low;
  ball->high = ball->program.high;
  ball->normals = points_alloc(arena, most_limits, dim);
  ball->effects = points_alloc(arena, dim, most_limits);
  ball->multipliers = arena_alloc(arena, most_limits, sizeof(double));
  ball->aim = points_alloc(arena, 1, dim).data;
  ball->units = points_alloc(arena, 1, dim).data;
}

static double length_of(const double *u, size_t n) { return sqrt(dense_dot(u, u, n)); }

/* Without limits, by Newton's method on the secular equation. */
static void free_step(const double *gradient, const double *curvatures, size_t n, double size,
                      double *u) {
  double shift = 0;
  for (size_t k = 0; k < n; k++)
    shift = fmax(shift, (fabs(gradient[k]) - curvatures[k]) / size);
  shift += 1e-14;

  for (int round = 0; round < 30; round++) {
    double squares = 0, slope = 0;
    for (size_t k = 0; k < n; k++) {
      double inverse = 1 / (curvatures[k] / size + shift);
      u[k] = -gradient[k] / size * inverse;
      squares += u[k] * u[k];
      slope += u[k] * u[k] * inverse;
    }
    if (!(squares > 1.001))
      return;
    shift += (sqrt(squares) - 1) * squares / slope;
  }
}

static bool within_limits(const BallStep *ball, const double *u) {
  for (size_t i = 0; i < ball->normals.count; i++) {
    double height = dense_dot(points_row(ball->normals, i), u, ball->normals.dim);
    if (height < ball->low[i] || height > ball->high[i])
      return false;
  }
  return true;
}

/* The program has a row for every variable, of which the last may stand for no axis. */
static Points effects_of(const BallStep *ball) {
  Points effects = dense_zeros(ball->effects, ball->effects.count, ball->normals.count);
  dense_transpose(ball->normals, effects);
  return effects;
}

/* A step well inside the ball that comes as near to the limits as it can. */
static void normal_step(BallStep *ball, double *u) {
  QuadraticProgram *program = &ball->program;
  size_t n = ball->normals.dim;
  Points effects = effects_of(ball);
  double length = INFINITY;
  for (size_t k = 0; k < sizeof PRICES / sizeof *PRICES && length > 2; k++) {
    for (size_t i = 0; i < effects.dim; i++)
      program->caps[i] =
          i < ball->walls ? INFINITY : PRICES[k] / length_of(points_row(ball->normals, i), n);
    if (quadratic_program_solve(program, effects, ball->aim))
      length = length_of(program->move, n);
  }

  for (size_t k = 0; k < n && length < INFINITY; k++)
    u[k] = program->move[k] * fmin(1, LONGEST_NORMAL_STEP / length);
}

/* Moves the limits so that the normal step meets them all, and leaves that step in `u`. */
static void relax_limits(BallStep *ball, double *u) {
  size_t n = ball->normals.dim;
  memset(ball->aim, 0, ball->effects.count * sizeof(double));
  memset(u, 0, n * sizeof(double));
  if (within_limits(ball, u))
    return;

  normal_step(ball, u);
  for (size_t i = ball->walls; i < ball->normals.count; i++) {
    double height = dense_dot(points_row(ball->normals, i), u, n);
    ball->low[i] = fmin(ball->low[i], height);
    ball->high[i] = fmax(ball->high[i], height);
  }
}

/* Returns the step's length. If rounding defeats the program, that is INFINITY and `u` stays. */
static double shifted_step(BallStep *ball, const double *gradient, const double *curvatures,
                           double size, double shift, double *u) {
  QuadraticProgram *program = &ball->program;
  size_t n = ball->normals.dim;
  Points effects = effects_of(ball);
  for (size_t k = 0; k < n; k++) {
    ball->units[k] = 1 / sqrt(fmax(curvatures[k], 0) / size + shift);
    ball->aim[k] = -gradient[k] / size * ball->units[k];
    program->dense->scale(points_row(effects, k), effects.dim, ball->units[k]);
  }
  for (size_t i = 0; i < effects.dim; i++)
    program->caps[i] = INFINITY;
  if (!quadratic_program_solve(program, effects, ball->aim))
    return INFINITY;

  for (size_t k = 0; k < n; k++)
    u[k] = program->move[k] * ball->units[k];
  for (size_t i = 0; i < effects.dim; i++)
    ball->multipliers[i] = size * program->multipliers[i];
  return length_of(u, n);
}

void ball_step_solve(BallStep *ball, const double *gradient, const double *curvatures, double *u) {
  size_t n = ball->normals.dim;
  double size = 0;
  for (size_t k = 0; k < n; k++)
    size = fmax(size, fmax(fabs(gradient[k]), fabs(curvatures[k])));
  size = size > 0 ? size : 1;

  memset(ball->multipliers, 0, ball->normals.count * sizeof(double));
  free_step(gradient, curvatures, n, size, u);
  if (within_limits(ball, u))
    return;
  relax_limits(ball, u);

  /* A larger shift gives a shorter step. Seek one that about fills the ball. */
  double low = LEAST_SHIFT;
  double high = MOST_SHIFT;
  double shift = USUAL_SHIFT;
  bool fits = shifted_step(ball, gradient, curvatures, size, low, u) <= 1;
  for (int round = 0; round < 10 && !fits; round++) {
    double length = shifted_step(ball, gradient, curvatures, size, shift, u);
    fits = fabs(length - 1) < 0.1;
    low = length > 1 ? shift : low;
    high = length > 1 ? high : shift;
    shift *= pow(length, 1.5 + round);
    shift = shift > low && shift < high ? shift : sqrt(low * high);
  }

  if (length_of(u, n) > 1.1)
    ball->program.dense->scale(u, n, 1 / length_of(u, n));
}
