/* The closing: a run's last evaluations, which judge its answer rather than search. They are kept
 * back from the solver, and count in the budget. A closing works in rounds of points that do not
 * depend on each other. */
#ifndef STARLING_CORE_CLOSING_H
#define STARLING_CORE_CLOSING_H

#include "core/limits.h"
#include "core/space.h"

/* What a closing may know of the run. Points are complete ones. */
typedef struct {
  const Space *space;
  const SolverClass *solver_class;
  const void *solver;
  const double *best_x;
  Terms best_terms;
  double slack; /* of the equalities */
} Standing;

typedef struct {
  /* State goes into the arena. `reserve_terms` follows once their counts are known. */
  void *(*create)(Arena *arena, const Space *space);
  void (*reserve_terms)(void *closing, Arena *arena, TermCounts counts);
  bool needs_terms; /* it cannot begin without the best point's */

  /* The evaluations that it wants of a run's total, and the fewest that it can use. It does not
   * take place if it wants none. The counts of the terms may lower the cost, but never raise it. */
  int64_t (*cost)(const void *closing, int64_t total);
  int64_t (*least)(const void *closing);

  /* These two give the size of the next round, or 0. `left` evaluations remain to be spent. */
  size_t (*begin)(void *closing, Standing standing, int64_t left);
  size_t (*end_round)(void *closing, int64_t left);

  /* `index` counts within the round. It may come from a damaged checkpoint. */
  void (*point)(const void *closing, size_t index, double *x);
  void (*take)(void *closing, size_t index, Score score, Terms terms);
} ClosingClass;

typedef enum { CLOSING_WAITS, CLOSING_UNDER_WAY, CLOSING_DONE, CLOSING_STAGES } ClosingStage;

/* The counts are saved as indices. */
typedef struct {
  const ClosingClass *kind; /* NULL if the run has no closing */
  void *state;
  size_t stage;
  size_t stop;   /* what ended the search */
  size_t serial; /* of the round, which tells its answers from those of an abandoned one */
  size_t round_size, handed_out, answered;
  Limits limits;    /* under which it began */
  size_t last_eval; /* its own budget ends with this evaluation */
  int64_t promised; /* it cannot take the evaluations up to this one, which have been handed out */
} Closing;

#endif
