/* The real variables beside discrete ones. Each moves alone, by normal steps whose size adapts. */
#ifndef STARLING_SOLVERS_DISCRETE_REALS_H
#define STARLING_SOLVERS_DISCRETE_REALS_H

#include "core/domain.h"

typedef struct {
  const Domain *domain;
  size_t count;
  size_t *coordinates;
  double *steps; /* as shares of their ranges */
} Reals;

/* False if memory ran out. */
bool reals_init(Reals *reals, const Domain *domain, Arena *arena);

void reals_step(const Reals *reals, Random *random, size_t index, double *x);
void reals_adapt(Reals *reals, size_t index, bool taken);

#endif
