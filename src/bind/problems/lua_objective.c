#include "bind/problems/lua_objective.h"

#include "bind/array/array.h"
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

/* A call's frame on the stack: the function at `base`, whether it is a wrapper, and the handler. */
enum { FRAME_WRAPPED = 1, FRAME_HANDLER, FRAME_RESULTS };
enum { WRAPPER_VIOLATION, WRAPPER_TERMS, WRAPPER_RESULTS };

static bool is_wrapper(lua_State *L, int base) { return lua_toboolean(L, base + FRAME_WRAPPED); }

static void consult_wrapper(lua_State *L, int base, Points points) {
  lua_pushvalue(L, base);
  push_numbers(L, points.data, points.dim);
  lua_pushboolean(L, true);
  if (lua_pcall(L, 2, 2, 0) != LUA_OK) /* by Ctrl-C */
    lua_pushvalue(L, base);
}

/* Replaces everything from `base` up by the cause, which is on top, with the point before it. */
static bool fail_at(lua_State *L, int base, Points points) {
  const char *cause = lua_tostring(L, -1);
  if (is_wrapper(L, base)) {
    consult_wrapper(L, base, points);
    lua_pop(L, 1);
  } else {
    push_point_text(L, points.data, points.dim);
  }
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
  if (lua_isnoneornil(L, index))
    return lua_pushliteral(L, "nothing");
  if (is_array(L, index))
    return lua_pushliteral(L, "an array");
  if (lua_type(L, index) == LUA_TSTRING)
    return lua_pushfstring(L, "the text \"%s\"", lua_tostring(L, index));
  return lua_pushfstring(L, "a %s", luaL_typename(L, index));
}

/* The function at `base` has already returned, so the message says where it is defined. */
static bool refuse(lua_State *L, int base, Points points, const char *got, const char *wanted) {
  lua_Debug function;
  if (is_wrapper(L, base))
    consult_wrapper(L, base, points);
  else
    lua_pushvalue(L, base);
  lua_getinfo(L, ">S", &function);
  const char *cause = lua_pushfstring(L, "the function at %s:%d returned %s instead of %s",
                                      function.short_src, function.linedefined, got, wanted);
  push_user_traceback(L, L, cause, 1);
  return fail_at(L, base, points);
}

static bool refuse_count(lua_State *L, int base, Points point, size_t got, size_t objectives) {
  const char *wanted =
      objectives > 1 ? lua_pushfstring(L, "%I, one for each objective", (lua_Integer)objectives)
                     : "one; say how many there are with 'objectives'";
  return refuse(L, base, point,
                lua_pushfstring(L, "%I value%s", (lua_Integer)got, got == 1 ? "" : "s"), wanted);
}

/* Pops one point's values, which lie from `first` up. lua_tonumber would read nil as 0, a perfect
 * score. */
static bool take_values(lua_State *L, int base, int first, Points point, size_t objectives,
                        double *values) {
  size_t listed = objectives > 1 && lua_istable(L, first) ? lua_rawlen(L, first) : 0;
  if (listed > 0 && listed != objectives)
    return refuse_count(L, base, point, listed, objectives);
  luaL_checkstack(L, MOST_OBJECTIVES + LUA_MINSTACK, NULL);
  int at = listed ? lua_gettop(L) + 1 : first;
  for (size_t k = 0; k < listed; k++)
    lua_rawgeti(L, first, (lua_Integer)k + 1);

  size_t got = 0;
  for (; at <= lua_gettop(L) && lua_type(L, at) == LUA_TNUMBER; at++, got++)
    if (got < objectives)
      values[got] = lua_tonumber(L, at);

  if (got < objectives && (got == 0 || at <= lua_gettop(L)))
    return refuse(L, base, point, push_description(L, at), "a number");
  if (got != objectives)
    return refuse_count(L, base, point, got, objectives);
  if (!listed && lua_istable(L, at)) /* most likely constraints, which must not be dropped */
    return refuse(L, base, point, "a table after its value",
                  "nothing more; for constraints, give their count as 'constraints'");
  lua_settop(L, first - 1);
  return true;
}

