/* A solver is a state machine: `ask` gives a batch of points and `tell` takes their scores.
 * It owns no loop, calls no objective, and keeps all its state in the context's store. */
#ifndef STARLING_CORE_SOLVER_H
#define STARLING_CORE_SOLVER_H

#include "core/clock.h"
#include "core/error.h"
#include "core/option.h"
#include "core/pareto.h"
#include "core/points.h"
#include "core/random.h"
#include "core/score.h"

/* All that a solver knows of a problem: the box of its free variables. */
typedef struct {
  size_t dim;
  double *lower, *upper; /* padded rows; lower < upper throughout */
  double *steps;         /* of a whole-numbered variable, as a share of its range; else 0 */
  size_t machine_keys;   /* this many last variables are a shop's machine keys */
} Domain;

/* Between a variable's value and its share of the way from lower to upper, without overflow. */
static inline double domain_value(const Domain *domain, size_t d, double share) {
  return domain->lower[d] * (1 - share) + domain->upper[d] * share;
}

static inline double domain_share(const Domain *domain, size_t d, double value) {
  double share = (value / 2 - domain->lower[d] / 2) / (domain->upper[d] / 2 - domain->lower[d] / 2);
  return share > 0 ? share < 1 ? share : 1 : 0;
}

/* Fills the points uniformly. */
void domain_sample(const Domain *domain, Random *random, Points points);

typedef struct {
  Domain domain;
  size_t objectives;
  const void *model; /* for a solver that steps: the shop's decoder */
  Outcomes told;     /* during tell and adopt: the scores, with their vectors of objectives */
  Setting *settings; /* in the order of the class's options; they may change between batches */
  Store *store;
  Random *random;
  SimdTarget target;
  double share;     /* of the budget, spent when the current iteration began */
  double tolerance; /* for score_better */
  size_t restarts;  /* a solver that starts afresh counts it here, for hybrids to see */
} SolverContext;

/* A quick test: true only if all of the points lie in the box. */
bool solver_contains(const SolverContext *context, Points points);

/* One member of a population. The pointers last until the next ask or tell. */
typedef struct {
  const double *x, *velocity, *best_x; /* the last two may be NULL */
  Score score, best_score;
  const double *vector, *best_vector; /* of solvers for several objectives */
  bool evaluated;                     /* whether `score` is that of `x` */
} Member;

/* Points among which is a solver's front, and the most that the front should have. */
typedef struct {
  Points x;
  Outcomes outcomes;
  size_t capacity;
} Front;

typedef enum {
  SOLVER_STARTING,  /* the batch belonged to the start, which is no iteration */
  SOLVER_ITERATING, /* the iteration has further batches */
  SOLVER_ITERATED   /* the batch ended an iteration */
} SolverPhase;

/* A search on a shop's graph evaluates for itself, so it steps instead of asking. */
typedef struct {
  int64_t evals;         /* the most that this step may make; at least 1 */
  double expected_evals; /* in the whole run; 0 while that is not known */
  double deadline;       /* by clock_seconds */
  bool (*interrupted)(void);
  size_t workers;
} Allowance;

static inline bool allowance_over(const Allowance *allowance) {
  return allowance->interrupted() || clock_seconds() >= allowance->deadline;
}

typedef struct {
  int64_t evals;
  SolverPhase phase;
  const double *x; /* a new best point, or NULL */
  double value;
} Step;

typedef struct {
  const char *name;
  const char *summary;
  const char *source;
  const Option *options;
  size_t option_count;
  bool needs_shop; /* as does any solver that steps */

  /* Optional: refuses settings that are wrong together, or wrong for the domain. */
  bool (*check)(const SolverContext *context, Error *error);
  /* The most points that one `ask` gives. */
  size_t (*largest_batch)(const SolverContext *context);
  /* NULL if the store ran out of memory. The context outlives the solver. */
  void *(*create)(SolverContext *context);
  /* The batch may be empty. Each ask is followed by exactly one tell. */
  Points (*ask)(void *solver);
  SolverPhase (*tell)(void *solver, const Score *scores);
  /* Instead of those two. */
  Step (*step)(void *solver, const Allowance *allowance);
  /* Takes in a point evaluated elsewhere. Never called between an ask and its tell. */
  void (*adopt)(void *solver, const double *x, Score score);
  /* False once `index` is past the population. */
  bool (*member)(const void *solver, size_t index, Member *member);
  /* Only solvers that take several objectives have this. */
  Front (*front)(const void *solver);
} SolverClass;

#endif
