/* The driver. It stands between a solver and whoever evaluates, and alone owns the budget, the
 * bounds, the direction, failed values, injected points and the best point.
 * Points and values cross this interface as the user knows them: complete, and with their sign. */
#ifndef STARLING_CORE_RUN_H
#define STARLING_CORE_RUN_H

#include "core/archive.h"
#include "core/history.h"
#include "core/limits.h"
#include "core/objective.h"
#include "core/space.h"

/* In a batch. A swarm keeps about five arrays of this many doubles. */
enum { MOST_COORDINATES = 100000000 };

typedef enum { BATCH_NONE, BATCH_FROM_SOLVER, BATCH_INJECTED, BATCH_ORIGINS } BatchOrigin;

/* The batch under way. It may be told in parts, and survives the end of a budget. */
typedef struct {
  Points room;   /* its count is the capacity */
  Points points; /* `room`, or the solver's own where they need no change */
  Outcomes outcomes;
  size_t origin, count, told;
} Batch;

/* Points that wait to be evaluated and handed to the solver. */
typedef struct {
  double *data;
  size_t first, count; /* rows of `dim` numbers, without padding */
} Queue;

/* Must not move once initialised. */
typedef struct {
  Store store;
  Space space;
  double signs[MOST_OBJECTIVES]; /* -1 for an objective that is maximised */
  uint64_t seed;
  const SolverClass *solver_class;
  SolverContext context;
  void *solver;
  Limits limits;
  Stop halt;   /* set from outside: one of the last three */
  double pace; /* a hybrid sets its part's share of the budget; otherwise NaN */
  bool relaxes;
  double first_tolerance; /* negative until the first batch has shown the violations */
  Tally tally;
  double *best_x;
  History *history;
  Batch batch;
  Queue queue;
  size_t inside_iteration, improved; /* flags of the current iteration, saved as indices */
  double *free_point;
  Archive injected; /* with several objectives: the front never falls behind these */
  Archive strict;   /* what a solver under a relaxed tolerance might drop from the front */
  Outcomes adopted; /* room for one */
} Run;

typedef struct {
  Bounds bounds;
  size_t objectives;
  const double *signs;
  bool relaxes; /* tolerate violations at first, which equalities need */
  uint64_t seed;
  SimdTarget target;
  const SolverClass *solver_class;
  const Setting *settings;
  const void *model;
} RunSpec;

/* `run` starts as all zeros, and needs run_release whether or not this succeeds. */
bool run_init(Run *run, const RunSpec *spec, Error *error);
void run_release(Run *run);

/* Changes nothing if the solver refuses the settings. */
bool run_configure(Run *run, const Setting *settings, Error *error);

/* Before the store is saved or loaded: brings the open batch into it. */
void run_settle(Run *run);

Stop run_stop(const Run *run);
double run_share(const Run *run);

/* True when the next run_ask may begin an iteration: the moment to apply schedules. */
bool run_between_iterations(const Run *run);

/* True when the next run_ask gives injected points. */
bool run_injecting(const Run *run);

/* The points that await a value, cut to the budget. Asking again gives the same ones. */
Points run_ask(Run *run);

/* Values, one per objective, for the first `count` points of the last run_ask. `violations` may be
 * NULL. */
void run_tell(Run *run, const double *values, const double *violations, size_t count);

/* One step of a solver that steps. The allowance needs only `interrupted` and `workers`. */
void run_step(Run *run, Allowance allowance);

/* The point is evaluated before the solver's next batch. False if memory ran out. */
bool run_inject(Run *run, const double *x);

/* Hands the solver a point whose values are already known. */
void run_adopt(Run *run, const double *x, const double *values, double violation);

/* From the user's signs and NaN to a score, whose f is the first objective, and a vector. */
Score run_score(const Run *run, const double *values, double violation, double *vector);

/* The non-dominated points that the solver keeps or has yet to be told of, as complete points.
 * False if memory ran out. */
bool run_front(Run *run, Store *store, Archive *front);

static inline Noise run_noise(const Run *run) {
  return (Noise){run->seed, (uint64_t)run->tally.evals};
}

#endif
