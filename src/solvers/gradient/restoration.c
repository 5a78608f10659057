/* Restoration looks for the nearest feasible point by Newton's method, and ignores f. It leads in
 * from where a screen refuses, and ends a descent that has come to rest just outside. */
#include "solvers/gradient/descent_parts.h"

static const double OVERSHOOT = 0.5; /* as a share of each excess */
static const double CUT = 0.3, SHORTEST = 1e-3;

/* The sum of the scaled distances to the conditions that are broken. */
static double distance(const Subproblem *subproblem, const double *values) {
  double sum = 0;
  for (size_t i = 0; i < subproblem->conditions; i++)
    if (subproblem->steepness[i] > 0)
      sum += subproblem_excess(subproblem, i, values[1 + i]) / subproblem->steepness[i];
  return sum;
}

static Verdict try_length(Descent *descent, double length) {
  descent->progress.restoring_length = length;
  bool is_new =
      length >= SHORTEST &&
      subproblem_step(&descent->subproblem, length, NULL, NULL, descent->restoring_step) &&
      descent_add_trial(descent, descent->restoring_step);
  return is_new ? VERDICT_TRY : VERDICT_STUCK;
}

Verdict restoration_plan(Descent *descent) {
  Subproblem *subproblem = &descent->subproblem;
  size_t dim = descent->diagonal.dim;
  subproblem_reset(subproblem);
  subproblem_linearise(subproblem);
  subproblem->steepest = 0;
  for (size_t i = 0; i < subproblem->conditions; i++)
    subproblem->margins[i] +=
        OVERSHOOT * subproblem_excess(subproblem, i, descent->centre.values[1 + i]);

  for (size_t d = 0; d < dim; d++)
    *dense_at(descent->diagonal, d, d) = subproblem->scales[d];
  subproblem_shape(subproblem, descent->diagonal);
  memset(subproblem->aim, 0, dim * sizeof(double));
  return subproblem_solve(subproblem) ? try_length(descent, 1) : VERDICT_STUCK;
}

Verdict restoration_judge(Descent *descent) {
  const Subproblem *subproblem = &descent->subproblem;
  const Errands *errands = &descent->errands;
  double before = distance(subproblem, descent->centre.values);
  if (errands->scores[0].violation > 0 && !(distance(subproblem, errands->values.data) < before))
    return try_length(descent, CUT * descent->progress.restoring_length);

  descent_choose(descent, 0);
  return VERDICT_MOVE;
}
