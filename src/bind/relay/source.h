/* Where a relay gets its points: a part of a hybrid, a swarm or a list. Each embeds a Source. */
#ifndef STARLING_BIND_RELAY_SOURCE_H
#define STARLING_BIND_RELAY_SOURCE_H

#include "bind/values.h"
#include "core/solver.h"

/* The relay, as its source sees it. */
typedef struct {
  lua_State *L;
  const SolverContext *context; /* its `told` has the outcomes to take in */
} Outer;

typedef struct Source Source;
struct Source {
  /* The next points, at most `most`. */
  Points (*ask)(Source *source, Outer outer, size_t most);
  /* True once the source has no more to ask. It may then change `phase`, which the relay reports.
   */
  bool (*tell)(Source *source, Outer outer, size_t count, SolverPhase *phase);
  bool (*member)(const Source *source, size_t index, Member *member);
  /* Optional, as in a solver's class. */
  void (*pass_terms)(Source *source, size_t row, Terms terms);
  bool (*recommend)(const Source *source, double *x);
  bool lends; /* its points lie in the box, stay until they are told, and are never saved */

  /* Optional, for an asynchronous run. `receive` answers as `tell` does. */
  void (*propose)(Source *source, Outer outer, double *x, Memo *memo);
  bool (*receive)(Source *source, Outer outer, const double *x, const Memo *memo,
                  SolverPhase *phase);

  /* Optional, for a part that evaluates its own moves. `move` answers as `tell` does. */
  bool (*will_move)(Source *source, Outer outer, bool points_wanted);
  bool (*move)(Source *source, Outer outer, const Allowance *allowance, MoveReport *report);
  Front (*front)(const Source *source);
  bool (*has_ties_to_break)(const Source *source);
};

#endif
