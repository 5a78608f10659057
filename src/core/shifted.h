/* Thinning that keeps a front converged. With many objectives almost no point dominates another,
 * and a measure of crowding alone favours far-off points that are best by a hair in something.
 *
 * The shifted distance from p to q counts only the objectives in which q is worse, so it is what
 * one loses by having q in the place of p. It is the distance of IGD+.
 *
 *   d(p, q)^2 = the sum over k of max(q[k] - p[k], 0)^2
 *   energy(p) = the sum over q of d(p, q)^-s
 *
 * A point has a high energy if it has close neighbours, and also if it lags behind the others. This
 * needs no reference directions, so it suits a front of any shape. */
#ifndef STARLING_CORE_SHIFTED_H
#define STARLING_CORE_SHIFTED_H

#include "core/arena.h"

/* Scratch memory, and the points under measurement. */
typedef struct {
  size_t count, objectives, stride;
  double *values;          /* the caller's copy of one objective, for shifted_set_objective */
  double *largest;         /* of those */
  float *columns;          /* the scaled values of each objective */
  float *present;          /* 1, or 0 for a point that is gone */
  float *outward, *inward; /* how near the others are to one point, seen from it and from them */
} Shifted;

void shifted_init(Shifted *shifted, Arena *arena, size_t capacity, size_t objectives);

/* Scales one objective of `count` points, from `values`. Set them all before each call below. */
void shifted_set_objective(Shifted *shifted, size_t objective, size_t count);

/* Marks points as gone until `keep` are left, each time the one of highest energy. The others get
 * the inverse of their energy, as a measure of the room around them. */
void shifted_thin(Shifted *shifted, size_t keep, bool *gone, double *room);

/* Marks only the strays, and leaves at least `keep`. A stray lies far beyond the bulk of the points
 * in some objective, and gains next to nothing by it. */
void shifted_drop_strays(Shifted *shifted, size_t keep, bool *gone);

#endif
