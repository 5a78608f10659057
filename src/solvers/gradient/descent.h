/* What solvers on finite differences share. A *descent* goes from a start to a local minimum: it
 * finds the slopes at its centre, has a *method* try steps from there, and moves to the best.
 * When it has ended, the next begins elsewhere.
 *
 * Its work comes in batches. Room that a batch leaves, and workers that would have to wait for one,
 * go to *spare* points: the best of those starts the next descent.
 *
 * It meets constraints by their slopes, and so has no use for the context's tolerance. */
#ifndef STARLING_SOLVERS_GRADIENT_DESCENT_H
#define STARLING_SOLVERS_GRADIENT_DESCENT_H

#include "solvers/gradient/fit_starts.h"
#include "solvers/gradient/subproblem.h"

enum { DESCENT_STEP, DESCENT_RESTARTS, DESCENT_BATCH_SIZE, DESCENT_OPTIONS };
enum { MOST_TRIALS = 8 }; /* in one batch */

extern const Option descent_options[DESCENT_OPTIONS];

typedef enum {
  VERDICT_TRY,  /* the batch has trials */
  VERDICT_MOVE, /* `next` is to be the centre */
  VERDICT_STUCK /* these slopes and this model lead no further */
} Verdict;

typedef struct Descent Descent;

typedef struct {
  bool uses_residuals;
  void (*reserve)(Descent *descent); /* state whose size depends on the terms; it may come twice */
  void (*forget)(Descent *descent);  /* makes a new model from the slopes alone */
  Verdict (*plan)(Descent *descent); /* with new slopes, or a new model */
  /* Trial k has its values in slot k. Its point lasts until another trial is added. */
  Verdict (*judge)(Descent *descent, size_t trials);
} Method;

/* A point's outcome goes to its *slot*: a row of `values`, and one of `scores`. */
typedef struct {
  Points points;
  size_t *slots;
  size_t count;  /* of the points that are not spare */
  size_t serial; /* tells its answers from those of an earlier batch */
  size_t handed_out, spares_out;
  unsigned char *answered;

  Points values;
  Score *scores;
} Errands;

/* How a descent is getting on. Counts are numbers, so that any saved value is harmless. */
typedef struct {
  Score record;         /* from before this descent */
  Score best, reviewed; /* of this descent: now, and at the last review */
  double gain;          /* in merit, by the last move */
  double gain_since_review, moves_since_review, barren_reviews;
  double moves_with_model; /* since the model was made */
  double gain_with_model;
  double slight_moves, futile_moves; /* in a row */
  double refits;                     /* of the differences' steps at one centre */
  double has_planned, has_probed_farther, has_found_reach;
  double f_when_heard;
  double restoring_length, restorations;
} Progress;

struct Descent {
  SolverContext *context;
  const Method *method;
  bool has_terms;
  Errands errands;
  Differences differences;
  Subproblem subproblem;
  Progress progress;

  Site centre, next;
  Site spare;        /* the best of the spare points */
  Site best, origin; /* the best of all, and the first that was adopted; they have no values */
  Clues clues, best_clues, origin_clues; /* in a fit; the first are those of the centre */
  size_t stage;
  size_t has_begun, has_model, steps_were_misfit;
  size_t is_restoring; /* it seeks a feasible point, whatever f is there */
  size_t has_overflow; /* starts have had enormous values */
  Points diagonal;     /* directions for restoring */
  Step restoring_step;
};

/* The descent must begin the solver's state, as these take either. False if memory ran out. */
bool descent_init(Descent *descent, SolverContext *context, const Method *method);

bool descent_check(const SolverContext *context, Error *error);
size_t descent_largest_batch(const SolverContext *context);
bool descent_reserve_terms(void *solver);
Points descent_ask(void *solver);
SolverPhase descent_tell(void *solver, const Score *scores);
void descent_propose(void *solver, double *x, Memo *memo);
SolverPhase descent_receive(void *solver, const double *x, const Memo *memo, Score score);
void descent_adopt(void *solver, const double *x, Score score);
bool descent_member(const void *solver, size_t index, Member *member);

#define DESCENT_METHODS \
  .kind = SOLVER_OF_POINTS, .starts_near = true, .options = descent_options, \
  .option_count = DESCENT_OPTIONS, .check = descent_check, .largest_batch = descent_largest_batch, \
  .reserve_terms = descent_reserve_terms, .ask = descent_ask, .tell = descent_tell, \
  .propose = descent_propose, .receive = descent_receive, .adopt = descent_adopt, \
  .member = descent_member

/* For methods. */

/* How far an earlier descent's record is ahead of the centre; -INFINITY without one. */
double descent_lag(const Descent *descent);

/* How many trials a batch should have. */
size_t descent_trial_count(const Descent *descent);

/* Adds the point that a step leads to, unless that is the centre. */
bool descent_add_trial(Descent *descent, Step step);

/* The trial becomes `next`. */
void descent_choose(Descent *descent, size_t trial);

/* Whether the screen refused the trial, which then has conditions but no f. */
bool descent_was_refused(const Descent *descent, size_t trial);

/* Whether changes to the variables are too small for the slopes to say anything about. */
bool descent_is_negligible(const Descent *descent, const double *changes);

#endif
