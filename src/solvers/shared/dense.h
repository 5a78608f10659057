/* Dense linear algebra for the small matrices of models. A matrix is Points: `count` padded rows of
 * `dim` columns. Every sum runs down the rows, so AVX2 and AVX-512 give the same bits, and nothing
 * depends on an installed LAPACK. */
#ifndef STARLING_SOLVERS_SHARED_DENSE_H
#define STARLING_SOLVERS_SHARED_DENSE_H

#include "core/points.h"

/* A matrix that is read one entry at a time: entry (i, k) is data[i * down + k * across]. */
typedef struct {
  const double *data;
  size_t down, across;
} Entries;

typedef struct {
  /* out += scale * left * right, in the columns from `first`, which is a multiple of SIMD_WIDTH. */
  void (*accumulate)(Points out, double scale, Entries left, Points right, size_t first);
  /* Multiplies a padded row of `dim` numbers. */
  void (*scale)(double *row, size_t dim, double factor);
  /* Turns two padded rows: a becomes cosine a - sine b, and b becomes sine a + cosine b. */
  void (*rotate)(double *a, double *b, size_t dim, double cosine, double sine);
} Dense;

SIMD_DECLARE(Dense, dense_kernels);

/* The same memory as a matrix of another shape, which must fit. Its entries become 0. */
Points dense_zeros(Points room, size_t rows, size_t columns);

/* A padded row as a matrix. */
static inline Points dense_row(double *row, size_t dim) { return (Points){row, 1, dim}; }

static inline double *dense_at(Points matrix, size_t row, size_t column) {
  return points_row(matrix, row) + column;
}

double dense_dot(const double *a, const double *b, size_t dim);

/* These write their result into `room`, and return it in its own shape. */
Points dense_copy(Points matrix, Points room);
Points dense_transpose(Points matrix, Points room);
Points dense_product(const Dense *dense, Points a, Points b, Points room);
/* The product of the transpose of `a` with `b`. */
Points dense_cross_product(const Dense *dense, Points a, Points b, Points room);

/* Replaces the upper triangle of a symmetric A by R, where R'R = A, and spoils the lower one. False
 * unless A is positive definite. */
bool dense_cholesky(const Dense *dense, Points matrix);

/* Replace B by the X for which R'X = B, or R X = B. If B has fewer rows than R, the leading block
 * of R serves: it is the factor of A's leading block. */
void dense_solve_forward(const Dense *dense, Points factor, Points b);
void dense_solve_back(const Dense *dense, Points factor, Points b);

/* The eigenvalues of a symmetric matrix, which is spoilt, and its eigenvectors, one per row.
 * `scratch` has room for four rows. False if an entry is not finite. */
bool dense_eigen(const Dense *dense, Points matrix, double *values, Points vectors, Points scratch);

#endif
