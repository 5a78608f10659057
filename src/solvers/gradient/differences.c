#include "solvers/gradient/differences_parts.h"

#include <float.h>

/* Steps, relative to a variable's size: the square and the cube root of the precision. */
static const double FORWARD_STEP = 1.5e-8, CENTRAL_STEP = 6e-6, SHORTEST_STEP = 1e-10;

/* A large variable may have an offset. At least this share of it is taken to vary, which makes its
 * steps 100 roundings. */
static const double LARGE = 1000, BESIDE_OFFSET = 1e-6;

static const double LONGEST_STEP = 0.1; /* as a share of a variable's scale */

/* Changes in f over a step, as multiples of its noise. */
static const double CLEAR_BEND = 10, CLEAR_RISE = 1e4, LEAST_BEND = 30, MOST_BEND = 1e3;

static const double LEAP = 1e3; /* a rise on one side, beside the change on the other */
static const double LONG_STRETCH = 3, MOST_GROWTH = 100, MOST_SHRINKING = 1e-3;
static const double LONGEST_SHARED_STEP = 1e-3; /* relative to the variable's size */

void differences_init(Differences *differences, Arena *arena, const Domain *domain) {
  differences->domain = domain;
  differences->stretches = arena_state(arena, domain->dim, sizeof(double));
  differences->offsets = arena_state(arena, 2 * domain->dim, sizeof(double));
  differences->bends = arena_state(arena, domain->dim, sizeof(double));
  differences->cliffs = arena_state(arena, domain->dim, sizeof(double));
  differences->least_sizes = arena_state(arena, domain->dim, sizeof(double));
  differences->most_sizes = arena_state(arena, domain->dim, sizeof(double));
  differences->reaches = arena_state(arena, domain->dim, sizeof(double));
  differences->faint = arena_state(arena, domain->dim, 1);
  differences->shapes = arena_state(arena, domain->dim, 1);
  arena_keep_indices(arena, &differences->has_offsets, 1, 2);
  arena_keep(arena, &differences->heard, sizeof differences->heard);
  arena_keep(arena, &differences->noise, sizeof differences->noise);
  arena_keep_indices(arena, &differences->central, 1, 2);
  arena_keep_indices(arena, &differences->has_screen, 1, 2);
}

void differences_reserve(Differences *differences, Arena *arena, size_t conditions,
                         size_t residuals) {
  size_t dim = differences->domain->dim;
  differences->slopes = points_state(arena, dim, 1 + conditions);
  differences->residual_slopes = points_state(arena, dim, residuals);
}

bool differences_are_coarse(const Differences *differences) {
  for (size_t d = 0; d < differences->domain->dim; d++)
    if (differences->domain->roles[d] == ROLE_REAL && !(differences->stretches[d] > LONG_STRETCH))
      return false;
  return differences->central && differences->heard > 0;
}

void differences_reset(Differences *differences) {
  differences->central = 0;
  differences->heard = 0;
  differences->has_offsets = 0;
  for (size_t d = 0; d < differences->domain->dim; d++) {
    differences->stretches[d] = 1;
    differences->least_sizes[d] = 0;
    differences->most_sizes[d] = INFINITY;
    differences->reaches[d] = 0;
  }
}

double differences_scale(const Domain *domain, size_t d, double x) {
  if (domain->roles[d] != ROLE_REAL)
    return 0;

  double width = fmin(domain->upper[d] - domain->lower[d], DBL_MAX);
  double size = fmax(fabs(x), 1);
  double outside = fmax(domain->lower[d] - x, x - domain->upper[d]);
  return width > VAST * size ? 2 * size : fmax(width, outside);
}

double differences_reach(const Differences *differences, size_t d, double x) {
  double scale = differences_scale(differences->domain, d, x);
  return scale > 0 ? fmax(scale, differences->reaches[d]) : 0;
}

bool differences_may_have_offsets(const Differences *differences, const Site *centre) {
  for (size_t d = 0; d < differences->domain->dim; d++)
    if (differences->domain->roles[d] == ROLE_REAL && fabs(centre->x[d]) > LARGE)
      return true;
  return false;
}

/* A variable whose range is narrow beside its value varies on the scale of that range. One that
 * is small beside its range may merely be passing 0; only residuals tell if it acts at that size.
 */
double differences_size(const Differences *differences, size_t d, double x) {
  double scale = differences_reach(differences, d, x);
  double least = LEAST_SIZE * scale;
  if (differences->residual_slopes.dim && x != 0)
    least = fmin(least, differences->least_sizes[d]);

  double size = fmax(fmin(fabs(x), sqrt(fabs(x)) * sqrt(scale)), least);
  if (fabs(x) <= LARGE)
    return size;

  double most = differences->has_offsets ? 1 : differences->most_sizes[d];
  return fmin(size, fmax(most, BESIDE_OFFSET * fabs(x)));
}

