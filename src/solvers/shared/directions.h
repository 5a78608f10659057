/* Reference directions: points spread over the simplex whose coordinates sum to 1.
 *
 * They are Das and Dennis's finest lattice that fits. If that has no point inside the simplex, a
 * second lattice of half the size lies within it, as Deb and Jain advise. Any directions that are
 * still missing go into the widest gaps. */
#ifndef STARLING_SOLVERS_SHARED_DIRECTIONS_H
#define STARLING_SOLVERS_SHARED_DIRECTIONS_H

#include <stddef.h>

/* How many directions the lattices have, if there may be `most`. */
size_t directions_in_lattices(size_t objectives, size_t most);

/* Writes `count` rows of `objectives` numbers, each of length 1. They depend on nothing else. */
void directions_spread(double *directions, size_t count, size_t objectives);

#endif
