/* The driver. It stands between a solver and the evaluation path, and alone owns the budget, the
 * bounds, the direction, failed values, injected points and the best point.
 * Points and values cross this interface as the user knows them: complete, and with their sign. */
#ifndef STARLING_CORE_DRIVER_H
#define STARLING_CORE_DRIVER_H

#include "core/answers.h"
#include "core/archive.h"
#include "core/closing.h"
#include "core/history.h"
#include "core/limits.h"
#include "core/sieve.h"
#include "core/space.h"

/* In a batch. A swarm keeps about five arrays of this many doubles. */
enum { MOST_COORDINATES = 100000000 };

typedef enum {
  BATCH_NONE,
  BATCH_FROM_SOLVER,
  BATCH_INJECTED,
  BATCH_CLOSING,
  BATCH_ORIGINS
} BatchOrigin;

/* The batch under way. It may be told in pieces, and survives the end of a budget. */
typedef struct {
  Points room;   /* its count is the capacity */
  Points points; /* `room`, or the solver's own where they need no change */
  Outcomes outcomes;
  size_t origin, count, told;
  size_t first_in_round; /* of the closing */
} Batch;

/* Injected points that wait to be evaluated and handed to the solver. */
typedef struct {
  double *data;
  size_t first, count; /* rows of `dim` numbers, without padding */
  size_t proposed;     /* those that have left the queue one by one, and have no value yet */
} Queue;

/* One point of an asynchronous run. The caller provides the padded rows, the memo's too. */
typedef struct {
  double *x;
  double *free_x; /* as the solver proposed it, before any rounding */
  Memo memo;
  size_t origin; /* as of a batch */
} Proposal;

/* The proposals that are out. All zeros is none. */
typedef struct {
  size_t count;
  bool (*has)(const void *subject, const double *x);
  const void *subject;
} Awaited;

/* Its rows are NULL until the counts are known, and where the solver has no use for them. */
typedef struct {
  bool has_residuals; /* terms without any are not complete */
  bool come_ahead;    /* by driver_pass_terms, as in a part, and not with the answers */
  Terms batch, single;
  Terms best;
  double *sizes; /* the largest magnitude that each constraint has had */
} TermStore;

/* Must not move once initialised. */
typedef struct {
  Arena arena;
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
  double least_violation; /* among the solver's first points */
  double first_tolerance; /* negative until those have all been seen */
  Tally tally;
  double *best_x;
  bool model_gives_scores;
  Objective *tie_breaker;
  double best_tie; /* the tie breaker's value at the best point; NaN until it is needed */
  History *history;
  Batch batch;
  Queue queue;
  size_t inside_iteration, improved; /* flags of the current iteration, saved as indices */
  TermStore terms;
  Sieve sieve;
  Closing closing;
  bool watches_repeats, probes_window;
  double *free_point, *probe, *full_point; /* scratch */
  Archive injected; /* with several objectives: the front never falls behind these */
  Archive strict;   /* what a solver under a relaxed tolerance might drop from the front */
  Outcomes single;  /* room for one */
} Driver;

typedef struct {
  Bounds bounds;
  size_t objectives;
  const double *signs;
  bool relaxes; /* tolerate violations at first, which equalities need */
  double slack; /* of the equalities */
  bool has_residuals;
  bool remembers;     /* it evaluates no discrete point twice, and notices noise at others */
  bool probes_window; /* it tries the new edge whenever the window grows */
  Screen screen;
  const ClosingClass *closing;
  uint64_t seed;
  SimdTarget target;
  const SolverClass *solver_class;
  const Setting *settings;
  const Objective *model;
  bool model_gives_scores; /* so a solver may evaluate its own moves */
  Objective *tie_breaker;  /* optional: of points with equal scores, the best has least of this */
  size_t timed_workers;
} DriverSpec;

/* `driver` starts as all zeros, and needs driver_release whether or not this succeeds. */
bool driver_init(Driver *driver, const DriverSpec *spec, Error *error);
void driver_release(Driver *driver);

/* Changes nothing if the solver refuses the settings. */
bool driver_configure(Driver *driver, const Setting *settings, Error *error);

void driver_limit(Driver *driver, Limits limits);

/* Makes room for terms, as the first answer that has any would. A saved state needs this first. */
void driver_expect_terms(Driver *driver, TermCounts counts);

/* The best point's terms, if this is that point. */
Terms driver_terms_at(const Driver *driver, const double *x);

/* Before the arena is saved or loaded: brings the open batch into it. */
void driver_own_batch(Driver *driver);

/* The point is evaluated before the solver's next ones. False if memory ran out. */
bool driver_inject(Driver *driver, const double *x);

/* The non-dominated points that the solver keeps or has yet to be told of, as complete points.
 * False if memory ran out. */
bool driver_front(Driver *driver, Arena *arena, Archive *front);

/* The mean distance of the population's members to their centre, as a share of the diagonal of the
 * box, in which each variable counts by its range (Riget and Vesterstrom). NaN without members. */
double driver_diversity(Driver *driver);

Stop driver_stop(const Driver *driver);
double driver_share(const Driver *driver);

/* True when the next points may begin an iteration: the moment to apply ramps. */
static inline bool driver_between_iterations(const Driver *driver) {
  return !driver->inside_iteration && driver->batch.origin == BATCH_NONE;
}

/* True while injected points are the next to be evaluated. */
bool driver_injecting(const Driver *driver);

/* The points of the open batch that await a value, cut to the budget. */
Points driver_awaited(const Driver *driver);

/* The same, but if no batch is open, it opens the next. */
Points driver_ask(Driver *driver);

/* Whether the search is over, and the closing has yet to begin. It waits for the open batch, which
 * the caller abandons once none of its points is out. That begins the closing. */
bool driver_closing_is_due(const Driver *driver);
void driver_abandon_batch(Driver *driver);

/* The evaluations up to this number are out or answered, so the closing must wait for them. */
void driver_promise(Driver *driver, int64_t evals);

/* The answers for the first points of driver_ask. */
void driver_tell(Driver *driver, const Answers *answers);

/* An asynchronous run uses these two instead. False if there is no point for now. */
bool driver_propose(Driver *driver, Proposal *proposal, Awaited awaited);
void driver_receive(Driver *driver, const Proposal *proposal, Answers answer);

/* Whether the next work is driver_move's. A solver that also has points gives those if they are
 * wanted. */
bool driver_will_move(Driver *driver, bool points_wanted);

/* What is left of the budget. The caller adds `interrupted` and `workers`. */
Allowance driver_allowance(const Driver *driver);

MoveReport driver_move(Driver *driver, const Allowance *allowance);

/* Gives the solver the terms of a row of its batch, ahead of the scores. One point is row 0. */
void driver_pass_terms(Driver *driver, size_t row, Terms terms);

/* Hands the solver a point whose values are known, and already counted. */
void driver_adopt(Driver *driver, const double *x, Answers answer);

/* From the user's signs and NaN to a score, whose f is the first objective, and a vector. */
Score driver_score(const Driver *driver, const double *values, double violation, double *vector);

#endif
