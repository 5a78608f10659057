#include "core/space.h"

#include <float.h>

bool space_init(Space *space, Store *store, const Bounds *bounds, SimdTarget target) {
  Domain *domain = &space->domain;
  space->dim = bounds->dim;
  space->kernels = SIMD_PICK(space_kernels, target);
  space->free_variables = store_alloc(store, bounds->dim, sizeof(size_t));
  space->fixed_point = points_alloc(store, 1, bounds->dim).data;
  domain->lower = points_alloc(store, 1, bounds->dim).data;
  domain->upper = points_alloc(store, 1, bounds->dim).data;
  if (store->exhausted)
    return false;

  size_t count = 0;
  for (size_t d = 0; d < bounds->dim; d++) {
    space->fixed_point[d] = bounds->lower[d];
    if (bounds->lower[d] < bounds->upper[d]) {
      domain->lower[count] = bounds->lower[d];
      domain->upper[count] = bounds->upper[d];
      space->free_variables[count++] = d;
    }
  }
  space->free_count = count;
  domain->machine_keys = bounds->machine_keys;
  /* With every variable fixed, the solver searches one that stands for nothing. */
  domain->dim = count ? count : 1;
  if (count == 0) {
    domain->lower[0] = -FLT_MAX;
    domain->upper[0] = FLT_MAX;
  }
  return true;
}

void space_expand(const Space *space, Points free_points, Points full) {
  const Domain *domain = &space->domain;
  if (space->free_count == space->dim) {
    space->kernels->confine(free_points, full, domain->lower, domain->upper);
    return;
  }
  for (size_t i = 0; i < free_points.count; i++) {
    Points point = points_slice(free_points, i, 1);
    space->kernels->confine(point, point, domain->lower, domain->upper);
    points_set(full, i, space->fixed_point);
    space_scatter(space, point.data, points_row(full, i));
  }
}

void space_scatter(const Space *space, const double *free_point, double *full) {
  for (size_t k = 0; k < space->free_count; k++)
    full[space->free_variables[k]] = free_point[k];
}

void space_project(const Space *space, const double *full, double *free_point) {
  for (size_t k = 0; k < space->free_count; k++)
    free_point[k] = full[space->free_variables[k]];
}

bool domain_contains(const Domain *domain, const double *x) {
  bool inside = true;
  for (size_t d = 0; d < domain->dim; d++)
    inside &= x[d] >= domain->lower[d] && x[d] <= domain->upper[d];
  return inside;
}

void domain_sample(const Domain *domain, Random *random, Points points) {
  for (size_t i = 0; i < points.count; i++)
    for (size_t d = 0; d < domain->dim; d++)
      points_row(points, i)[d] = random_between(random, domain->lower[d], domain->upper[d]);
}
