/* Repairs a population solver's points, so that they meet the problem's equalities. This stands
 * between the driver and the solver, and moves the solver's points as homing.h says. Each step is
 * an evaluation like any other, so an iteration may take several batches. The solver then finds the
 * repaired points in the place of its own. Asynchronously, it receives each step with the memo of
 * the point that it came from. Without equalities, or without real variables, nothing changes.
 *
 * A solver declares EQUALITIES_OPTION, has EQUALITIES_METHODS in its class, and returns
 * `equalities_wrap` from its `create`: see evolution/de.c. It must not use its memos' rows.
 * A strategy gets the repair by launching such a solver, and none with `equalities = "tolerate"`.
 */
#ifndef STARLING_SOLVERS_SHARED_EQUALITIES_H
#define STARLING_SOLVERS_SHARED_EQUALITIES_H

#include "core/solver.h"

extern const char *const equality_rules[];

#define EQUALITIES_OPTION \
  { \
    "equalities", OPTION_CHOICE, \
        .preset_choice = "repair", .choices = equality_rules, .fixed = true, \
        .help = "move points onto them by Newton steps, or only relax them at first" \
  }

/* The solver's own methods, as in SolverClass. */
typedef struct {
  Points (*ask)(void *solver);
  Points (*asked)(void *solver); /* the same rows again, which its `tell` reads */
  SolverPhase (*tell)(void *solver, const Score *scores);
  void (*propose)(void *solver, double *x, Memo *memo);
  SolverPhase (*receive)(void *solver, const double *x, const Memo *memo, Score score);
  void (*adopt)(void *solver, const double *x, Score score);
  bool (*member)(const void *solver, size_t index, Member *member);
  Front (*front)(const void *solver);
} Repairable;

/* `size` is the solver's largest batch. NULL if the solver is, or if memory ran out. */
void *equalities_wrap(SolverContext *context, void *solver, const Repairable *methods, size_t size,
                      Setting rule);

bool equalities_reserve_terms(void *wrapper);
Points equalities_ask(void *wrapper);
SolverPhase equalities_tell(void *wrapper, const Score *scores);
void equalities_propose(void *wrapper, double *x, Memo *memo);
SolverPhase equalities_receive(void *wrapper, const double *x, const Memo *memo, Score score);
void equalities_adopt(void *wrapper, const double *x, Score score);
bool equalities_member(const void *wrapper, size_t index, Member *member);

/* A solver for several objectives adds this one. */
Front equalities_front(const void *wrapper);

#define EQUALITIES_METHODS \
  .reserve_terms = equalities_reserve_terms, .ask = equalities_ask, .tell = equalities_tell, \
  .propose = equalities_propose, .receive = equalities_receive, .adopt = equalities_adopt, \
  .member = equalities_member

#endif
