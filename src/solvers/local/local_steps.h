/* The points that a local model suggests. All lie within the walls and the trust region. */
#ifndef STARLING_SOLVERS_LOCAL_LOCAL_STEPS_H
#define STARLING_SOLVERS_LOCAL_LOCAL_STEPS_H

#include "solvers/local/local_model.h"

/* The point that the models like best. Sets `gain` and `length`, and weighs the penalties anew. */
void local_steps_trial(LocalModel *local, double *x);

/* As far as it may go along the models' blind spot: downhill, unless a wall is in the way. */
void local_steps_probe(LocalModel *local, double *x);

/* About half the radius from where a trial would now go, in a random direction. */
void local_steps_companion(LocalModel *local, double *x);

#endif
