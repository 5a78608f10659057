#include "solvers/discrete/reals.h"

static const double FIRST_STEP = 0.25, LARGEST_STEP = 0.5;

/* A variable may soon be far from its best again, when a discrete one changes. */
static const double LEAST_STEP = 1e-12;

static const double ADAPTATION_RATE = 0.5, WANTED_SUCCESS = 0.25;

bool reals_init(Reals *reals, const Domain *domain, Arena *arena) {
  *reals = (Reals){.domain = domain};
  reals->coordinates = arena_alloc(arena, domain->dim, sizeof(size_t));
  reals->steps = arena_state(arena, domain->dim, sizeof(double));
  if (arena->exhausted)
    return false;

  for (size_t d = 0; d < domain->dim; d++) {
    if (domain->roles[d] != ROLE_REAL)
      continue;
    reals->steps[reals->count] = FIRST_STEP;
    reals->coordinates[reals->count++] = d;
  }
  return true;
}

/* Now and then a step is long, whatever has been learnt. */
void reals_step(const Reals *reals, Random *random, size_t index, double *x) {
  const Domain *domain = reals->domain;
  size_t d = reals->coordinates[index];
  double size = random_below(random, 8) ? reals->steps[index] : FIRST_STEP;
  double step = size * random_normal(random);
  double moved = x[d] + (step * domain->upper[d] - step * domain->lower[d]); /* no overflow */
  x[d] = fmin(fmax(moved, domain->floor[d]), domain->ceiling[d]);
}

void reals_adapt(Reals *reals, size_t index, bool taken) {
  double step = reals->steps[index] * exp(ADAPTATION_RATE * (taken - WANTED_SUCCESS));
  reals->steps[index] = fmin(fmax(step, LEAST_STEP), LARGEST_STEP);
}