double differences_forward_step(const Differences *differences, size_t d, double x) {
  return FORWARD_STEP * differences_size(differences, d, x);
}

static double step_of(const Differences *differences, size_t d, double x) {
  if (!differences->central)
    return differences_forward_step(differences, d, x);
  return CENTRAL_STEP * differences->stretches[d] * differences_size(differences, d, x);
}

bool differences_were_too_long(const Differences *differences, const Site *centre) {
  for (size_t d = 0; !differences->central && d < differences->domain->dim; d++) {
    double step = differences_forward_step(differences, d, centre->x[d]);
    if (fabs(centre->x[d]) > LARGE && fabs(differences->offsets[2 * d]) > VAST * step)
      return true;
  }
  return false;
}

/* At a wall, central differences take two steps to the one side. */
static void set_offsets(Differences *differences, size_t d, double x) {
  const Domain *domain = differences->domain;
  double below = x - domain->floor[d];
  double above = domain->ceiling[d] - x;
  double step = fmin(step_of(differences, d, x), fmax(below, above) / 2);
  double first = above >= 2 * step ? step : -step;
  double second = fmin(below, above) >= step ? -first : 2 * first;

  double *offsets = differences->offsets + 2 * d;
  offsets[0] = offset_within(domain, d, x, first);
  offsets[1] = differences->central ? offset_within(domain, d, x, second) : 0;
}

size_t differences_plan(Differences *differences, const Site *centre, size_t *probes) {
  size_t count = 0;
  for (size_t d = 0; d < differences->domain->dim; d++) {
    set_offsets(differences, d, centre->x[d]);
    for (size_t probe = 2 * d; probe < 2 * d + 2; probe++)
      if (differences->offsets[probe] != 0)
        probes[count++] = probe;
  }
  return count;
}

size_t differences_plan_again(Differences *differences, const Site *centre, Points values,
                              size_t *probes) {
  size_t count = 0;
  for (size_t d = 0; isfinite(centre->score.f) && d < differences->domain->dim; d++) {
    double *offsets = differences->offsets + 2 * d;
    if (offsets[0] == 0 || offsets[1] != 0 || isfinite(points_row(values, 2 * d)[0]))
      continue;

    offsets[1] = offset_within(differences->domain, d, centre->x[d], -offsets[0]);
    if (offsets[1] != 0)
      probes[count++] = 2 * d + 1;
  }
  return count;
}

void differences_listen(const Differences *differences, const Site *centre, size_t index,
                        double *x) {
  const Domain *domain = differences->domain;
  for (size_t d = 0; d < domain->dim; d++) {
    double from = centre->x[d];
    double step = differences_forward_step(differences, d, from);
    double sign = domain->ceiling[d] - from > from - domain->floor[d] ? 1 : -1;
    x[d] = from + offset_within(domain, d, from, sign * step * (double)(index + 1));
  }
}

/* The slope at 0 of the parabola through the centre and both probes, or what is left of that. */
static double slope_of(const double *offsets, double centre, double first, double second) {
  double towards_first = (first - centre) / offsets[0];
  double towards_second = offsets[1] != 0 ? (second - centre) / offsets[1] : NAN;
  if (!isfinite(towards_second) || offsets[0] == offsets[1])
    return isfinite(towards_first) ? towards_first : 0;
  if (!isfinite(towards_first))
    return towards_second;
  return towards_first + (towards_first - towards_second) * offsets[0] / (offsets[1] - offsets[0]);
}

static void find_slopes(const Differences *differences, const Site *centre, Points values,
                        size_t first, Points slopes) {
  for (size_t d = 0; d < slopes.count; d++) {
    const double *one = points_row(values, 2 * d) + first;
    const double *other = points_row(values, 2 * d + 1) + first;
    double *row = points_row(slopes, d);
    for (size_t k = 0; k < slopes.dim; k++)
      row[k] = slope_of(differences->offsets + 2 * d, centre->values[first + k], one[k], other[k]);
  }
}

/* An infinite f may be a screen's refusal, and the conditions then say where the edge is. */
static bool is_over_cliff(const Differences *differences, const Site *centre, const double *probe,
                          const double *opposite) {
  double rise = probe[0] - centre->values[0];
  if (!isfinite(probe[0]))
    return isfinite(opposite[0]) && (isnan(probe[0]) || !differences->has_screen);
  return rise > LEAP * (fabs(opposite[0] - centre->values[0]) + differences->noise);
}

