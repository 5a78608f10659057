/* What gives points their values: a native objective, a tape, or a Lua function. */
#ifndef STARLING_BIND_PROBLEMS_EVALUATOR_H
#define STARLING_BIND_PROBLEMS_EVALUATOR_H

#include "bind/lua_random.h"
#include "bind/problems/lua_objective.h"
#include "core/objective.h"
#include "trace/tape.h"

enum { MOST_VARIABLES = 2000000 };

typedef struct {
  Arena arena;
  Objective *native;
  const Tape *tape; /* with neither, the user value is a Lua function */
  Signature signature;
  Points single; /* room for one point */
  LuaRandom *lua_random;
  uint64_t loose_calls; /* evaluations outside any run, which number their own noise */
} Evaluator;

/* The caller completes it with an objective from its arena, and then calls account_arena. */
Evaluator *evaluator_push(lua_State *L, size_t dim);

/* One that calls the Lua function at index `function`. */
void evaluator_push_lua(lua_State *L, int function, size_t dim, Signature signature);

Evaluator *evaluator_check(lua_State *L, int index);

/* The most points that it takes at once: few enough that the caller can look at the clock. */
size_t evaluator_capacity(const Evaluator *evaluator);

/* Evaluates up to that many points with the evaluator at `index`. On failure, pushes the
 * objective's error, with the point and the traceback. Without a `room`, it gives no terms. */
bool evaluator_call(lua_State *L, int index, Points points, Noise noise, Answers *answers,
                    TermRoom *room);

#endif
