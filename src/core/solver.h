/* A solver is a state machine. It owns no loop, calls no objective of the user's, and keeps all its
 * state in the context's arena. It always minimises. */
#ifndef STARLING_CORE_SOLVER_H
#define STARLING_CORE_SOLVER_H

#include "core/clock.h"
#include "core/domain.h"
#include "core/error.h"
#include "core/objective.h"
#include "core/option.h"
#include "core/pareto.h"
#include "core/score.h"
#include "core/terms.h"

typedef struct {
  Domain domain;
  size_t objectives;
  /* Optional: a native objective that a solver may look into. In `move` it is the objective. In
   * `tell` the scores may be those of another, with any number of objectives. */
  const Objective *model;
  size_t
      timed_workers; /* to keep busy if only time limits the run, which then cannot repeat; or 0 */
  Outcomes told;     /* during tell, receive and adopt: the scores, with their vectors */
  /* Then too, if the solver has reserved them: a row of terms for each score. Else `rows` is NULL.
   * An infeasible point may have its terms and violation, but an f of INFINITY: it was screened. */
  Terms terms;
  double slack;      /* how far from 0 an equality may be */
  Setting *settings; /* in the order of the class's options; they may change between batches */
  Arena *arena;
  Random *random;
  SimdTarget target;
  double share;     /* of the budget, spent when the current iteration began */
  double tolerance; /* for score_better */
  size_t restarts;  /* a solver that starts afresh counts it here, for hybrids to see */
} SolverContext;

/* A quick test: true only if all of the points lie in the box. */
bool solver_contains(const SolverContext *context, Points points);

/* One member of a population. The pointers last until the solver is next called. */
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

/* Where a solver stands after it has taken in scores. */
typedef enum {
  SOLVER_STARTING,  /* they belonged to the start, which is no iteration */
  SOLVER_ITERATING, /* the iteration needs more */
  SOLVER_ITERATED   /* they ended an iteration */
} SolverPhase;

/* What a solver notes on a point that it proposes. The driver gives it back with the score.
 * It may come from a damaged checkpoint, so check an index before you use it. */
typedef struct {
  size_t index;
  double numbers[2];
  double *row;   /* room for one number per variable */
  uint64_t part; /* for a hybrid alone: which of its parts proposed the point */
} Memo;

/* What a solver of moves may spend in one call. */
typedef struct {
  int64_t evals;         /* at least 1 */
  double expected_evals; /* in the whole run; 0 while that is not known */
  double whole_seconds;  /* of the run, if only time limits it; else 0 */
  double share;          /* of the budget, spent now */
  double deadline;       /* by clock_seconds */
  bool (*interrupted)(void);
  size_t workers;
} Allowance;

static inline bool allowance_over(const Allowance *allowance) {
  return allowance->interrupted() || clock_seconds() >= allowance->deadline;
}

/* What it made of that. */
typedef struct {
  int64_t evals;
  SolverPhase phase;
  const double *x; /* a new best point, or NULL; it may only tie with the last */
  double value;    /* of several objectives, the first */
} MoveReport;

typedef enum {
  SOLVER_OF_POINTS = 1, /* has `ask` and `tell`: others evaluate its points */
  SOLVER_OF_MOVES       /* has `move`: it evaluates small changes to the model for itself */
} SolverKind;

typedef struct {
  const char *name;
  const char *summary;
  const char *source;
  SolverKind kind;
  const char *needs; /* optional: what a problem must offer, such as a kind of model */
  bool starts_near;  /* it begins near a start point, so a much wider box becomes a window */
  bool remembers;    /* the driver keeps it from evaluating a discrete point twice */
  const Option *options;
  size_t option_count;

  /* Optional: refuses settings that are wrong together, or wrong for the domain. */
  bool (*check)(const SolverContext *context, Error *error);
  /* The most points that one `ask` gives. */
  size_t (*largest_batch)(const SolverContext *context);
  /* NULL if the arena ran out of memory. The context outlives the solver. */
  void *(*create)(SolverContext *context);

  /* Optional, for a solver that uses terms. It is called once, just before the first scores that
   * have any, and never if none have. The context has their counts, and the solver may declare more
   * state. False declines them. */
  bool (*reserve_terms)(void *solver);
  /* For the relay, which keeps none: the terms of a row of its batch, as soon as they are known. */
  void (*pass_terms)(void *solver, size_t row, Terms terms);

  /* The next batch, which may be empty. Each ask is followed by exactly one tell. */
  Points (*ask)(void *solver);
  SolverPhase (*tell)(void *solver, const Score *scores);

  /* Optional, and used instead of those two in an asynchronous run. `propose` writes one more
   * point to a padded row, however many still await a score. `receive` takes any of them back. */
  void (*propose)(void *solver, double *x, Memo *memo);
  SolverPhase (*receive)(void *solver, const double *x, const Memo *memo, Score score);

  /* A solver of moves has this in place of all four. It may have `ask` and `tell` as well, for
   * runs whose scores the model does not give, or whose points someone must see. The two ways may
   * then alternate between iterations, so its `move` never reports SOLVER_ITERATING. */
  MoveReport (*move)(void *solver, const Allowance *allowance);
  /* For the relay, whose way is that of its next part: whether `move` is to be called. */
  bool (*will_move)(void *solver, bool points_wanted);

  /* Optional: whether it may still find a better point among those with the best score. A run that
   * has reached a proven bound goes on while it may. */
  bool (*has_ties_to_break)(const void *solver);

  /* Takes in a point evaluated elsewhere. It may come before the first ask, but never between an
   * ask and its tell. */
  void (*adopt)(void *solver, const double *x, Score score);
  /* False once `index` is past the population. */
  bool (*member)(const void *solver, size_t index, Member *member);
  /* Optional, for a noisy objective: writes the point that it thinks best, which need not be one
   * that it has evaluated. False if it has none. */
  bool (*recommend)(const void *solver, double *x);
  /* Optional: only solvers that take several objectives have this. */
  Front (*front)(const void *solver);
} SolverClass;

#endif
