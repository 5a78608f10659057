#include "solvers/shared/fold.h"

static const double FARTHEST = 1e150; /* a wall, in frames */

void fold_init(Fold *fold, Arena *arena, size_t dim) {
  fold->frame = points_state(arena, FOLD_ROWS, dim);
}

/* A coordinate as a share of the frame, within it or not. */
static double share_of(const Fold *fold, size_t d, double coordinate) {
  double low = points_row(fold->frame, FOLD_LOW)[d];
  double high = points_row(fold->frame, FOLD_HIGH)[d];
  return (coordinate / 2 - low / 2) / (high / 2 - low / 2);
}

void fold_take_frame(Fold *fold, const Domain *domain) {
  points_set(fold->frame, FOLD_LOW, domain->lower);
  points_set(fold->frame, FOLD_HIGH, domain->upper);
  points_set(fold->frame, FOLD_SPACING, domain->spacings);

  for (size_t d = 0; d < domain->dim; d++) {
    points_row(fold->frame, FOLD_FLOOR)[d] = fmax(share_of(fold, d, domain->floor[d]), -FARTHEST);
    points_row(fold->frame, FOLD_CEILING)[d] =
        fmin(share_of(fold, d, domain->ceiling[d]), FARTHEST);
  }
}

/* For a sample that is nearer to the wall `low`. Measuring from there keeps its precision. */
static double fold_from(double sample, double low, double high) {
  double span = high - low;
  double period = 2 * span + 4 * FOLD_MARGIN; /* mirrored at both ends */
  double inside = fabs(remainder(sample - low + FOLD_MARGIN, period));
  double beyond = span + 2 * FOLD_MARGIN - inside;

  if (inside < 2 * FOLD_MARGIN)
    return low + inside * inside / (4 * FOLD_MARGIN);
  if (beyond < 2 * FOLD_MARGIN)
    return high - beyond * beyond / (4 * FOLD_MARGIN);
  return low + inside - FOLD_MARGIN;
}

double fold_at_walls(double sample, double low, double high) {
  bool is_nearer_low = sample - low < high - sample;
  return is_nearer_low ? fold_from(sample, low, high) : -fold_from(-sample, -high, -low);
}

double fold_sample(const Fold *fold, size_t d, double coordinate) {
  double low = points_row(fold->frame, FOLD_FLOOR)[d];
  double high = points_row(fold->frame, FOLD_CEILING)[d];
  double share = fmin(fmax(share_of(fold, d, coordinate), low), high);

  if (share < low + FOLD_MARGIN)
    return low + sqrt(4 * FOLD_MARGIN * (share - low)) - FOLD_MARGIN;
  if (share > high - FOLD_MARGIN)
    return high + FOLD_MARGIN - sqrt(4 * FOLD_MARGIN * (high - share));
  return share;
}

double fold_span(const Fold *fold, size_t d) {
  return points_row(fold->frame, FOLD_CEILING)[d] - points_row(fold->frame, FOLD_FLOOR)[d];
}

double fold_spacing(const Fold *fold, size_t d) { return points_row(fold->frame, FOLD_SPACING)[d]; }
