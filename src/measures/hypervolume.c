/* The WFG algorithm (While, Bradstreet and Barone, 2012), slicing along the first objective.
 * Points are kept as their distances from the reference, so each is a box from the origin. */
#include "core/pareto.h"
#include "measures/indicators.h"

#include <stdlib.h>
#include <string.h>

static int larger_first(const void *first, const void *second) {
  double a = *(const double *)first, b = *(const double *)second;
  return (a < b) - (a > b);
}

/* Takes in the box at position `count`, so that none contains another. Returns the new count. */
static size_t admit(double *boxes, size_t count, size_t dim) {
  const double *newcomer = boxes + count * dim;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    Dominance relation = pareto_compare(boxes + i * dim, newcomer, dim);
    if (relation == PARETO_EQUAL || relation == PARETO_DOMINATED)
      return count; /* then nothing has been dropped: it would lie inside that box too */
    if (relation == PARETO_APART)
      memmove(boxes + kept++ * dim, boxes + i * dim, dim * sizeof *boxes);
  }
  memmove(boxes + kept * dim, newcomer, dim * sizeof *boxes);
  return kept + 1;
}

static double union_area(const double *boxes, size_t count) {
  double area = 0, covered = 0;
  for (const double *box = boxes; box < boxes + 2 * count; box += 2) {
    area += box[1] > covered ? box[0] * (box[1] - covered) : 0;
    covered = box[1] > covered ? box[1] : covered;
  }
  return area;
}

/* Each box adds its depth times the part of its face that no deeper box covers. */
static double union_volume(double *boxes, size_t count, size_t dim, double *scratch) {
  if (count == 0)
    return 0;
  qsort(boxes, count, dim * sizeof *boxes, larger_first);
  if (dim <= 2)
    return dim == 1 ? boxes[0] : union_area(boxes, count);
  double volume = 0;
  for (size_t i = 0; i < count; i++) {
    const double *box = boxes + i * dim;
    size_t overlaps = 0;
    double face = 1;
    for (size_t k = 1; k < dim; k++)
      face *= box[k];
    for (const double *deeper = boxes; deeper < box; deeper += dim) {
      for (size_t k = 1; k < dim; k++)
        scratch[overlaps * (dim - 1) + k - 1] = box[k] < deeper[k] ? box[k] : deeper[k];
      overlaps = admit(scratch, overlaps, dim - 1);
    }
    volume +=
        box[0] * (face - union_volume(scratch, overlaps, dim - 1, scratch + count * (dim - 1)));
  }
  return volume;
}

double indicator_hypervolume(Vectors points, const double *reference) {
  size_t dim = points.objectives, count = 0;
  double *boxes = calloc((points.count + 1) * dim, (dim + 1) * sizeof *boxes);
  if (!boxes)
    return -1;
  for (size_t i = 0; i < points.count; i++) {
    bool inside = true;
    for (size_t k = 0; k < dim; k++) {
      boxes[count * dim + k] = reference[k] - points.values[i * dim + k];
      inside &= boxes[count * dim + k] > 0;
    }
    count += inside;
  }
  double volume = union_volume(boxes, count, dim, boxes + count * dim);
  free(boxes);
  return volume;
}
