/* With a multiplier for the ball, the subproblem is a projection onto a polyhedron. That is solved
 * in its dual, by Lawson and Hanson's active sets. Limits that the ball cannot reach are first
 * moved to where a shorter step gets, as Byrd and Omojokun do. */
#include "solvers/local/ball_step.h"

#include <math.h>

static const double RIGID = 1e-13, LONGEST_NORMAL_STEP = 0.8, LEAST_SHIFT = 1e-7;

void ball_step_init(BallStep *ball, Arena *arena, size_t dim, size_t most_limits,
                    SimdTarget target) {
  ball->dense = SIMD_PICK(dense_kernels, target);
  ball->normals = points_alloc(arena, most_limits, dim);
  ball->scaled = points_alloc(arena, most_limits, dim);
  ball->held = points_alloc(arena, most_limits, dim);
  ball->gram = points_alloc(arena, most_limits, most_limits);
  ball->column = points_alloc(arena, most_limits, 1);
  ball->low = arena_alloc(arena, most_limits, sizeof(double));
  ball->high = arena_alloc(arena, most_limits, sizeof(double));
  ball->multipliers = arena_alloc(arena, most_limits, sizeof(double));
  ball->norms = arena_alloc(arena, most_limits, sizeof(double));
  ball->sides = arena_alloc(arena, most_limits, sizeof(double));
  ball->weights = arena_alloc(arena, most_limits, sizeof(double));
  ball->active = arena_alloc(arena, most_limits, sizeof(size_t));
  ball->target = points_alloc(arena, 1, dim).data;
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

/* The normals in the variables v = u / units, each of length 1. */
static void scale_normals(BallStep *ball) {
  size_t n = ball->normals.dim;
  ball->scaled = dense_copy(ball->normals, ball->scaled);
  for (size_t i = 0; i < ball->scaled.count; i++) {
    double *row = points_row(ball->scaled, i);
    for (size_t k = 0; k < n; k++)
      row[k] *= ball->units[k];
    ball->norms[i] = length_of(row, n) + 1e-300;
    ball->dense->scale(row, n, 1 / ball->norms[i]);
  }
}

/* How far v lies beyond one side of a limit. */
static double overshoot(const BallStep *ball, size_t i, double side, const double *v) {
  double limit = side > 0 ? ball->high[i] : ball->low[i];
  double height = dense_dot(points_row(ball->scaled, i), v, ball->scaled.dim);
  return side * (height - limit / ball->norms[i]);
}

/* The weights with which the active planes would hold the target on themselves, into `column`. */
static bool solve_active(BallStep *ball, double softness) {
  size_t count = ball->active_count;
  size_t n = ball->scaled.dim;
  ball->held = dense_zeros(ball->held, count, n);
  ball->column = dense_zeros(ball->column, count, 1);
  Points gram = ball->gram = dense_zeros(ball->gram, count, count);

  for (size_t a = 0; a < count; a++) {
    size_t i = ball->active[a];
    double *row = points_row(ball->held, a);
    points_set(ball->held, a, points_row(ball->scaled, i));
    ball->dense->scale(row, n, ball->sides[i]);
    for (size_t b = 0; b <= a; b++)
      *dense_at(gram, b, a) = dense_dot(row, points_row(ball->held, b), n);
    *dense_at(gram, a, a) += i < ball->walls ? RIGID : softness;
    *dense_at(ball->column, a, 0) = overshoot(ball, i, ball->sides[i], ball->target);
  }

  if (!dense_cholesky(ball->dense, gram))
    return false;
  dense_solve_forward(ball->dense, gram, ball->column);
  dense_solve_back(ball->dense, gram, ball->column);
  return true;
}

/* Moves the weights towards `column` until one of them reaches 0. True if that released a plane. */
static bool move_weights(BallStep *ball) {
  double share = 1;
  size_t released = ball->active_count;
  for (size_t a = 0; a < ball->active_count; a++) {
    double now = ball->weights[ball->active[a]];
    double wanted = *dense_at(ball->column, a, 0);
    if (wanted < 0 && now / (now - wanted) < share) {
      share = now / (now - wanted);
      released = a;
    }
  }

  for (size_t a = 0; a < ball->active_count; a++) {
    double *weight = &ball->weights[ball->active[a]];
    *weight += share * (*dense_at(ball->column, a, 0) - *weight);
  }
  if (released == ball->active_count)
    return false;

  ball->sides[ball->active[released]] = 0;
  ball->weights[ball->active[released]] = 0;
  ball->active[released] = ball->active[--ball->active_count];
  return true;
}

/* Makes the most violated plane active. False if there is none. */
static bool hold_worst(BallStep *ball, const double *v) {
  double worst = 1e-12 * length_of(v, ball->scaled.dim);
  double worst_side = 0;
  size_t chosen = 0;
  for (size_t i = 0; i < ball->scaled.count; i++) {
    if (ball->sides[i] != 0)
      continue;
    double height = dense_dot(points_row(ball->scaled, i), v, ball->scaled.dim);
    double above = height - ball->high[i] / ball->norms[i];
    double below = ball->low[i] / ball->norms[i] - height;
    if (above > worst || below > worst) {
      worst = fmax(above, below);
      worst_side = above > below ? 1 : -1;
      chosen = i;
    }
  }
  if (worst_side == 0)
    return false;

  ball->sides[chosen] = worst_side;
  ball->active[ball->active_count++] = chosen;
  return true;
}

static void subtract_held(const BallStep *ball, double *v) {
  ball->dense->accumulate(dense_row(v, ball->scaled.dim), -1,
                          (Entries){ball->column.data, 0, SIMD_WIDTH}, ball->held, 0);
}

/* A far target costs digits, which a second projection from nearby wins back. */
static void refine(BallStep *ball, double *v) {
  for (size_t a = 0; a < ball->active_count; a++) {
    size_t i = ball->active[a];
    *dense_at(ball->column, a, 0) = overshoot(ball, i, ball->sides[i], v);
  }
  dense_solve_forward(ball->dense, ball->gram, ball->column);
  dense_solve_back(ball->dense, ball->gram, ball->column);
  subtract_held(ball, v);
}

/* The nearest point to the target, back in the variables u. Returns its length. */
static double project(BallStep *ball, double softness, double *u) {
  size_t n = ball->scaled.dim;
  memcpy(u, ball->target, n * sizeof *u);
  for (size_t round = 0; round < 4 * n + 20 && solve_active(ball, softness); round++) {
    if (move_weights(ball))
      continue;
    memcpy(u, ball->target, n * sizeof *u);
    subtract_held(ball, u);
    if (softness == RIGID)
      refine(ball, u);
    if (!hold_worst(ball, u))
      break;
  }

  for (size_t k = 0; k < n; k++)
    u[k] *= ball->units[k];
  return length_of(u, n);
}

static void release_all(BallStep *ball) {
  ball->active_count = 0;
  memset(ball->sides, 0, ball->normals.count * sizeof(double));
  memset(ball->weights, 0, ball->normals.count * sizeof(double));
}

/* Moves the limits to where a step well inside the ball can meet them all. */
static void relax_limits(BallStep *ball, double *u) {
  size_t n = ball->normals.dim;
  for (size_t k = 0; k < n; k++) {
    ball->units[k] = 1;
    ball->target[k] = 0;
  }
  if (within_limits(ball, ball->target))
    return;

  scale_normals(ball);
  double softness = 1e-9;
  double length = project(ball, softness, u);
  for (int round = 0; round < 12 && length > 1.1 * LONGEST_NORMAL_STEP; round++) {
    softness = fmax(10 * softness, 1e-4);
    length = project(ball, softness, u);
    if (length < 2 * LONGEST_NORMAL_STEP)
      break;
  }
  if (softness > 1e-9)
    ball->dense->scale(u, n, fmin(1, LONGEST_NORMAL_STEP / length));

  for (size_t i = ball->walls; i < ball->normals.count; i++) {
    double height = dense_dot(points_row(ball->normals, i), u, n);
    ball->low[i] = fmin(ball->low[i], height);
    ball->high[i] = fmax(ball->high[i], height);
  }
  release_all(ball);
}

static double shifted_step(BallStep *ball, const double *gradient, const double *curvatures,
                           double size, double shift, double *u) {
  for (size_t k = 0; k < ball->normals.dim; k++) {
    ball->units[k] = 1 / sqrt(fmax(curvatures[k], 0) / size + shift);
    ball->target[k] = -gradient[k] / size * ball->units[k];
  }
  scale_normals(ball);
  return project(ball, RIGID, u);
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

  release_all(ball);
  relax_limits(ball, u);

  /* A larger shift gives a shorter step. Bisect for one that about fills the ball. */
  double low = LEAST_SHIFT, high = 100;
  double length = shifted_step(ball, gradient, curvatures, size, low, u);
  bool fits = length <= 1;
  for (int round = 0; round < 10 && !fits; round++) {
    double shift = round ? sqrt(low * high) : 0.1;
    length = shifted_step(ball, gradient, curvatures, size, shift, u);
    *(length > 1 ? &low : &high) = shift;
    fits = fabs(length - 1) < 0.1;
  }
  if (length > 1.1)
    ball->dense->scale(u, n, 1 / length);

  for (size_t a = 0; a < ball->active_count; a++) {
    size_t i = ball->active[a];
    ball->multipliers[i] = size * ball->sides[i] * ball->weights[i] / ball->norms[i];
  }
}
