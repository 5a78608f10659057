/* What probes show of the size at which each variable acts. */
#include "solvers/gradient/differences_parts.h"

#include <float.h>

/* Relative changes that are too near to rounding to give a slope. */
static const double FAINT_IN_F = 10 * DBL_EPSILON, FAINT_IN_RESIDUALS = 1e4 * DBL_EPSILON;
static const double FARTHER = 1e4; /* the least factor on a probe that saw no more than that */

/* Second differences of the residuals, as multiples of the model's rounding: one that shows a
 * curve, and one whose absence shows a line. */
static const double CLEAR_CURVE = 30, CLEAR_LINE = 100;

/* The size of a fit's large variable is at most this many times the change that would remake the
 * residuals. The rest of it is an offset. */
static const double MOST_SWAYS = 1e4;

/* Of the residuals if there are any, and else of f; relative to their size. */
static double change_at(const Differences *differences, const Site *centre, const double *probe) {
  size_t first = differences->slopes.dim;
  double squares = 0;
  for (size_t k = first; k < first + differences->residual_slopes.dim; k++)
    squares += (probe[k] - centre->values[k]) * (probe[k] - centre->values[k]);

  if (differences->residual_slopes.dim)
    return sqrt(squares / centre->values[0]);
  return fabs((probe[0] - centre->values[0]) / centre->values[0]);
}

bool differences_is_faint(const Differences *differences, const Site *centre, const double *probe) {
  double change = change_at(differences, centre, probe);
  return change < (differences->residual_slopes.dim ? FAINT_IN_RESIDUALS : FAINT_IN_F);
}

/* The factor grows too, so that a variable without any effect costs few probes. */
size_t differences_plan_farther(Differences *differences, const Site *centre, size_t *probes) {
  const Domain *domain = differences->domain;
  size_t count = 0;
  for (size_t d = 0; d < domain->dim; d++) {
    double x = centre->x[d];
    double scale = differences_reach(differences, d, x);
    double last = fabs(differences->offsets[2 * d]);
    double step = fmax(last * fmax(FARTHER, last / scale), scale);
    double sign = domain->ceiling[d] - x >= x - domain->floor[d] ? 1 : -1;
    double offset = offset_within(domain, d, x, sign * step);
    if (!differences->faint[d] || fabs(offset) <= 2 * last ||
        domain->ceiling[d] - domain->floor[d] <= 2 * scale)
      continue;

    differences->offsets[2 * d] = offset;
    probes[count++] = 2 * d;
  }
  return count;
}

bool differences_take_farther(Differences *differences, const Site *centre, Points values,
                              size_t probe) {
  size_t d = probe / 2;
  double change = change_at(differences, centre, points_row(values, probe));
  double reach = fabs(differences->offsets[probe]) / change;
  differences->faint[d] = differences_is_faint(differences, centre, points_row(values, probe));
  if (differences->faint[d] || !(reach > VAST * differences_reach(differences, d, centre->x[d])))
    return false;

  differences->reaches[d] = reach;
  differences->least_sizes[d] = INFINITY;
  differences->most_sizes[d] = INFINITY;
  differences->stretches[d] = 1;
  return true;
}

static double length_of_column(const Differences *differences, size_t d) {
  const double *column = points_row(differences->residual_slopes, d);
  return sqrt(dense_dot(column, column, differences->residual_slopes.dim));
}

static void find_shape(Differences *differences, const Site *centre, Points values, size_t d,
                       double length, double model_size) {
  const double *offsets = differences->offsets + 2 * d;
  if (offsets[0] == 0 || offsets[1] == 0 || differences->shapes[d] == SHAPE_CURVED)
    return;

  double squares = 0;
  for (size_t k = differences->slopes.dim; k < values.dim; k++) {
    double first = points_row(values, 2 * d)[k] - centre->values[k];
    double second = points_row(values, 2 * d + 1)[k] - centre->values[k];
    double gap = first - second * offsets[0] / offsets[1];
    squares += gap * gap;
  }

  double change = length * fabs(offsets[0]);
  double rounding = DBL_EPSILON * fmax(model_size, change);
  double usual_curve = change * fabs(offsets[0]) / differences_size(differences, d, centre->x[d]);
  if (sqrt(squares) > CLEAR_CURVE * rounding)
    differences->shapes[d] = SHAPE_CURVED;
  else if (usual_curve > CLEAR_LINE * rounding)
    differences->shapes[d] = SHAPE_LINEAR;
}

/* An offset makes the model seem far larger than the other variables do. Infinite if none does. */
static double size_without_offsets(const Differences *differences, const Site *centre,
                                   double model_size) {
  double size = 0;
  for (size_t d = 0; d < differences->domain->dim; d++) {
    double effect = length_of_column(differences, d) * fabs(centre->x[d]);
    if (effect < model_size / MOST_SWAYS)
      size = fmax(size, effect);
  }
  return size > 0 ? fmax(size, sqrt(centre->score.f)) : INFINITY;
}

/* A step must move the residuals clear of the rounding of the model, whose size shows in them. */
void differences_study_residuals(Differences *differences, const Site *centre, Points values) {
  size_t dim = differences->domain->dim;
  double model_size = sqrt(centre->score.f);
  for (size_t d = 0; d < dim; d++)
    model_size = fmax(model_size, length_of_column(differences, d) * fabs(centre->x[d]));

  double lesser_size = size_without_offsets(differences, centre, model_size);
  for (size_t d = 0; d < dim; d++) {
    double length = length_of_column(differences, d);
    find_shape(differences, centre, values, d, length, model_size);
    differences->least_sizes[d] = LEAST_SIZE * model_size / length;
    differences->most_sizes[d] = MOST_SWAYS * lesser_size / length;
  }
}
