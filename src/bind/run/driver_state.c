/* Looking into a driver, and putting a saved one back. */
#include "bind/run/driver.h"

/* Sets f and violation, with the user's signs. With a vector of several objectives, f is a list. */
static void set_outcome(lua_State *L, const Driver *driver, Score score, const double *vector) {
  bool failed = score_failed(score);
  size_t count = vector ? driver->context.objectives : 1;
  const double *minimised = count > 1 ? vector : &score.f;

  double values[MOST_OBJECTIVES] = {0};
  for (size_t k = 0; k < count; k++)
    values[k] = failed ? NAN : driver->signs[k] * minimised[k];

  if (count > 1)
    set_numbers(L, "f", values, count);
  else
    set_number(L, "f", values[0]);
  set_number(L, "violation", failed ? NAN : score.violation);
}

static void set_score(lua_State *L, const Driver *driver, Score score) {
  set_outcome(L, driver, score, NULL);
}

/* Of several objectives, tallies and histories follow only the first. */
static Score get_score(lua_State *L, int index, const Driver *driver) {
  double values[MOST_OBJECTIVES] = {get_number(L, index, "f", NAN)};
  double vector[MOST_OBJECTIVES];
  return driver_score(driver, values, get_number(L, index, "violation", 0), vector);
}

static int l_tally(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  lua_createtable(L, 0, 8);
  set_integer(L, "evals", driver->tally.evals);
  set_integer(L, "iterations", driver->tally.iterations);
  set_integer(L, "failed", driver->tally.failed);
  set_integer(L, "stalled", driver->tally.stalled);
  set_number(L, "seconds", driver->tally.seconds);
  if (driver->tally.inconsistent)
    set_boolean(L, "inconsistent", true);
  set_string(L, "stop", stop_name(driver_stop(driver)));
  if (!score_failed(driver->tally.best))
    set_score(L, driver, driver->tally.best);
  return 1;
}

static int l_progress(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  lua_pushinteger(L, driver->tally.evals);
  lua_pushinteger(L, (lua_Integer)driver->context.restarts);
  lua_pushnumber(L, driver->tally.best.f);
  lua_pushnumber(L, driver->tally.best.violation);
  return 4;
}

static int l_stop(lua_State *L) {
  lua_pushstring(L, stop_name(driver_stop(driver_check(L, 1))));
  return 1;
}

static int l_share(lua_State *L) {
  lua_pushnumber(L, driver_share(driver_check(L, 1)));
  return 1;
}

static int l_iteration_share(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  bool between = driver_between_iterations(driver);
  lua_pushnumber(L, between ? driver_share(driver) : driver->context.share);
  return 1;
}

static int l_has_open_batch(lua_State *L) {
  lua_pushboolean(L, driver_check(L, 1)->batch.origin != BATCH_NONE);
  return 1;
}

static int l_diversity(lua_State *L) {
  double diversity = driver_diversity(driver_check(L, 1));
  if (isnan(diversity))
    luaL_pushfail(L);
  else
    lua_pushnumber(L, diversity);
  return 1;
}

static int l_best(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  if (score_failed(driver->tally.best))
    return 0;
  push_numbers(L, driver->best_x, driver->space.dim);
  return 1;
}

