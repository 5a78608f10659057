/* A run's evaluation path as a Lua object, with the workers that serve it. */
#ifndef STARLING_BIND_RUN_EVALUATION_H
#define STARLING_BIND_RUN_EVALUATION_H

#include "bind/run/workers.h"

typedef struct {
  Evaluation evaluation;
  Workers workers;
  Arena arena;
  Answers answers; /* room for a batch's */
  TermRoom term_room;
  Reason reason;
} EvaluationObject;

/* The object at index 1. Its driver is then ready to call Lua on this thread. */
EvaluationObject *evaluation_check(lua_State *L);

/* The methods that evaluate, in advance.c. */
extern const luaL_Reg advance_methods[];

#endif
