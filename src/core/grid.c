#include "core/grid.h"

static double value_count(const Space *space, size_t d) {
  return space->kinds[d] & VARIABLE_WHOLE ? space->upper[d] - space->lower[d] + 1 : INFINITY;
}

bool grid_applies(const Space *space) {
  for (size_t d = 0; d < space->dim; d++)
    if (space->kinds[d] & VARIABLE_WHOLE)
      return true;
  return false;
}

double grid_size(const Space *space) {
  double size = 1;
  for (size_t k = 0; k < space->free_count; k++)
    size *= value_count(space, space->free_variables[k]);
  return size;
}

void grid_point(const Space *space, uint64_t number, double *x) {
  memcpy(x, space->lower, space->dim * sizeof *x);
  for (size_t k = 0; k < space->free_count; k++) {
    size_t d = space->free_variables[k];
    uint64_t count = (uint64_t)value_count(space, d);
    x[d] += (double)(number % count);
    number /= count;
  }
}

void grid_wander(const Space *space, Random *random, double *x) {
  if (space->free_count == 0)
    return;

  const Domain *domain = &space->domain;
  size_t k = random_below(random, space->free_count);
  double coordinate = random_between(random, domain->lower[k], domain->upper[k]);
  x[space->free_variables[k]] = space_value(space, k, coordinate);
}
