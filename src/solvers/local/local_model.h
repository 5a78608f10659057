/* What a descent of `trust_region` knows: its points, the best of them, and the models around that.
 * Points are compared by their merit, which is the objective plus a penalty for each violation. */
#ifndef STARLING_SOLVERS_LOCAL_LOCAL_MODEL_H
#define STARLING_SOLVERS_LOCAL_LOCAL_MODEL_H

#include "solvers/local/ball_step.h"
#include "solvers/local/quadratics.h"

typedef struct {
  const SolverContext *context;
  bool is_lean; /* it keeps few points, and believes in no low curvature */
  Observations seen;
  size_t centre; /* the observation with the least merit */
  Quadratics models;
  BallStep ball;

  /* One number per output. The penalties weigh violations in the merit; the margins are how far
   * the last trial's constraints lay from what was expected. */
  double *multipliers, *penalties, *expected, *margins;
  double gain, length; /* of the last trial: the merit that it should gain, and its step */
  double *u, *widths, *aim, *flat, *slope;
} LocalModel;

void local_model_init(LocalModel *local, const SolverContext *context, bool is_lean);
/* As `reserve_terms` of a solver. Earlier points are forgotten. */
bool local_model_reserve_terms(LocalModel *local);

/* Forgets everything. Variables whose step is 0 are held. */
void local_model_reset(LocalModel *local, const double *steps);

/* Takes in a told point, which may become the centre. Returns the merit by which it beats the old
 * centre, which is -INFINITY if it is of no use. */
double local_model_observe(LocalModel *local, const double *x, Score score, size_t told,
                           bool is_trial);

/* Brings the models up to date. False if the numbers broke down. */
bool local_model_refit(LocalModel *local);

/* The outputs at the centre. */
static inline const double *local_model_values(const LocalModel *local) {
  return points_row(local->seen.values, local->centre);
}

/* The penalty that would be shed by going from the centre to a point with these values. */
double local_model_penalty_shed(const LocalModel *local, const double *values);

/* Whether a whole variable no longer moves. */
bool local_model_holds(const LocalModel *local, size_t d);

#endif
