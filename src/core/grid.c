#include "core/grid.h"

static bool is_permuted(const Space *space, size_t k) {
  return space->kinds[space->free_variables[k]] & VARIABLE_PERMUTED;
}

/* Of the k-th free variable; for a permutation, its items. */
static double value_count(const Space *space, size_t k) {
  size_t d = space->free_variables[k];
  if (space->kinds[d] & VARIABLE_STEPPED)
    return space->domain.ceiling[k] - space->domain.floor[k];
  return space->kinds[d] & VARIABLE_WHOLE ? space->upper[d] - space->lower[d] + 1 : INFINITY;
}

/* How many free variables belong together, from the k-th on. */
static size_t span_of(const Space *space, size_t k) {
  return is_permuted(space, k) ? domain_count(&space->domain, k) : 1;
}

bool grid_applies(const Space *space) {
  for (size_t d = 0; d < space->dim; d++)
    if (!space_is_real(space, d))
      return true;
  return false;
}

double grid_size(const Space *space) {
  double size = 1;
  for (size_t k = 0; k < space->free_count; k += span_of(space, k))
    for (size_t placed = 0; placed < span_of(space, k); placed++)
      size *= value_count(space, k) - (double)placed;
  return size;
}

static uint64_t take_digit(uint64_t *number, uint64_t base) {
  uint64_t digit = *number % base;
  *number /= base;
  return digit;
}

static void swap(double *a, double *b) {
  double first = *a;
  *a = *b;
  *b = first;
}

/* A shuffle whose draws are the digits. */
static void take_order(uint64_t *number, size_t count, double *order) {
  for (size_t place = 0; place < count; place++)
    order[place] = (double)place + 1;
  for (size_t place = 0; place < count; place++)
    swap(&order[place], &order[place + take_digit(number, count - place)]);
}

static double take_value(const Space *space, size_t k, uint64_t *number) {
  size_t d = space->free_variables[k];
  double digit = (double)take_digit(number, (uint64_t)value_count(space, k));
  if (space->kinds[d] & VARIABLE_STEPPED)
    return space_value(space, k, space->domain.floor[k] + 0.5 + digit);
  return space->lower[d] + digit;
}

void grid_point(const Space *space, uint64_t number, double *x) {
  memcpy(x, space->lower, space->dim * sizeof *x);
  for (size_t k = 0; k < space->free_count; k += span_of(space, k)) {
    size_t d = space->free_variables[k];
    if (is_permuted(space, k))
      take_order(&number, span_of(space, k), x + d);
    else
      x[d] = take_value(space, k, &number);
  }
}

static void swap_with_another(const Space *space, Random *random, size_t k, double *x) {
  size_t first = 0;
  while (first + span_of(space, first) <= k)
    first += span_of(space, first);

  size_t other = first + random_below(random, span_of(space, first));
  swap(&x[space->free_variables[k]], &x[space->free_variables[other]]);
}

void grid_wander(const Space *space, Random *random, double *x) {
  if (space->free_count == 0)
    return;

  const Domain *domain = &space->domain;
  size_t k = random_below(random, space->free_count);
  if (is_permuted(space, k)) {
    swap_with_another(space, random, k, x);
    return;
  }

  double coordinate = random_between(random, domain->lower[k], domain->upper[k]);
  x[space->free_variables[k]] = space_value(space, k, coordinate);
}
