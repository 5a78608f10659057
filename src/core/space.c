#include "core/space.h"

#include <float.h>

/* The coordinate of the k-th free variable's value, or of one some of its steps further on. */
static double on_scale(const Space *space, size_t k, double value, double further) {
  unsigned kind = space->kinds[space->free_variables[k]];
  if (kind & VARIABLE_STEPPED)
    return round(domain_coordinate(&space->domain, k, value)) + further;

  double moved = further == 0 ? value : value + further; /* -0 stays */
  return kind & VARIABLE_LOGARITHMIC ? log(moved) : moved;
}

static Role role_of(const Space *space, size_t d, double width) {
  unsigned kind = space->kinds[d];
  if (space_is_real(space, d))
    return ROLE_REAL;
  if (kind & VARIABLE_PERMUTED)
    return ROLE_KEY;
  if (width == 2 && !(kind & VARIABLE_LOGARITHMIC))
    return ROLE_BINARY;
  return kind & VARIABLE_CHOICE ? ROLE_CHOICE : ROLE_WHOLE;
}

/* A window that rounding has closed gives way to the whole range. */
static void open_window(Domain *domain, size_t k, double low, double high) {
  low = fmax(low, domain->floor[k]);
  high = fmin(high, domain->ceiling[k]);
  domain->lower[k] = low < high ? low : domain->floor[k];
  domain->upper[k] = low < high ? high : domain->ceiling[k];
  domain->open |= domain->lower[k] > domain->floor[k] || domain->upper[k] < domain->ceiling[k];
}

/* Each whole number gets the stretch that rounds to it, the two ends included. */
static void add_free_variable(Space *space, const Bounds *bounds, size_t d) {
  Domain *domain = &space->domain;
  unsigned kind = space->kinds[d];
  size_t k = space->free_count++;
  double margin = space_is_real(space, d) ? 0 : 0.5;
  double low = bounds->near_lower ? bounds->near_lower[d] : space->lower[d];
  double high = bounds->near_upper ? bounds->near_upper[d] : space->upper[d];

  space->free_variables[k] = d;
  if (bounds->steps)
    memcpy(&domain->steps[k], bounds->steps + 3 * d, sizeof(Steps));
  domain->floor[k] = on_scale(space, k, space->lower[d], -margin);
  domain->ceiling[k] = on_scale(space, k, space->upper[d], margin);
  open_window(domain, k, on_scale(space, k, low, -margin), on_scale(space, k, high, margin));
  domain->logarithmic[k] =
      bounds->logarithmic ? bounds->logarithmic[d] != 0 : (kind & VARIABLE_LOGARITHMIC) != 0;
  domain->roles[k] = bounds->roles ? (Role)bounds->roles[d]
                                   : role_of(space, d, domain->ceiling[k] - domain->floor[k]);

  if (!space_is_real(space, d))
    domain->spacings[k] = 1 - domain_share(domain, k, on_scale(space, k, high, -margin));
  else if (bounds->spacings)
    domain->spacings[k] = bounds->spacings[d];
}

static bool copy_items(Domain *domain, Arena *arena, const Bounds *bounds) {
  size_t count = bounds->choice_keys;
  domain->choice_keys = count;
  if (count == 0)
    return true;

  domain->item_groups = arena_alloc(arena, count, sizeof(double));
  domain->alternatives = arena_alloc(arena, count, sizeof(double));
  if (arena->exhausted)
    return false;

  memcpy(domain->item_groups, bounds->item_groups, count * sizeof(double));
  memcpy(domain->alternatives, bounds->alternatives, count * sizeof(double));
  return true;
}