/* The slope of f is then that on the near side. */
static void find_cliff(Differences *differences, const Site *centre, Points values, size_t d) {
  const double *offsets = differences->offsets + 2 * d;
  differences->cliffs[d] = 0;
  for (size_t side = 0; offsets[0] * offsets[1] < 0 && side < 2; side++) {
    const double *opposite = points_row(values, 2 * d + 1 - side);
    if (is_over_cliff(differences, centre, points_row(values, 2 * d + side), opposite)) {
      differences->cliffs[d] = offsets[side];
      *dense_at(differences->slopes, d, 0) = (opposite[0] - centre->values[0]) / offsets[1 - side];
    }
  }
}

static double bend_of(const Differences *differences, const Site *centre, Points values, size_t d) {
  const double *offsets = differences->offsets + 2 * d;
  double towards_first = (points_row(values, 2 * d)[0] - centre->values[0]) / offsets[0];
  double towards_second = (points_row(values, 2 * d + 1)[0] - centre->values[0]) / offsets[1];
  double bend = 2 * (towards_first - towards_second) / (offsets[0] - offsets[1]);
  return isfinite(bend) ? bend : 0;
}

static bool moves_a_condition(const Differences *differences, size_t d) {
  const double *row = points_row(differences->slopes, d);
  for (size_t k = 1; k < differences->slopes.dim; k++)
    if (row[k] != 0)
      return true;
  return false;
}

static double shortest_step(double x, double scale) {
  double share = fabs(x) > LARGE ? FORWARD_STEP * BESIDE_OFFSET : SHORTEST_STEP;
  return fmax(share * fabs(x), SHORTEST_STEP * SHORTEST_STEP * scale);
}

/* A central step should bend f well clear of its noise, and no more. Returns its factor. The
 * conditions have no say, so a step that they share may change only a little. */
static double fit_step(Differences *differences, const Site *centre, Points values, size_t d) {
  double x = centre->x[d];
  double size = differences_size(differences, d, x);
  double scale = differences_reach(differences, d, x);
  double step = fabs(differences->offsets[2 * d]);
  bool is_shared = moves_a_condition(differences, d);

  double bend = bend_of(differences, centre, values, d);
  double bending = fabs(bend) * step * step / differences->noise;
  double rising = fabs(*dense_at(differences->slopes, d, 0)) * step / differences->noise;
  double balanced = cbrt(fabs(bend) * size * size / differences->noise);
  double wanted = bending > CLEAR_BEND ? fmin(fmax(balanced, LEAST_BEND), MOST_BEND) : MOST_BEND;
  double factor = sqrt(wanted / fmax(bending, 1));
  differences->bends[d] = bending > CLEAR_BEND && differences->cliffs[d] == 0 ? bend : 0;

  if (factor < 1 / LONG_STRETCH) {
    double shortest = is_shared ? FORWARD_STEP * size : shortest_step(x, scale);
    return fmin(fmax(fmax(factor, MOST_SHRINKING), shortest / step), 1);
  }
  if (factor < LONG_STRETCH || rising > CLEAR_RISE)
    return 1;

  bool is_noisy = differences->heard > CLEAR_RISE * DBL_EPSILON * fabs(centre->score.f);
  double longest = !is_shared ? LONGEST_STEP * scale : is_noisy ? LONGEST_SHARED_STEP * size : 0;
  return fmax(fmin(fmin(factor, MOST_GROWTH), longest / step), 1);
}

bool differences_take(Differences *differences, const Site *centre, Points values) {
  size_t dim = differences->domain->dim;
  find_slopes(differences, centre, values, 0, differences->slopes);
  find_slopes(differences, centre, values, differences->slopes.dim, differences->residual_slopes);

  for (size_t d = 0; d < dim; d++) {
    find_cliff(differences, centre, values, d);
    differences->faint[d] = differences->offsets[2 * d] != 0 &&
                            !moves_a_condition(differences, d) &&
                            differences_is_faint(differences, centre, points_row(values, 2 * d));
  }

  double size = fabs(centre->score.f);
  for (size_t d = 0; d < dim; d++)
    size += fabs(*dense_at(differences->slopes, d, 0) * centre->x[d]);
  differences->noise = fmax(fmax(DBL_EPSILON * size, differences->heard), DBL_MIN);

  bool was_misfit = false;
  for (size_t d = 0; d < dim; d++) {
    differences->bends[d] = 0;
    if (!differences->central || differences->offsets[2 * d + 1] == 0)
      continue;

    double factor = fit_step(differences, centre, values, d);
    differences->stretches[d] *= factor;
    was_misfit |= factor > 10 || factor < 0.01;
  }

  if (differences->residual_slopes.dim)
    differences_study_residuals(differences, centre, values);
  return was_misfit;
}
