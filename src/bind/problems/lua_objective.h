/* Calling an objective written in Lua. */
#ifndef STARLING_BIND_PROBLEMS_LUA_OBJECTIVE_H
#define STARLING_BIND_PROBLEMS_LUA_OBJECTIVE_H

#include "bind/problems/terms.h"
#include "core/answers.h"
#include "core/pareto.h"

/* For a point, the function returns its objectives, as numbers or as one list; for a batch, a list
 * of those. A wrapper (see lua/starling/problems/wrapper.lua) returns the violation and the terms,
 * or a list of each, before all that. Called with a point and `true`, it gives the point as text
 * and the user's function. */
typedef struct {
  size_t objectives;
  bool batch, wrapped;
  bool as_array;  /* a batch is an array, and may be answered by one in any case */
  bool presented; /* the function takes a point in another form */
} Signature;

/* Such a function comes in a list with its presenter, which makes that form from the address of the
 * point's numbers. */
enum { PRESENTED_TO = 1, PRESENTER };

/* Pops the function and calls it: with the list of points for a batch, else with the only point.
 * Only a wrapper writes the violations, and the terms if there is a `room`. On failure, pushes a
 * message that has the point and a traceback. */
bool lua_objective_call(lua_State *L, Signature signature, Points points, Answers *answers,
                        TermRoom *room);

#endif
