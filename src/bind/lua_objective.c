#include "bind/lua_objective.h"

#include "bind/interrupt.h"

enum { MOST_COORDINATES_SHOWN = 100 };

static void push_point_text(lua_State *L, const double *x, size_t dim) {
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  for (size_t d = 0; d < dim && d < MOST_COORDINATES_SHOWN; d++) {
    Numeral numeral = format_number(x[d]);
    luaL_addstring(&text, d ? ", " : "{");
    luaL_addstring(&text, numeral.text);
  }
  luaL_addstring(&text, dim > MOST_COORDINATES_SHOWN ? ", ...}" : "}");
  luaL_pushresult(&text);
}

/* Replaces everything from `base` up by the cause, which is on top, with the point before it. */
static bool fail_at(lua_State *L, int base, Points points) {
  const char *cause = lua_tostring(L, -1);
  push_point_text(L, points.data, points.dim);
  if (points.count == 1)
    lua_pushfstring(L, "the objective failed at x = %s: %s", lua_tostring(L, -1), cause);
  else
    lua_pushfstring(L, "the objective failed on a batch of %I points, the first x = %s: %s",
                    (lua_Integer)points.count, lua_tostring(L, -1), cause);
  lua_replace(L, base);
  lua_settop(L, base);
  return false;
}

static const char *push_description(lua_State *L, int index) {
  if (lua_isnil(L, index))
    return lua_pushliteral(L, "nothing");
  if (lua_type(L, index) == LUA_TSTRING)
    return lua_pushfstring(L, "the text \"%s\"", lua_tostring(L, index));
  return lua_pushfstring(L, "a %s", luaL_typename(L, index));
}

/* The function at `base` has already returned, so the message says where it is defined. */
static bool refuse(lua_State *L, int base, Points points, const char *got, const char *wanted) {
  lua_Debug function;
  lua_pushvalue(L, base);
  lua_getinfo(L, ">S", &function);
  const char *cause = lua_pushfstring(L, "the function at %s:%d returned %s instead of %s",
                                      function.short_src, function.linedefined, got, wanted);
  luaL_traceback(L, L, cause, 1);
  return fail_at(L, base, points);
}

/* Pops the value of one point. lua_tonumber would read nil as 0, a perfect score. */
static bool take_value(lua_State *L, int base, Points point, double *value) {
  if (lua_type(L, -1) != LUA_TNUMBER)
    return refuse(L, base, point, push_description(L, -1), "a number");
  *value = lua_tonumber(L, -1);
  lua_pop(L, 1);
  return true;
}

static bool take_values(lua_State *L, int base, Points points, double *values) {
  if (!lua_istable(L, -1))
    return refuse(L, base, points, push_description(L, -1), "a list of values");
  for (size_t i = 0; i < points.count; i++) {
    lua_rawgeti(L, -1, (lua_Integer)i + 1);
    if (!take_value(L, base, points_slice(points, i, 1), values + i))
      return false;
  }
  if (lua_rawlen(L, -1) == points.count)
    return true;
  return refuse(L, base, points, lua_pushfstring(L, "%I values", (lua_Integer)lua_rawlen(L, -1)),
                "one for each point");
}

bool lua_objective_call(lua_State *L, bool batch, Points points, double *values) {
  int base = lua_gettop(L);
  lua_pushcfunction(L, add_traceback);
  lua_pushvalue(L, base);
  /* A fresh table is the cheapest way to pass a point, and the objective may keep it. */
  if (batch)
    push_points(L, points);
  else
    push_numbers(L, points.data, points.dim);
  if (lua_pcall(L, 1, 1, base + 1) != LUA_OK)
    return fail_at(L, base, points);
  if (!(batch ? take_values : take_value)(L, base, points, values))
    return false;
  lua_settop(L, base - 1);
  return true;
}
