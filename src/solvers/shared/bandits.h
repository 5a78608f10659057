/* Binaries and choices under noise, by Thompson sampling. Each value of each such variable keeps
 * the mean rank of the samples that had it, so no value is ever given up for good, and their order
 * in the list does not matter. Old ranks fade, as the other variables change meanwhile. */
#ifndef STARLING_SOLVERS_SHARED_BANDITS_H
#define STARLING_SOLVERS_SHARED_BANDITS_H

#include "core/domain.h"

typedef struct {
  double ranks, count; /* the ranks run from -1/2, the best, to 1/2 */
} Arm;

typedef struct {
  const Domain *domain;
  Arm *arms; /* those of one variable after another */
  size_t arm_count;
  double samples;
} Bandits;

void bandits_init(Bandits *bandits, Arena *arena, const Domain *domain);

/* These two set the point's binaries and choices, and leave the rest. */
void bandits_draw(const Bandits *bandits, Random *random, double *x);
void bandits_recommend(const Bandits *bandits, double *x);

/* `ranking` lists the points, best first. */
void bandits_learn(Bandits *bandits, Points x, const size_t *ranking);

/* Gives the values of a good point a head start. */
void bandits_favour(Bandits *bandits, const double *x);

#endif
