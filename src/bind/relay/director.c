/* What a director can do with its relay. These are methods of the relay's driver. */
#include "bind/array/array.h"
#include "bind/relay/lua_swarm.h"
#include "bind/relay/part.h"
#include "bind/relay/relay.h"

static Relay *check_relay(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  luaL_argcheck(L, driver->solver_class == &relay_solver, 1, "not a solver written in Lua");
  return driver->solver;
}

static int l_create(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  DriverObject *object = driver_push(L, &relay_solver, 2);
  if (!object)
    return 2;

  Relay *relay = object->driver.solver;
  relay->object = object;
  relay->in_use = lua_random_find(L);
  driver_set_director(L, 1);
  return 1;
}

/* The director keeps the value at index 2 alive, in a field. */
static void anchor(lua_State *L, const char *field) {
  lua_getiuservalue(L, 1, 1);
  lua_pushvalue(L, 2);
  lua_setfield(L, -2, field);
  lua_pop(L, 1);
}

static Listed *read_next_list(lua_State *L, const Relay *relay) {
  Listed *listed = listed_read(L, 2, relay->context, "evaluate");
  listed->source.lends = solver_contains(relay->context, listed->points);
  if (!listed->source.lends)
    listed_refuse_nan(L, listed);

  if (relay->listed && relay->continues) {
    lua_getiuservalue(L, 1, 1);
    lua_getfield(L, -1, "_attached");
    listed_continue(L, 2, listed, relay->listed);
    lua_pop(L, 1);
  }
  return listed;
}

/* The source is at index 2. */
static void attach(lua_State *L, Relay *relay, SolverPhase ending) {
  Listed *listed = lua_istable(L, 2) || is_array(L, 2) ? read_next_list(L, relay) : NULL;
  Source *source = listed ? &listed->source : source_of_swarm(L, 2);
  if (!source)
    source = source_of_part(L, 2);
  luaL_argcheck(L, source, 2, "not a source of points");

  if (source != relay->source)
    anchor(L, "_attached");
  relay->source = source;
  relay->listed = listed;
  relay->ending = ending;
}

static int l_attach(lua_State *L) {
  Relay *relay = check_relay(L);
  bool opens = lua_toboolean(L, 3);
  attach(L, relay, SOLVER_ITERATED);
  relay->open = relay->open || opens;
  return 0;
}

enum { PAUSE_THREAD = 3, PAUSE_STARTED, PAUSE_CONTINUES };

static int l_pause(lua_State *L) {
  if (lua_tothread(L, PAUSE_THREAD) != L) {
    luaL_where(L, 2);
    lua_pushliteral(L, "evaluate works only in its solver's own loop, and not in a coroutine");
    lua_concat(L, 2);
    return lua_error(L);
  }

  Relay *relay = check_relay(L);
  bool continues = lua_toboolean(L, PAUSE_CONTINUES);
  SolverPhase ending = continues ? SOLVER_ITERATING : SOLVER_ITERATED;
  attach(L, relay, lua_toboolean(L, PAUSE_STARTED) ? ending : SOLVER_STARTING);
  relay->continues = continues;
  relay->open = true;

  lua_settop(L, 1);
  return lua_yield(L, 1);
}

static int l_show(lua_State *L) {
  Relay *relay = check_relay(L);
  Source *shown = source_of_swarm(L, 2);
  if (!shown) {
    lua_settop(L, 4);
    Listed *listed = listed_read(L, 2, relay->context, "show");
    listed_read_answers(L, 3, listed);
    shown = &listed->source;
  }

  anchor(L, "_shown");
  relay->shown = shown;
  return 0;
}

static int l_answers(lua_State *L) {
  const Relay *relay = check_relay(L);
  luaL_argcheck(L, relay->listed, 1, "no list was evaluated");
  listed_push_answers(L, relay->listed);
  return 2;
}

/* The driver's best point may be ahead of the relay's, or lie elsewhere with the same score. */
static Terms leader_terms(const Relay *relay) {
  Driver *driver = &relay->object->driver;
  space_complete(&driver->space, relay->best_x.data, driver->full_point);
  return driver_terms_at(driver, driver->full_point);
}

static int l_leaders(lua_State *L) {
  Relay *relay = check_relay(L);
  Front leaders = {.x = relay->best_x, .outcomes = {.scores = &relay->best, .objectives = 1}};
  if (relay->context->objectives > 1)
    leaders = relay_solver.front(relay);

  lua_newtable(L);
  for (size_t i = 0; i < leaders.x.count && !score_failed(leaders.outcomes.scores[i]); i++) {
    lua_newtable(L);
    set_numbers(L, "x", points_row(leaders.x, i), leaders.x.dim);
    relay_set_outcome(L, leaders.outcomes, i);
    if (relay->context->objectives == 1)
      set_terms(L, leader_terms(relay));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int l_domain(lua_State *L) {
  const Domain *domain = &driver_check(L, 1)->context.domain;
  lua_newtable(L);
  set_numbers(L, "lower", domain->floor, domain->dim);
  set_numbers(L, "upper", domain->ceiling, domain->dim);
  if (domain->open) {
    set_numbers(L, "near_lower", domain->lower, domain->dim);
    set_numbers(L, "near_upper", domain->upper, domain->dim);
  }
  set_numbers(L, "spacings", domain->spacings, domain->dim);
  set_numbers(L, "steps", (const double *)domain->steps, 3 * domain->dim);
  set_integer(L, "choice_keys", (lua_Integer)domain->choice_keys);
  set_numbers(L, "item_groups", domain->item_groups, domain->choice_keys);
  set_numbers(L, "alternatives", domain->alternatives, domain->choice_keys);

  lua_createtable(L, (int)domain->dim, 0);
  for (size_t d = 0; d < domain->dim; d++) {
    lua_pushinteger(L, domain->logarithmic[d]);
    lua_rawseti(L, -2, (lua_Integer)d + 1);
  }
  lua_setfield(L, -2, "logarithmic");

  lua_createtable(L, (int)domain->dim, 0);
  for (size_t d = 0; d < domain->dim; d++) {
    lua_pushinteger(L, domain->roles[d]);
    lua_rawseti(L, -2, (lua_Integer)d + 1);
  }
  lua_setfield(L, -2, "roles");
  return 1;
}

void bind_relay(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"attach", l_attach},   {"pause", l_pause},   {"show", l_show}, {"answers", l_answers},
      {"leaders", l_leaders}, {"domain", l_domain}, {NULL, NULL}};
  driver_add_methods(L, methods);
  bind_part(L);
  lua_pushcfunction(L, l_create);
  lua_setfield(L, -2, "relay");
}
