#include "solvers/shared/dense.h"

#include <float.h>
#include <math.h>

/* Triangular work goes by blocks of this many rows, which share one pass over the earlier rows. */
enum { BLOCK = 4, MOST_SWEEPS = 60 };

static Entries as_it_is(Points matrix, size_t row, size_t column) {
  return (Entries){dense_at(matrix, row, column), simd_padded(matrix.dim), 1};
}

static Entries transposed(Points matrix, size_t row, size_t column) {
  return (Entries){dense_at(matrix, row, column), 1, simd_padded(matrix.dim)};
}

Points dense_zeros(Points room, size_t rows, size_t columns) {
  memset(room.data, 0, rows * simd_padded(columns) * sizeof(double));
  return (Points){room.data, rows, columns};
}

double dense_dot(const double *a, const double *b, size_t dim) {
  double sum = 0;
  for (size_t d = 0; d < dim; d++)
    sum += a[d] * b[d];
  return sum;
}

Points dense_copy(Points matrix, Points room) {
  memcpy(room.data, matrix.data, matrix.count * simd_padded(matrix.dim) * sizeof(double));
  return (Points){room.data, matrix.count, matrix.dim};
}

Points dense_transpose(Points matrix, Points room) {
  Points out = dense_zeros(room, matrix.dim, matrix.count);
  for (size_t i = 0; i < matrix.count; i++)
    for (size_t k = 0; k < matrix.dim; k++)
      *dense_at(out, k, i) = *dense_at(matrix, i, k);
  return out;
}

Points dense_product(const Dense *dense, Points a, Points b, Points room) {
  Points out = dense_zeros(room, a.count, b.dim);
  dense->accumulate(out, 1, as_it_is(a, 0, 0), b, 0);
  return out;
}

Points dense_cross_product(const Dense *dense, Points a, Points b, Points room) {
  Points out = dense_zeros(room, a.dim, b.dim);
  dense->accumulate(out, 1, transposed(a, 0, 0), b, 0);
  return out;
}

static size_t block_at(Points matrix, size_t first) {
  return matrix.count - first < BLOCK ? matrix.count - first : BLOCK;
}

bool dense_cholesky(const Dense *dense, Points matrix) {
  for (size_t i = 0; i < matrix.count; i++) {
    size_t block = i - i % BLOCK;
    size_t column = i - i % SIMD_WIDTH;
    if (i == block)
      dense->accumulate(points_slice(matrix, i, block_at(matrix, i)), -1, transposed(matrix, 0, i),
                        points_slice(matrix, 0, i), column);
    else
      dense->accumulate(points_slice(matrix, i, 1), -1, transposed(matrix, block, i),
                        points_slice(matrix, block, i - block), column);

    double pivot = *dense_at(matrix, i, i);
    if (!(pivot > 0 && pivot < INFINITY))
      return false;
    dense->scale(dense_at(matrix, i, column), matrix.dim - column, 1 / sqrt(pivot));
  }
  return true;
}

void dense_solve_forward(const Dense *dense, Points factor, Points b) {
  for (size_t i = 0; i < b.count; i++) {
    size_t block = i - i % BLOCK;
    if (i == block)
      dense->accumulate(points_slice(b, i, block_at(b, i)), -1, transposed(factor, 0, i),
                        points_slice(b, 0, i), 0);
    else
      dense->accumulate(points_slice(b, i, 1), -1, transposed(factor, block, i),
                        points_slice(b, block, i - block), 0);
    dense->scale(points_row(b, i), b.dim, 1 / *dense_at(factor, i, i));
  }
}

void dense_solve_back(const Dense *dense, Points factor, Points b) {
  for (size_t i = b.count; i-- > 0;) {
    size_t block = i - i % BLOCK;
    size_t end = block + block_at(b, block);
    if (i + 1 == end)
      dense->accumulate(points_slice(b, block, end - block), -1, as_it_is(factor, block, end),
                        points_slice(b, end, b.count - end), 0);
    else
      dense->accumulate(points_slice(b, i, 1), -1, as_it_is(factor, i, i + 1),
                        points_slice(b, i + 1, end - i - 1), 0);
    dense->scale(points_row(b, i), b.dim, 1 / *dense_at(factor, i, i));
  }
}

/* One of Householder's reflections, which clears row k beyond the diagonal's neighbour. Returns
 * that neighbour. The reflection is I - v v', and the trailing block loses v w' + w v'. */
