#include "solvers/shared/intercepts.h"

#include <string.h>

/* In the search for an axis's extreme point, the other objectives weigh this much more, unless they
 * are so small that the point counts as on the axis. */
static const double OFF_AXIS_WEIGHT = 1e6, ON_AXIS = 1e-3;

static const double LEAST_INTERCEPT = 1e-6, LEAST_PIVOT = 1e-12;

void intercepts_init(Intercepts *intercepts, Arena *arena, size_t objectives) {
  intercepts->objectives = objectives;
  intercepts->ideal = arena_state(arena, objectives, sizeof(double));
  intercepts->worst = arena_state(arena, objectives, sizeof(double));
  intercepts->units = arena_state(arena, objectives, sizeof(double));
  intercepts->extremes = arena_state(arena, objectives, objectives * sizeof(double));
  intercepts->system = arena_alloc(arena, objectives, (objectives + 1) * sizeof(double));
  arena_keep_indices(arena, &intercepts->lasting, 1, 2);
}

typedef struct {
  double low, high;
} Range;

/* Of one objective's finite values. */
static Range range_of(Outcomes outcomes, const size_t *members, size_t count, size_t objective) {
  Range range = {INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++) {
    double value = outcomes_vector(outcomes, members[i])[objective];
    if (isfinite(value))
      range = (Range){fmin(range.low, value), fmax(range.high, value)};
  }
  return range;
}

static double unit_or(double unit, double fallback) {
  return unit > 0 && isfinite(unit) ? unit : fallback;
}

static void widen(Intercepts *intercepts, Range range, size_t k) {
  if (intercepts->lasting)
    range = (Range){fmin(range.low, intercepts->ideal[k]), fmax(range.high, intercepts->worst[k])};
  else
    intercepts->units[k] = unit_or(range.high - range.low, 1);

  intercepts->ideal[k] = range.low;
  intercepts->worst[k] = range.high;
}

/* The achievement scalarising function: it is least for the axis's extreme point. */
static double achievement(const Intercepts *intercepts, const double *vector, size_t axis) {
  double largest = 0;
  for (size_t k = 0; k < intercepts->objectives; k++) {
    double value = intercepts_normalise(intercepts, vector, k);
    if (!isfinite(value))
      return INFINITY;

    double weighted = k == axis ? value : OFF_AXIS_WEIGHT * value;
    if (value >= ON_AXIS && weighted > largest)
      largest = weighted;
  }
  return largest;
}

static void find_extreme(Intercepts *intercepts, Outcomes outcomes, const size_t *members,
                         size_t count, size_t axis) {
  double *extreme = intercepts->extremes + axis * intercepts->objectives;
  const double *best = intercepts->lasting ? extreme : outcomes_vector(outcomes, members[0]);
  double least = achievement(intercepts, best, axis);
  for (size_t i = 0; i < count; i++) {
    const double *vector = outcomes_vector(outcomes, members[i]);
    double value = achievement(intercepts, vector, axis);
    if (value < least) {
      least = value;
      best = vector;
    }
  }
  memmove(extreme, best, intercepts->objectives * sizeof *extreme);
}

/* One step of Gauss and Jordan's elimination, with partial pivoting. */
static bool eliminate(double *system, size_t size, size_t column) {
  size_t width = size + 1;
  double *own = system + column * width;
  double *pivot = own;
  for (size_t row = column + 1; row < size; row++)
    if (fabs(system[row * width + column]) > fabs(pivot[column]))
      pivot = system + row * width;

  double divisor = pivot[column];
  if (!(fabs(divisor) > LEAST_PIVOT))
    return false;
  for (size_t k = 0; k < width; k++) {
    double scaled = pivot[k] / divisor;
    pivot[k] = own[k];
    own[k] = scaled;
  }

  for (size_t row = 0; row < size; row++) {
    double factor = system[row * width + column];
    for (size_t k = column; row != column && k < width; k++)
      system[row * width + k] -= factor * own[k];
  }
  return true;
}

/* The intercepts, in the units so far. False if the extreme points give no plane that has them. */
static bool cut_axes(const Intercepts *intercepts, double *cuts) {
  size_t size = intercepts->objectives;
  size_t width = size + 1;
  double *system = intercepts->system;
  for (size_t row = 0; row < size; row++) {
    for (size_t k = 0; k < size; k++)
      system[row * width + k] =
          intercepts_normalise(intercepts, intercepts->extremes + row * size, k);
    system[row * width + size] = 1;
  }

  for (size_t column = 0; column < size; column++)
    if (!eliminate(system, size, column))
      return false;

  for (size_t k = 0; k < size; k++) {
    cuts[k] = 1 / system[k * width + size];
    if (!(cuts[k] > LEAST_INTERCEPT))
      return false;
  }
  return true;
}

void intercepts_update(Intercepts *intercepts, Outcomes outcomes, const size_t *members,
                       size_t leading, size_t count) {
  size_t objectives = intercepts->objectives;
  bool feasible = true;
  for (size_t i = 0; i < count; i++)
    feasible &= outcomes.scores[members[i]].violation == 0;
  intercepts->lasting &= feasible;

  for (size_t k = 0; k < objectives; k++)
    widen(intercepts, range_of(outcomes, members, count, k), k);
  for (size_t axis = 0; axis < objectives; axis++)
    find_extreme(intercepts, outcomes, members, leading, axis);
  intercepts->lasting = feasible;

  /* Without a plane the best front's worst value serves, and failing that the worst of all. */
  double cuts[MOST_OBJECTIVES] = {0};
  bool has_plane = cut_axes(intercepts, cuts);
  for (size_t k = 0; k < objectives; k++) {
    double ideal = intercepts->ideal[k];
    double unit = has_plane ? fmin(cuts[k] * intercepts->units[k], intercepts->worst[k] - ideal)
                            : range_of(outcomes, members, leading, k).high - ideal;
    double widest = range_of(outcomes, members, count, k).high - ideal;
    intercepts->units[k] = unit_or(unit > LEAST_INTERCEPT * widest ? unit : widest, 1);
  }
}
