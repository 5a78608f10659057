/* Calling an objective written in Lua. */
#ifndef STARLING_BIND_LUA_OBJECTIVE_H
#define STARLING_BIND_LUA_OBJECTIVE_H

#include "bind/values.h"

/* Pops the function and calls it: with the list of points if `batch`, else with the only point.
 * On failure, pushes a message that has the point and a traceback. */
bool lua_objective_call(lua_State *L, bool batch, Points points, double *values);

#endif
