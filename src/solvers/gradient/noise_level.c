#include "solvers/gradient/noise_level.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { BENDS = NOISE_SAMPLES - 2, MOST_DIGITS = 12 };

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_of(double bends[BENDS]) {
  qsort(bends, BENDS, sizeof *bends, by_value);
  return bends[BENDS / 2];
}

/* Medians, because one jump or kink is no noise. */
static double scatter(const double *values) {
  double bends[BENDS];
  for (int k = 0; k < BENDS; k++)
    bends[k] = (values[k + 2] - values[k + 1]) - (values[k + 1] - values[k]);

  double usual = median_of(bends);
  for (int k = 0; k < BENDS; k++)
    bends[k] = fabs(bends[k] - usual);
  return median_of(bends);
}

/* A program may print few digits, or compute in single precision. */
static double last_digit(double value) {
  double size = fabs(value);
  if (size < FLT_MIN || size > FLT_MAX)
    return 0;

  double leading = floor(log10(size));
  for (int digits = 0; digits < MOST_DIGITS; digits++) {
    double unit = pow(10, leading - digits);
    if (fabs(size / unit - round(size / unit)) < 4 * DBL_EPSILON * size / unit)
      return unit;
  }
  return (double)(float)size == size ? FLT_EPSILON * size : 0;
}

double noise_level(const double values[NOISE_SAMPLES]) {
  double unit = INFINITY;
  for (int k = 0; k < NOISE_SAMPLES; k++) {
    if (!(fabs(values[k]) < DBL_MAX / 8))
      return 0;
    unit = fmin(unit, last_digit(values[k]));
  }
  return fmax(scatter(values), unit / 4);
}