static double reflect(const Dense *dense, Points matrix, size_t k, Points vectors, Points scratch) {
  size_t n = matrix.dim;
  size_t rest = n - k - 1;
  const double *row = dense_at(matrix, k, k + 1);
  double length = copysign(sqrt(dense_dot(row, row, rest)), row[0]);
  if (rest == 1 || fabs(length) < 1e-100)
    return row[0];

  scratch = dense_zeros(scratch, 3, n);
  double *v = points_row(scratch, 0);
  double *w = points_row(scratch, 1);
  memcpy(v + k + 1, row, rest * sizeof *v);
  v[k + 1] += length;
  dense->scale(v, n, 1 / sqrt(length * v[k + 1]));

  Points trailing = points_slice(matrix, k + 1, rest);
  dense->accumulate(dense_row(w, n), 1, as_it_is(scratch, 0, k + 1), trailing, 0);
  double half = dense_dot(v, w, n) / 2;
  for (size_t d = 0; d < n; d++)
    w[d] -= half * v[d];
  dense->accumulate(trailing, -1, transposed(scratch, 0, k + 1), dense_row(w, n), 0);
  dense->accumulate(trailing, -1, transposed(scratch, 1, k + 1), dense_row(v, n), 0);

  Points turned = points_slice(vectors, k + 1, rest);
  Points along = points_slice(scratch, 2, 1);
  dense->accumulate(along, 1, as_it_is(scratch, 0, k + 1), turned, 0);
  dense->accumulate(turned, -1, transposed(scratch, 0, k + 1), along, 0);
  return -length;
}

/* A QR step with Wilkinson's shift, on rows `first` to `last` of a tridiagonal matrix. */
static void sweep(const Dense *dense, double *diagonal, double *beside, size_t first, size_t last,
                  Points vectors) {
  double gap = (diagonal[last - 1] - diagonal[last]) / 2;
  double coupling = beside[last - 1] * beside[last - 1];
  double shift = diagonal[last] - coupling / (gap + copysign(sqrt(gap * gap + coupling), gap));
  double kept = diagonal[first] - shift;
  double bulge = beside[first];

  for (size_t k = first; k < last; k++) {
    double length = sqrt(kept * kept + bulge * bulge);
    double cosine = length > 0 ? kept / length : 1;
    double sine = length > 0 ? -bulge / length : 0;
    if (k > first)
      beside[k - 1] = length;

    double mixed = sine * (diagonal[k] - diagonal[k + 1]) + 2 * cosine * beside[k];
    diagonal[k] -= sine * mixed;
    diagonal[k + 1] += sine * mixed;
    beside[k] = cosine * mixed - beside[k];
    kept = beside[k];
    if (k + 1 < last) {
      bulge = -sine * beside[k + 1];
      beside[k + 1] *= cosine;
    }
    dense->rotate(points_row(vectors, k), points_row(vectors, k + 1), vectors.dim, cosine, sine);
  }
}

/* NaN if an entry is not finite. */
static double largest_entry(Points matrix) {
  double largest = DBL_MIN;
  for (size_t i = 0; i < matrix.count; i++) {
    for (size_t k = 0; k < matrix.dim; k++) {
      double size = fabs(*dense_at(matrix, i, k));
      if (!(size < INFINITY))
        return NAN;
      largest = size > largest ? size : largest;
    }
  }
  return largest;
}

bool dense_eigen(const Dense *dense, Points matrix, double *values, Points vectors,
                 Points scratch) {
  size_t n = matrix.dim;
  double size = largest_entry(matrix);
  if (isnan(size))
    return false;

  vectors = dense_zeros(vectors, n, n);
  for (size_t k = 0; k < n; k++) {
    dense->scale(points_row(matrix, k), n, 1 / size); /* so that no square overflows */
    *dense_at(vectors, k, k) = 1;
  }

  double *beside = scratch.data + 3 * simd_padded(n);
  for (size_t k = 0; k < n; k++) {
    values[k] = *dense_at(matrix, k, k);
    beside[k] = k + 1 < n ? reflect(dense, matrix, k, vectors, scratch) : 0;
  }

  for (size_t last = n - 1; last > 0; last--) {
    for (size_t round = 0; round < MOST_SWEEPS && fabs(beside[last - 1]) > DBL_EPSILON; round++) {
      size_t first = last - 1;
      while (first > 0 && fabs(beside[first - 1]) > DBL_EPSILON)
        first--;
      sweep(dense, values, beside, first, last, vectors);
    }
  }

  for (size_t k = 0; k < n; k++)
    values[k] *= size;
  return true;
}
