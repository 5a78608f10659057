/* A swarm in the hands of a Lua solver. Operators leave work on it, moved particles or trial
 * points, and evaluating the swarm settles that work. */
#ifndef STARLING_BIND_LUA_SWARM_H
#define STARLING_BIND_LUA_SWARM_H

#include "bind/relay.h"
#include "solvers/pareto_swarm.h"
#include "solvers/subgroups.h"

/* What becomes of a trial once it has a value. */
typedef enum {
  TRIAL_REPLACES,    /* its particle, always */
  TRIAL_IF_NO_WORSE, /* its particle */
  TRIAL_COMPETES     /* with the whole swarm, as one of a full set of children */
} TrialRule;

typedef struct {
  size_t particle;
  TrialRule rule;
} Trial;

typedef struct {
  Store store;
  Source source;
  SolverContext context;
  Setting size;
  ParetoSwarm *pareto; /* only its swarm is used with one objective */
  Swarm *swarm;
  size_t first_moved, moved_count;
  Points trial_x;
  Trial *trials;
  Score *trial_scores;
  size_t trial_count, told;
  Subgroups groups;
  bool divided;            /* whether `groups` has been filled */
  double *numbers, *gains; /* one per particle */
  Score *bests_at_gain;
  size_t *indices;
  const double **rows;
  Points leader;
} LuaSwarm;

LuaSwarm *check_swarm(lua_State *L, int index);

/* Adds the swarm's class, and `swarm` to make one, to the table on top of the stack. */
void bind_lua_swarm(lua_State *L);

#endif
