#include "core/covariance.h"

#include <math.h>

static double dot(const double *a, const double *b, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

/* A step of Gram and Schmidt's QR, done twice for accuracy. It fills column j of R, and gives
 * the share of the slopes that is left once the earlier variables' are taken out. */
static double orthogonalise(double *q, size_t j, size_t count, double *r, size_t variables) {
  double *own = q + j * count;
  double length = sqrt(dot(own, own, count));
  for (int pass = 0; pass < 2; pass++) {
    for (size_t k = 0; k < j; k++) {
      double shared = dot(q + k * count, own, count);
      r[k * variables + j] += shared;
      for (size_t i = 0; i < count; i++)
        own[i] -= shared * q[k * count + i];
    }
  }

  double left = sqrt(dot(own, own, count));
  r[j * variables + j] = left;
  for (size_t i = 0; i < count; i++)
    own[i] /= left;
  return left / length;
}

static void invert_upper_triangle(const double *r, size_t size, double *inverse) {
  for (size_t column = 0; column < size; column++) {
    for (size_t row = column + 1; row-- > 0;) {
      double sum = row == column;
      for (size_t k = row + 1; k <= column; k++)
        sum -= r[row * size + k] * inverse[k * size + column];
      inverse[row * size + column] = sum / r[row * size + row];
    }
  }
}

Covariance covariance_of_fit(double *jacobian, size_t variables, const double *residuals,
                             size_t count, double accuracy, Arena *arena) {
  double *r = arena_alloc(arena, variables, variables * sizeof *r);
  double *inverse = arena_alloc(arena, variables, variables * sizeof *inverse);
  double *matrix = arena_alloc(arena, variables, variables * sizeof *matrix);
  if (arena->exhausted)
    return (Covariance){.verdict = COVARIANCE_TOO_LARGE};

  double explained = 0;
  for (size_t j = 0; j < variables; j++) {
    if (!(orthogonalise(jacobian, j, count, r, variables) > accuracy))
      return (Covariance){.verdict = COVARIANCE_UNDETERMINED, .variable = j};
    explained += pow(dot(jacobian + j * count, residuals, count), 2);
  }

  double squares = dot(residuals, residuals, count);
  double freedom = (double)(count - variables);
  invert_upper_triangle(r, variables, inverse);
  for (size_t j = 0; j < variables; j++)
    for (size_t k = 0; k < variables; k++)
      matrix[j * variables + k] =
          squares / freedom * dot(inverse + j * variables, inverse + k * variables, variables);

  double distance = squares > 0 ? sqrt(explained / squares * freedom) : 0;
  return (Covariance){.verdict = COVARIANCE_FOUND, .matrix = matrix, .distance = distance};
}
