/* Linear models of a problem's equalities h, each around a point a: h(x) = h(a) + J (x - a).
 * Lengths are in shares of each variable's range, and a whole variable counts as it is rounded. */
#ifndef STARLING_SOLVERS_SHARED_TANGENTS_H
#define STARLING_SOLVERS_SHARED_TANGENTS_H

#include "core/solver.h"

typedef struct {
  double *x, *values;
  Points slopes; /* J, with a row for each equality */
} Tangent;

/* Saved with the arena. */
Tangent tangent_state(Arena *arena, size_t equalities, size_t dim);
void tangent_copy(Tangent to, Tangent from);

/* What the functions below share. */
typedef struct {
  const SolverContext *context;
  size_t *variables; /* the real ones, and then the whole ones; a permutation's keys get no slope */
  size_t reals, sloped;
  bool *movable;
  double *gaps, *misses;
  Points rows, gram, multipliers;
} Geometry;

void geometry_init(Geometry *geometry, const SolverContext *context, size_t equalities);

/* Whether each of the equalities' values is within the slack. */
bool geometry_holds(const Geometry *geometry, const double *values);

/* The index of the tangent whose point is nearest. There is at least one. */
size_t tangent_nearest(const Geometry *geometry, const Tangent *tangents, size_t count,
                       const double *x);

/* The sum of the distances to each equality, for a point that has these values. */
double tangent_remoteness(const Geometry *geometry, Tangent tangent, const double *values);

/* Broyden's update: the least change of J after which the model has these values at x. A slope
 * of 0 stays, since an equality often involves only some of the variables. */
void tangent_learn(Geometry *geometry, Tangent tangent, const double *x, const double *values);

/* Moves the real variables of x, as little as it can and within the walls, to where the model is 0.
 * False if they stay: the model already holds there, or they cannot bring it much nearer. */
bool tangent_project(Geometry *geometry, Tangent tangent, double *x);

/* A finite difference in one variable: writes the point to evaluate, and takes its values. */
void tangent_probe(const Geometry *geometry, Tangent tangent, size_t d, double *x);
void tangent_take_probe(const Geometry *geometry, Tangent tangent, size_t d, const double *x,
                        const double *values);

#endif
