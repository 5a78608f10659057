/* Crossover and mutation of binaries, choices and permutations, for a genetic algorithm. Their
 * values have no order, so blending coordinates would mean nothing. */
#ifndef STARLING_SOLVERS_SHARED_DISCRETE_VARIATION_H
#define STARLING_SOLVERS_SHARED_DISCRETE_VARIATION_H

#include "core/domain.h"
#include "core/keys.h"

typedef struct {
  const Domain *domain;
  bool applies;                   /* the domain has such variables */
  KeyedItem *order, *other_order; /* scratch */
} DiscreteVariation;

static inline bool role_is_unordered(Role role) { return role != ROLE_REAL && role != ROLE_WHOLE; }

void discrete_variation_init(DiscreteVariation *variation, const Domain *domain, Arena *arena);

/* Writes those variables of the child, and leaves the others. `mate` is NULL for no crossover, and
 * `mutation` is the chance for each coordinate. */
void discrete_breed(const DiscreteVariation *variation, Random *random, const double *parent,
                    const double *mate, double mutation, double *child);

/* Changes the variable that has this coordinate, which must be one of them. */
void discrete_mutate(const DiscreteVariation *variation, Random *random, size_t d, double *x);

#endif
