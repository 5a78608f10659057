/* Calling an objective written in Lua. */
#ifndef STARLING_BIND_LUA_OBJECTIVE_H
#define STARLING_BIND_LUA_OBJECTIVE_H

#include "bind/values.h"
#include "core/pareto.h"

/* What the function returns for a point: its objectives, as numbers or as one list. A batch returns
 * a list of those. If it is constrained, the violation, or the list of them, comes before all that.
 */
typedef struct {
  size_t objectives;
  bool batch, constrained;
} Signature;

typedef struct {
  double *values;     /* per point, one per objective */
  double *violations; /* per point; written only by a constrained function */
} Answers;

/* Pops the function and calls it: with the list of points for a batch, else with the only point.
 * On failure, pushes a message that has the point and a traceback. */
bool lua_objective_call(lua_State *L, Signature signature, Points points, Answers answers);

#endif
