/* Points from which a fit may start again, by what its Jacobian has shown. Variables in which the
 * residuals are linear are left alone, as a descent's first step solves for them. */
#ifndef STARLING_SOLVERS_GRADIENT_FIT_STARTS_H
#define STARLING_SOLVERS_GRADIENT_FIT_STARTS_H

#include "solvers/gradient/differences.h"

/* A point, and what is known of each variable there. */
typedef struct {
  double *x;
  double *rank; /* the less, the better to start from; infinite until there is a point */
  const unsigned char *shapes;
  unsigned char *loose; /* whether it has no effect, or none of its own */
  double *sways;        /* the change that moves the residuals by their own length; 0 if unknown */
} Clues;

Clues clues_state(Arena *arena, size_t dim, const unsigned char *shapes);

size_t clues_count_loose(Clues clues, size_t dim); /* of the variables that are not linear */

/* Copies clues that rank better. A point with loose variables has to be much lower for that, as
 * one at the end of an endless valley says little of where the answer is. */
void clues_offer(Clues kept, Clues offered, double f, size_t dim);

/* Both make a start from the clues' point, if they can. The first shifts or rescales a few
 * variables. The second draws the loose ones anew. */
bool fit_starts_vary(const Domain *domain, Random *random, Clues clues, double *x);
bool fit_starts_revive(const Domain *domain, Random *random, Clues clues, double *x);

#endif