static bool take_array(lua_State *L, int base, int index, Points points, size_t objectives,
                       double *values) {
  Matrix got = array_read(L, index, "the objective");
  Matrix wanted = {.rows = points.count, .columns = objectives};
  if (!matrix_same_shape(got, wanted)) {
    const char *text = lua_pushfstring(L, "an array of %s", push_shape(L, got));
    return refuse(L, base, points, text,
                  lua_pushfstring(L, "%s, with a row for each point", push_shape(L, wanted)));
  }

  for (size_t i = 0; i < points.count; i++)
    memcpy(values + i * objectives, matrix_row(got, i), objectives * sizeof *values);
  return true;
}

static bool take_batch(lua_State *L, int base, int list, Points points, size_t objectives,
                       double *values) {
  if (is_array(L, list))
    return take_array(L, base, list, points, objectives, values);
  if (!lua_istable(L, list))
    return refuse(L, base, points, push_description(L, list), "a list of values");
  for (size_t i = 0; i < points.count; i++) {
    lua_rawgeti(L, list, (lua_Integer)i + 1);
    if (!take_values(L, base, lua_gettop(L), points_slice(points, i, 1), objectives,
                     values + i * objectives))
      return false;
  }
  if (lua_rawlen(L, list) == points.count)
    return true;
  return refuse(L, base, points, lua_pushfstring(L, "%I values", (lua_Integer)lua_rawlen(L, list)),
                "one for each point");
}

static void take_wrapper_results(lua_State *L, int first, Signature signature, Answers *answers,
                                 TermRoom *room) {
  if (signature.batch)
    read_numbers(L, first + WRAPPER_VIOLATION, answers->violations, answers->count);
  else
    answers->violations[0] = lua_tonumber(L, first + WRAPPER_VIOLATION);

  if (room && signature.batch)
    answers->terms = read_listed_terms(L, first + WRAPPER_TERMS, answers->count, room);
  else if (room)
    answers->terms = read_terms(L, first + WRAPPER_TERMS, room);
}

/* Leaves the function at `base`, in place of its list. */
static void push_presented(lua_State *L, int base, Points point) {
  lua_rawgeti(L, base, PRESENTER);
  lua_pushlightuserdata(L, point.data);
  lua_call(L, 1, 1);

  lua_rawgeti(L, base, PRESENTED_TO);
  lua_copy(L, -1, base);
  lua_replace(L, -3);
}

bool lua_objective_call(lua_State *L, Signature signature, Points points, Answers *answers,
                        TermRoom *room) {
  int base = lua_gettop(L);
  int first = base + FRAME_RESULTS + (signature.wrapped ? WRAPPER_RESULTS : 0);

  lua_pushboolean(L, signature.wrapped);
  lua_pushcfunction(L, add_traceback);
  lua_pushvalue(L, base);
  /* A fresh table is the cheapest way to pass a point, and the objective may keep it. */
  if (signature.as_array)
    matrix_from_points(array_push(L, points.count, points.dim), points);
  else if (signature.batch)
    push_points(L, points);
  else if (signature.presented)
    push_presented(L, base, points);
  else
    push_numbers(L, points.data, points.dim);
  if (lua_pcall(L, 1, LUA_MULTRET, base + FRAME_HANDLER) != LUA_OK)
    return fail_at(L, base, points);

  luaL_checkstack(L, LUA_MINSTACK, NULL);
  if (signature.wrapped)
    take_wrapper_results(L, base + FRAME_RESULTS, signature, answers, room);

  bool taken = signature.batch
                   ? take_batch(L, base, first, points, signature.objectives, answers->values)
                   : take_values(L, base, first, points, signature.objectives, answers->values);
  if (taken)
    lua_settop(L, base - 1);
  return taken;
}
