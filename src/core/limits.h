/* What a run has achieved, and the limits that end it. */
#ifndef STARLING_CORE_LIMITS_H
#define STARLING_CORE_LIMITS_H

#include "core/score.h"

#include <stdint.h>

typedef struct {
  int64_t evals, iterations, failed;
  int64_t stalled; /* whole iterations since `best` improved */
  double seconds;
  bool inconsistent; /* one point was seen to give two values */
  Score best;        /* SCORE_FAILED until a point has a value */
} Tally;

/* A count or time of 0 and a value of NaN mean no limit. Values have the solver's sign. */
typedef struct {
  int64_t evals, iterations, stall;
  double time;
  double target;
  double optimum, target_error;
  double proven_bound; /* no point can be better */
} Limits;

typedef enum {
  STOP_NONE,
  STOP_TARGET,
  STOP_TARGET_ERROR,
  STOP_OPTIMAL,
  STOP_EVALS,
  STOP_ITERATIONS,
  STOP_STALL,
  STOP_TIME,
  STOP_EXHAUSTED,  /* every setting has been tried */
  STOP_INFEASIBLE, /* the screen has long refused every point */
  STOP_FINISHED,
  STOP_CALLBACK,
  STOP_INTERRUPTED
} Stop;

/* NULL for STOP_NONE. */
const char *stop_name(Stop stop);

/* Only the evaluation budget and the clock end a run inside a batch: the other limits wait for
 * its end, so that the result does not depend on how the batch was shared out. */
Stop limits_reached(const Limits *limits, const Tally *tally, bool inside_batch);

/* The share of the budget spent, in [0, 1]. Time counts only when it is the whole budget. */
double limits_share(const Limits *limits, const Tally *tally);

/* The evaluations that the budget holds. With a time, that is 0 until an iteration has shown the
 * speed. */
double limits_expected_evals(const Limits *limits, const Tally *tally);

#endif