bool space_init(Space *space, Arena *arena, const Bounds *bounds, SimdTarget target) {
  Domain *domain = &space->domain;
  space->dim = bounds->dim;
  space->kernels = SIMD_PICK(space_kernels, target);
  space->free_variables = arena_alloc(arena, bounds->dim, sizeof(size_t));
  space->lower = arena_alloc(arena, bounds->dim, sizeof(double));
  space->upper = arena_alloc(arena, bounds->dim, sizeof(double));
  space->kinds = arena_alloc(arena, bounds->dim, 1);
  domain->lower = points_alloc(arena, 1, bounds->dim).data;
  domain->upper = points_alloc(arena, 1, bounds->dim).data;
  domain->floor = points_alloc(arena, 1, bounds->dim).data;
  domain->ceiling = points_alloc(arena, 1, bounds->dim).data;
  domain->spacings = arena_alloc(arena, bounds->dim, sizeof(double));
  domain->logarithmic = arena_alloc(arena, bounds->dim, sizeof(bool));
  domain->roles = arena_alloc(arena, bounds->dim, sizeof(Role));
  space->sorted = bounds->kinds ? arena_alloc(arena, bounds->dim, sizeof(KeyedItem)) : NULL;
  domain->steps = arena_alloc(arena, bounds->dim, sizeof(Steps));
  if (arena->exhausted)
    return false;

  for (size_t d = 0; d < bounds->dim; d++) {
    space->lower[d] = bounds->lower[d];
    space->upper[d] = bounds->upper[d];
    space->kinds[d] = bounds->kinds ? (unsigned char)bounds->kinds[d] : 0;
    if (bounds->lower[d] < bounds->upper[d])
      add_free_variable(space, bounds, d);
  }
  size_t count = space->free_count;
  space->plain = count == space->dim && !bounds->kinds;
  /* With every variable fixed, the solver searches one that stands for nothing. */
  domain->dim = count ? count : 1;
  if (count == 0) {
    domain->floor[0] = domain->lower[0] = -FLT_MAX;
    domain->ceiling[0] = domain->upper[0] = FLT_MAX;
  }
  if (domain->open)
    domain_keep_window(domain, arena);
  return copy_items(domain, arena, bounds);
}

void space_expand(const Space *space, Points free_points, Points full) {
  const Domain *domain = &space->domain;
  if (space->plain) {
    space->kernels->confine(free_points, full, domain->floor, domain->ceiling);
    return;
  }
  for (size_t i = 0; i < free_points.count; i++)
    space_complete(space, points_row(free_points, i), points_row(full, i));
}

/* The last step ends exactly at the bound, also if steps such as pi / 6 do not add up to it. */
static double stepped_value(const Space *space, size_t k, double coordinate) {
  size_t d = space->free_variables[k];
  Steps steps = space->domain.steps[k];
  double count = floor(coordinate + 0.5);
  if (count + 1 > space->domain.ceiling[k])
    return space->upper[d];
  return (steps.origin + count * steps.stride) / steps.divisor;
}

double space_value(const Space *space, size_t k, double coordinate) {
  size_t d = space->free_variables[k];
  if (!(coordinate > space->domain.floor[k]))
    return space->lower[d];
  if (coordinate >= space->domain.ceiling[k])
    return space->upper[d];

  double value = space->kinds[d] & VARIABLE_LOGARITHMIC ? exp(coordinate) : coordinate;
  if (space->kinds[d] & VARIABLE_STEPPED)
    value = stepped_value(space, k, coordinate);
  else if (space->kinds[d] & VARIABLE_WHOLE)
    value = floor(value + 0.5);
  return value < space->lower[d]   ? space->lower[d]
         : value > space->upper[d] ? space->upper[d]
                                   : value;
}

/* Both return the number of items. */
static size_t complete_order(const Space *space, size_t k, const double *keys, double *order) {
  size_t count = domain_count(&space->domain, k);
  keys_sort(keys, count, space->sorted);
  for (size_t place = 0; place < count; place++)
    order[place] = (double)space->sorted[place].item + 1;
  return count;
}

static size_t project_order(const Space *space, size_t k, const double *order, double *keys) {
  size_t count = domain_count(&space->domain, k);
  for (size_t place = 0; place < count; place++)
    if (order[place] >= 1 && order[place] <= (double)count)
      keys[(size_t)order[place] - 1] = (double)place + 1;
  return count;
}

void space_complete(const Space *space, const double *free_point, double *full) {
  memcpy(full, space->lower, space->dim * sizeof *full);
  for (size_t k = 0; k < space->free_count;) {
    size_t d = space->free_variables[k];
    if (space->kinds[d] & VARIABLE_PERMUTED) {
      k += complete_order(space, k, free_point + k, full + d);
    } else {
      full[d] = space_value(space, k, free_point[k]);
      k++;
    }
  }
}

void space_project(const Space *space, const double *full, double *free_point) {
  for (size_t k = 0; k < space->free_count;) {
    size_t d = space->free_variables[k];
    if (space->kinds[d] & VARIABLE_PERMUTED) {
      k += project_order(space, k, full + d, free_point + k);
    } else {
      free_point[k] = on_scale(space, k, full[d], 0);
      k++;
    }
  }
}

bool solver_contains(const SolverContext *context, Points points) {
  const Domain *domain = &context->domain;
  return SIMD_PICK(space_kernels, context->target)->contains(points, domain->lower, domain->upper);
}

void domain_sample(const Domain *domain, Random *random, Points points) {
  for (size_t i = 0; i < points.count; i++)
    for (size_t d = 0; d < domain->dim; d++)
      points_row(points, i)[d] = random_between(random, domain->lower[d], domain->upper[d]);
}
