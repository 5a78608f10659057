/* One descent of `trust_region`: its points, its models, and the steps that those suggest. */
#ifndef STARLING_SOLVERS_LOCAL_LOCAL_MODEL_H
#define STARLING_SOLVERS_LOCAL_LOCAL_MODEL_H

#include "solvers/local/ball_step.h"
#include "solvers/local/quadratics.h"

typedef struct {
  const SolverContext *context;
  Observations seen;
  size_t centre; /* the observation with the least merit */
  Quadratics models;
  BallStep ball;

  /* One number per output. The penalties weigh violations in the merit; the margins are how far
   * the last trial's constraints lay from what was expected. */
  double *multipliers, *penalties, *expected, *margins;
  double gain, length; /* of the last trial: the merit that it should gain, and its step */
  double *u, *widths, *flat, *slope;
} LocalModel;

void local_model_init(LocalModel *local, const SolverContext *context, size_t most_points);
/* As `reserve_terms` of a solver. Earlier points are forgotten. */
bool local_model_reserve_terms(LocalModel *local);

/* Forgets everything. Variables whose step is 0 are held. */
void local_model_reset(LocalModel *local, const double *steps);

/* Takes in a told point, which may become the centre. Returns the merit by which it beats the old
 * centre. */
double local_model_observe(LocalModel *local, const double *x, Score score, size_t told,
                           bool is_trial);

/* Brings the models up to date. False if the numbers broke down. */
bool local_model_refit(LocalModel *local);

/* The point of the trust region that the models like best. Sets `gain` and `length`. */
void local_model_trial(LocalModel *local, double *x);

/* A point that goes as far as it may along a direction of the frame, or against it. */
void local_model_probe(LocalModel *local, const double *direction, double *x);

#endif
