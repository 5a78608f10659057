#include "solvers/gradient/conjugate.h"

#include <math.h>

void conjugate_init(Conjugate *conjugate, Arena *arena, size_t dim, SimdTarget target) {
  conjugate->dense = SIMD_PICK(dense_kernels, target);
  conjugate->directions = points_state(arena, dim, dim);
  conjugate->turned = arena_alloc(arena, dim, sizeof(double));
  arena_keep_indices(arena, &conjugate->learned, 1, dim + 1);
}

void conjugate_reset(Conjugate *conjugate, const double *lengths) {
  size_t dim = conjugate->directions.dim;
  dense_zeros(conjugate->directions, dim, dim);
  for (size_t d = 0; d < dim; d++)
    *dense_at(conjugate->directions, d, d) = lengths[d];
  conjugate->learned = 0;
}

/* Turns the directions among themselves until the move is along the first alone. */
static void gather_move(Conjugate *conjugate, double *move) {
  Points directions = conjugate->directions;
  for (size_t k = directions.count - 1; k > 0; k--) {
    double length = sqrt(move[k - 1] * move[k - 1] + move[k] * move[k]);
    if (move[k] == 0 || length == 0)
      continue;

    conjugate->dense->rotate(points_row(directions, k - 1), points_row(directions, k),
                             directions.dim, move[k - 1] / length, -move[k] / length);
    move[k - 1] = length;
  }
}

void conjugate_update(Conjugate *conjugate, double *move, const double *change, double least) {
  Points directions = conjugate->directions;
  size_t dim = directions.dim;
  double *turned = conjugate->turned;
  gather_move(conjugate, move);
  for (size_t k = 0; k < dim; k++)
    turned[k] = dense_dot(points_row(directions, k), change, dim) / move[0];
  if (!isfinite(dense_dot(turned, turned, dim)))
    return;

  double curvature = fmax(turned[0], least);
  double trusted = turned[0] < least ? (1 - least) / (1 - turned[0]) : 1;
  conjugate->dense->accumulate(points_slice(directions, 1, dim - 1), -trusted / curvature,
                               (Entries){turned + 1, 1, 0}, points_slice(directions, 0, 1), 0);
  conjugate->dense->scale(directions.data, dim, 1 / sqrt(curvature));
  conjugate->learned += conjugate->learned < dim;
}

void conjugate_stretch(Conjugate *conjugate, double factor) {
  Points directions = conjugate->directions;
  for (size_t k = conjugate->learned; k < directions.count; k++)
    conjugate->dense->scale(points_row(directions, k), directions.dim, factor);
}
