#include "measures/indicators.h"

#include <math.h>

static const double *vector_of(Vectors vectors, size_t index) {
  return vectors.values + index * vectors.objectives;
}

/* Gaps by which a member of the set is lower count as at least `least_gap`. */
static double nearest_squared(const double *from, Vectors set, double least_gap) {
  double nearest = INFINITY;
  for (size_t i = 0; i < set.count; i++) {
    double squares = 0;
    for (size_t k = 0; k < set.objectives; k++) {
      double gap = vector_of(set, i)[k] - from[k];
      gap = gap > least_gap ? gap : least_gap;
      squares += gap * gap;
    }
    nearest = squares < nearest ? squares : nearest;
  }
  return nearest;
}

double indicator_gd(Vectors points, Vectors front) {
  double squares = 0;
  for (size_t i = 0; i < points.count; i++)
    squares += nearest_squared(vector_of(points, i), front, -INFINITY);
  return sqrt(squares) / (double)points.count;
}

double indicator_igd(Vectors points, Vectors front, bool plus) {
  double sum = 0;
  for (size_t i = 0; i < front.count; i++)
    sum += sqrt(nearest_squared(vector_of(front, i), points, plus ? 0 : -INFINITY));
  return sum / (double)front.count;
}

static double nearest_neighbour(Vectors points, size_t index) {
  double nearest = INFINITY;
  for (size_t other = 0; other < points.count; other++) {
    double distance = 0;
    for (size_t k = 0; k < points.objectives; k++)
      distance += fabs(vector_of(points, index)[k] - vector_of(points, other)[k]);
    nearest = other != index && distance < nearest ? distance : nearest;
  }
  return nearest;
}

double indicator_spacing(Vectors points) {
  if (points.count < 2)
    return 0;
  double mean = 0, squares = 0;
  for (size_t i = 0; i < points.count; i++) { /* Welford's update */
    double distance = nearest_neighbour(points, i), step = distance - mean;
    mean += step / (double)(i + 1);
    squares += step * (distance - mean);
  }
  return sqrt(squares / (double)(points.count - 1));
}
