#include "core/limits.h"

const char *stop_name(Stop stop) {
  static const char *const names[] = {
      NULL,   "target",    "target_error", "optimal",  "evals",    "iterations", "stall",
      "time", "exhausted", "infeasible",   "finished", "callback", "interrupted"};
  return names[stop];
}

static Stop goal_reached(const Limits *limits, Score best) {
  if (best.violation > 0)
    return STOP_NONE;
  if (best.f <= limits->target)
    return STOP_TARGET;
  if (fabs(best.f - limits->optimum) <= limits->target_error)
    return STOP_TARGET_ERROR;
  return best.f <= limits->proven_bound ? STOP_OPTIMAL : STOP_NONE;
}

static Stop budget_spent(const Limits *limits, const Tally *tally, bool inside_batch) {
  if (limits->evals && tally->evals >= limits->evals)
    return STOP_EVALS;
  if (!inside_batch && limits->iterations && tally->iterations >= limits->iterations)
    return STOP_ITERATIONS;
  if (!inside_batch && limits->stall && tally->stalled >= limits->stall)
    return STOP_STALL;

  /* However short the time, a run tries some point. One that a screen refuses is no evaluation. */
  bool has_tried = tally->evals > 0 || !score_failed(tally->best);
  if (limits->time > 0 && tally->seconds >= limits->time && has_tried)
    return STOP_TIME;
  return STOP_NONE;
}

Stop limits_reached(const Limits *limits, const Tally *tally, bool inside_batch) {
  Stop spent = budget_spent(limits, tally, inside_batch);
  if (inside_batch && spent == STOP_NONE)
    return STOP_NONE;
  Stop goal = goal_reached(limits, tally->best);
  return goal != STOP_NONE ? goal : spent;
}

double limits_share(const Limits *limits, const Tally *tally) {
  double share = 0;
  if (limits->evals)
    share = (double)tally->evals / (double)limits->evals;
  if (limits->iterations)
    share = fmax(share, (double)tally->iterations / (double)limits->iterations);
  if (!limits->evals && !limits->iterations && limits->time > 0)
    share = tally->seconds / limits->time;
  return fmin(share, 1);
}

double limits_expected_evals(const Limits *limits, const Tally *tally) {
  const double evals_per_iteration = 20000; /* iterations say little, so this is a guess */
  if (limits->evals)
    return (double)limits->evals;
  if (limits->iterations)
    return (double)limits->iterations * evals_per_iteration;
  return tally->iterations > 0 && tally->seconds > 0
             ? (double)tally->evals / tally->seconds * limits->time
             : 0;
}
