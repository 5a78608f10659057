/* Solver declarations go to Lua, and checked option values come back. */
#include "bind/run/solvers.h"

#include "bind/run/registry.h"

const SolverClass *check_solver_class(lua_State *L, int index) {
  const char *name = luaL_checkstring(L, index);
  for (const SolverClass *const *entry = solver_registry; *entry; entry++)
    if (strcmp((*entry)->name, name) == 0)
      return *entry;
  luaL_argerror(L, index, "no such solver");
  return NULL;
}

static Setting read_setting(lua_State *L, const Option *option) {
  Setting setting = {.present = !lua_isnil(L, -1), .choice = SETTING_IS_NUMBER};
  if (lua_type(L, -1) == LUA_TSTRING && option->choices) {
    setting.choice = luaL_checkoption(L, -1, NULL, option->choices);
  } else if (lua_istable(L, -1)) {
    double range[2];
    read_numbers(L, -1, range, 2);
    setting.number = range[0];
    setting.high = range[1];
  } else {
    setting.number = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : lua_tonumber(L, -1);
  }
  bool in_range = setting.number >= option->low && setting.number <= option->high;
  if (option->kind == OPTION_COUNT && !in_range && (setting.present || !option->when_absent))
    luaL_error(L, "option '%s' is out of range", option->name);
  return setting;
}

Setting *push_settings(lua_State *L, int index, const SolverClass *solver_class) {
  luaL_checktype(L, index, LUA_TTABLE);
  Setting *settings = lua_newuserdatauv(L, solver_class->option_count * sizeof *settings, 0);
  for (size_t k = 0; k < solver_class->option_count; k++) {
    lua_getfield(L, index, solver_class->options[k].name);
    settings[k] = read_setting(L, &solver_class->options[k]);
    lua_pop(L, 1);
  }
  return settings;
}

static void set_default(lua_State *L, const Option *option) {
  if (option->when_absent)
    set_string(L, "absent", option->when_absent);
  else if (option->preset_choice)
    set_string(L, "default", option->preset_choice);
  else if (option->kind == OPTION_FLAG)
    set_boolean(L, "default", option->preset != 0);
  else if (option->kind == OPTION_COUNT)
    set_integer(L, "default", (lua_Integer)option->preset);
  else
    set_number(L, "default", option->preset);
}

/* In the form that lua/starling/support/options.lua takes. */
static void push_option(lua_State *L, const Option *option) {
  static const char *const kinds[] = {"count", "number", "flag", "choice", "range"};
  lua_newtable(L);
  set_string(L, "name", option->name);
  set_string(L, "kind", kinds[option->kind]);
  set_string(L, "help", option->help);
  set_boolean(L, "fixed", option->fixed);
  set_boolean(L, "may_be_function", option->kind == OPTION_NUMBER && !option->fixed);
  set_default(L, option);
  if (option->kind == OPTION_COUNT || option->kind == OPTION_NUMBER) {
    set_number(L, "low", option->low);
    set_number(L, "high", option->high);
  }
  if (!option->choices)
    return;
  lua_newtable(L);
  for (int k = 0; option->choices[k]; k++) {
    lua_pushstring(L, option->choices[k]);
    lua_rawseti(L, -2, k + 1);
  }
  lua_setfield(L, -2, "choices");
}

/* The first that core/solver.h requires and the class lacks, or NULL. */
static const char *missing_member(const SolverClass *solver_class) {
  SolverKind kind = solver_class->kind;
  bool has_points = kind == SOLVER_OF_POINTS || solver_class->ask || solver_class->tell;
  const struct {
    const char *name;
    bool missing;
  } members[] = {{"summary", !solver_class->summary},
                 {"kind", kind != SOLVER_OF_POINTS && kind != SOLVER_OF_MOVES},
                 {"largest_batch", !solver_class->largest_batch},
                 {"create", !solver_class->create},
                 {"ask", has_points && !solver_class->ask},
                 {"tell", has_points && !solver_class->tell},
                 {"propose", solver_class->receive && !solver_class->propose},
                 {"receive", solver_class->propose && !solver_class->receive},
                 {"move", kind == SOLVER_OF_MOVES && !solver_class->move},
                 {"adopt", !solver_class->adopt},
                 {"member", !solver_class->member}};

  for (size_t k = 0; k < sizeof members / sizeof *members; k++)
    if (members[k].missing)
      return members[k].name;
  return NULL;
}

/* An incomplete solver is refused here, and not by a crash in some run. */
static void push_solver(lua_State *L, const SolverClass *solver_class) {
  const char *missing = missing_member(solver_class);
  if (missing)
    luaL_error(L, "the solver %s lacks .%s; see core/solver.h", solver_class->name, missing);

  lua_newtable(L);
  set_string(L, "name", solver_class->name);
  set_string(L, "summary", solver_class->summary);
  set_string(L, "source", solver_class->source);
  set_string(L, "kind", solver_class->kind == SOLVER_OF_POINTS ? "points" : "moves");
  set_boolean(L, "moves_only", solver_class->ask == NULL);
  set_string(L, "needs", solver_class->needs);
  set_boolean(L, "remembers", solver_class->remembers);
  set_boolean(L, "starts_near", solver_class->starts_near);
  set_boolean(L, "asynchronous", solver_class->propose != NULL);
  set_boolean(L, "several_objectives", solver_class->front != NULL);
  lua_newtable(L);
  for (size_t k = 0; k < solver_class->option_count; k++) {
    push_option(L, &solver_class->options[k]);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
  lua_setfield(L, -2, "options");
}

void bind_solvers(lua_State *L) {
  lua_newtable(L);
  for (lua_Integer k = 0; solver_registry[k]; k++) {
    push_solver(L, solver_registry[k]);
    lua_rawseti(L, -2, k + 1);
  }
  lua_setfield(L, -2, "solvers");
}
