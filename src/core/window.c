/* Where the bounds are missing or very wide, a solver searches a window, which grows as needed. */
#include "core/domain.h"

static const double EDGE = 0.1; /* as a share of the width */
static const double GROWTH = 2; /* in widths */

/* Returns the new edge, or else the value. */
static double follow_coordinate(Domain *domain, size_t d, double value) {
  double width = domain->upper[d] - domain->lower[d];
  bool falls = domain->lower[d] > domain->floor[d] && value < domain->lower[d] + EDGE * width;
  bool rises = domain->upper[d] < domain->ceiling[d] && value > domain->upper[d] - EDGE * width;
  if (!falls && !rises)
    return value;

  if (falls)
    domain->lower[d] = fmax(fmin(value, domain->lower[d]) - GROWTH * width, domain->floor[d]);
  else
    domain->upper[d] = fmin(fmax(value, domain->upper[d]) + GROWTH * width, domain->ceiling[d]);
  domain->spacings[d] *= width / (domain->upper[d] - domain->lower[d]);
  return falls ? domain->lower[d] : domain->upper[d];
}

bool domain_follow(Domain *domain, double *x) {
  bool has_grown = false;
  for (size_t d = 0; d < domain->dim; d++) {
    double edge = follow_coordinate(domain, d, x[d]);
    has_grown |= edge != x[d];
    x[d] = edge;
  }
  return has_grown;
}

static bool lies_within_walls(const void *subject) {
  const Domain *domain = subject;
  for (size_t d = 0; d < domain->dim; d++) {
    bool inside = domain->lower[d] >= domain->floor[d] && domain->upper[d] <= domain->ceiling[d];
    bool spaced = domain->spacings[d] >= 0 && domain->spacings[d] <= 1;
    if (!(inside && spaced && domain->lower[d] <= domain->upper[d]))
      return false;
  }
  return true;
}

void domain_keep_window(Domain *domain, Arena *arena) {
  size_t bytes = domain->dim * sizeof(double);
  arena_keep(arena, domain->lower, bytes);
  arena_keep(arena, domain->upper, bytes);
  arena_keep(arena, domain->spacings, bytes);
  arena_require(arena, lies_within_walls, domain);
}

void domain_cover(Domain *domain, const double *x) {
  for (size_t d = 0; d < domain->dim; d++)
    if (x[d] < domain->lower[d] || x[d] > domain->upper[d])
      follow_coordinate(domain, d, x[d]);
}