static int l_history(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  lua_createtable(L, (int)driver->history->count, 0);
  for (size_t k = 0; k < driver->history->count; k++) {
    const Improvement *entry = &driver->history->entries[k];
    lua_createtable(L, 0, 4);
    set_integer(L, "evals", entry->evals);
    set_integer(L, "iterations", entry->iterations);
    set_score(L, driver, entry->score);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
  return 1;
}

static void set_full_point(lua_State *L, const char *name, const Driver *driver,
                           const double *free_point, double *full) {
  space_complete(&driver->space, free_point, full);
  set_numbers(L, name, full, driver->space.dim);
}

static void push_member(lua_State *L, const Driver *driver, const Member *member, double *point,
                        double *velocity) {
  lua_newtable(L);
  set_full_point(L, "x", driver, member->x, point);
  for (size_t k = 0; member->velocity && k < driver->space.free_count; k++)
    velocity[driver->space.free_variables[k]] = member->velocity[k];
  if (member->velocity)
    set_numbers(L, "velocity", velocity, driver->space.dim);
  if (member->evaluated)
    set_outcome(L, driver, member->score, member->vector);
  if (member->best_x) {
    lua_newtable(L);
    set_full_point(L, "x", driver, member->best_x, point);
    set_outcome(L, driver, member->best_score, member->best_vector);
    lua_setfield(L, -2, "best");
  }
}

static int l_population(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  size_t bytes = driver->space.dim * sizeof(double);
  double *point = lua_newuserdatauv(L, bytes, 0);
  double *velocity = memset(lua_newuserdatauv(L, bytes, 0), 0, bytes);
  Member member;
  lua_newtable(L);
  for (size_t i = 0; driver->solver_class->member(driver->solver, i, &member); i++) {
    push_member(L, driver, &member, point, velocity);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int l_front(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  luaL_argcheck(L, driver->solver_class->front, 1, "has no front");
  Arena *arena = push_arena(L);
  Archive front = {0};
  driver_front(driver, arena, &front);
  account_arena(L, arena);
  lua_newtable(L);
  for (size_t i = 0; i < front.count && !score_failed(front.outcomes.scores[i]); i++) {
    lua_createtable(L, 0, 3);
    set_numbers(L, "x", points_row(front.x, i), driver->space.dim);
    set_outcome(L, driver, front.outcomes.scores[i], outcomes_vector(front.outcomes, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int l_queued(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  lua_newtable(L);
  for (size_t i = 0; i < driver->queue.count; i++) {
    push_numbers(L, driver->queue.data + (driver->queue.first + i) * driver->space.dim,
                 driver->space.dim);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int l_dump(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  driver_own_batch(driver);
  push_arena_state(L, &driver->arena);
  return 1;
}

static int l_undump(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  size_t size;
  const char *bytes = luaL_checklstring(L, 2, &size);
  driver_own_batch(driver);
  lua_pushboolean(L, arena_load(&driver->arena, bytes, size));
  return 1;
}

static int l_restore(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  driver->tally = (Tally){.evals = get_count(L, 2, "evals"),
                          .iterations = get_count(L, 2, "iterations"),
                          .failed = get_count(L, 2, "failed"),
                          .stalled = get_count(L, 2, "stalled"),
                          .seconds = get_number(L, 2, "seconds", 0),
                          .inconsistent = get_boolean(L, 2, "inconsistent"),
                          .best = get_score(L, 2, driver)};
  if (!score_failed(driver->tally.best))
    read_numbers(L, 3, driver->best_x, driver->space.dim);
  for (lua_Integer k = 1; lua_geti(L, 4, k) != LUA_TNIL; k++) {
    Improvement improvement = {.evals = get_count(L, -1, "evals"),
                               .iterations = get_count(L, -1, "iterations"),
                               .score = get_score(L, -1, driver)};
    history_record(driver->history, &driver->arena, improvement);
    lua_pop(L, 1);
  }
  return 0;
}

const luaL_Reg driver_state_methods[] = {{"tally", l_tally},
                                         {"progress", l_progress},
                                         {"stop", l_stop},
                                         {"share", l_share},
                                         {"iteration_share", l_iteration_share},
                                         {"has_open_batch", l_has_open_batch},
                                         {"diversity", l_diversity},
                                         {"best", l_best},
                                         {"history", l_history},
                                         {"population", l_population},
                                         {"queued", l_queued},
                                         {"front", l_front},
                                         {"dump", l_dump},
                                         {"undump", l_undump},
                                         {"restore", l_restore},
                                         {NULL, NULL}};
