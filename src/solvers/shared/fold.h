/* A box seen without walls. A solver samples shares of the box, and a smooth fold, as in pycma,
 * takes each sample inside, so that an optimum on a bound is an ordinary minimum. */
#ifndef STARLING_SOLVERS_SHARED_FOLD_H
#define STARLING_SOLVERS_SHARED_FOLD_H

#include "core/solver.h"

/* The frame is the box as it was when last taken, although a window may have grown since. */
typedef struct {
  Points frame; /* its ends; and the walls and the spacing of whole values, as shares of it */
} Fold;

enum { FOLD_LOW, FOLD_HIGH, FOLD_FLOOR, FOLD_CEILING, FOLD_SPACING, FOLD_ROWS };

/* The share of the frame on either side of a wall in which the fold bends. */
static const double FOLD_MARGIN = 0.02;

void fold_init(Fold *fold, Arena *arena, size_t dim);
void fold_take_frame(Fold *fold, const Domain *domain);

/* The share inside the walls `low` and `high` for a sample near or beyond one of them. */
double fold_at_walls(double sample, double low, double high);

/* The coordinate that a sample stands for. */
static inline double fold_coordinate(const Fold *fold, size_t d, double sample) {
  double low = points_row(fold->frame, FOLD_FLOOR)[d];
  double high = points_row(fold->frame, FOLD_CEILING)[d];
  bool is_clear = sample > low + FOLD_MARGIN && sample < high - FOLD_MARGIN;
  double share = is_clear ? sample : fold_at_walls(sample, low, high);

  return points_row(fold->frame, FOLD_LOW)[d] * (1 - share) +
         points_row(fold->frame, FOLD_HIGH)[d] * share;
}

/* A sample that stands for the coordinate. */
double fold_sample(const Fold *fold, size_t d, double coordinate);

/* The distances between the walls, and between neighbouring whole values, in frames. */
double fold_span(const Fold *fold, size_t d);
double fold_spacing(const Fold *fold, size_t d);

#endif
