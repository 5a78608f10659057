/* The evaluated points on which a model rests. There is room for a fixed number of them. */
#ifndef STARLING_SOLVERS_SHARED_OBSERVATIONS_H
#define STARLING_SOLVERS_SHARED_OBSERVATIONS_H

#include "core/solver.h"

typedef struct {
  Points x; /* its count is the capacity */
  /* The outputs that are modelled: the objective, which is infinite where it is not known, then the
   * inequalities, and then the equalities. Those are all NaN where any is not known. */
  Points values;
  size_t inequalities;
  Score *scores;
  double *births, added; /* each point's number, in the order of arrival */
  size_t count;
} Observations;

void observations_init(Observations *seen, Arena *arena, size_t capacity, size_t dim);

/* Makes room for the context's constraints and equalities. Beyond `most` of a kind, neighbours
 * share an output, which is the worst of them. False if there are none, or memory ran out. */
bool observations_reserve(Observations *seen, const SolverContext *context, size_t most);

/* Whether the told point with this index has all the terms for which there is room. */
bool observations_can_use_terms(const Observations *seen, const SolverContext *context,
                                size_t told);

/* Puts the told point with this index into a slot: `count`, or one that is given up. */
void observations_put(Observations *seen, size_t slot, const double *x, Score score,
                      const SolverContext *context, size_t told);

/* The last observation takes its place. */
void observations_remove(Observations *seen, size_t index);

bool observations_contain(const Observations *seen, const double *x);

/* Lists all but `skipped`, and returns their number. The first `valued` have an objective value. */
size_t observations_order(const Observations *seen, size_t skipped, size_t *order, size_t *valued);

/* The observations as a solver's population. */
bool observations_member(const Observations *seen, size_t index, Member *member);

static inline bool observations_have_terms(const Observations *seen, size_t index) {
  return seen->values.dim > 1 && !isnan(points_row(seen->values, index)[1]);
}

/* How far a constraint's value is from holding. */
static inline double observations_excess(const Observations *seen, size_t output, double value) {
  return output <= seen->inequalities ? fmax(value, 0) : fabs(value);
}

/* The coordinate at which the objective will in fact be evaluated: inside the walls, and whole
 * where the variable is. */
double evaluated_coordinate(const Domain *domain, size_t d, double value);

/* The distance from a whole variable's coordinate to its next; 0 for a real variable. */
double whole_step(const Domain *domain, size_t d, double value);

/* The range from which to take the first steps around a point. It is the box's, unless that dwarfs
 * the point: such bounds say little of how far away the answer is. */
double range_near(const Domain *domain, const double *x, size_t d);

#endif
