/* The driver as a Lua object. lua/starling/run.lua wraps it. */
#ifndef STARLING_BIND_RUN_H
#define STARLING_BIND_RUN_H

#include "bind/lua_objective.h"
#include "core/run.h"

typedef struct {
  Run run;
  Answers answers; /* room for a batch's */
} RunObject;

/* The run at index 1. */
RunObject *check_run_object(lua_State *L);
static inline Run *check_run(lua_State *L) { return &check_run_object(L)->run; }

/* Methods, in advance.c and run_state.c. */
int run_l_advance(lua_State *L);
extern const luaL_Reg run_state_methods[];

#endif
