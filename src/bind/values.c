#include "bind/values.h"

void push_numbers(lua_State *L, const double *numbers, size_t count) {
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    lua_pushnumber(L, numbers[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

void push_points(lua_State *L, Points points) {
  lua_createtable(L, (int)points.count, 0);
  for (size_t i = 0; i < points.count; i++) {
    push_numbers(L, points_row(points, i), points.dim);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

void read_numbers(lua_State *L, int index, double *numbers, size_t count) {
  index = lua_absindex(L, index);
  if (!lua_istable(L, index) || (size_t)luaL_len(L, index) != count)
    luaL_error(L, "expected a list of %I numbers", (lua_Integer)count);
  for (size_t i = 0; i < count; i++) {
    if (lua_geti(L, index, (lua_Integer)i + 1) != LUA_TNUMBER)
      luaL_error(L, "element %I is not a number", (lua_Integer)i + 1);
    numbers[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
}

void read_rows(lua_State *L, int index, double *numbers, size_t count, size_t length,
               size_t stride) {
  index = lua_absindex(L, index);
  for (size_t i = 0; i < count; i++) {
    lua_geti(L, index, (lua_Integer)i + 1);
    read_numbers(L, -1, numbers + i * stride, length);
    lua_pop(L, 1);
  }
}

double *push_number_buffer(lua_State *L, int index, size_t count) {
  index = lua_absindex(L, index);
  double *numbers = lua_newuserdatauv(L, count * sizeof *numbers, 0);
  read_numbers(L, index, numbers, count);
  return numbers;
}

size_t check_size(lua_State *L, int index, size_t low, size_t high) {
  int whole;
  lua_Integer value = lua_tointegerx(L, index, &whole);
  if (!whole || value < 0 || (size_t)value < low || (size_t)value > high)
    luaL_argerror(L, index,
                  lua_pushfstring(L, "expected a whole number from %I to %I", (lua_Integer)low,
                                  high > LUA_MAXINTEGER ? LUA_MAXINTEGER : (lua_Integer)high));
  return (size_t)value;
}

void set_number(lua_State *L, const char *name, double value) {
  lua_pushnumber(L, value);
  lua_setfield(L, -2, name);
}

void set_integer(lua_State *L, const char *name, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_setfield(L, -2, name);
}

void set_string(lua_State *L, const char *name, const char *value) {
  lua_pushstring(L, value);
  lua_setfield(L, -2, name);
}

void set_boolean(lua_State *L, const char *name, bool value) {
  lua_pushboolean(L, value);
  lua_setfield(L, -2, name);
}

void set_numbers(lua_State *L, const char *name, const double *numbers, size_t count) {
  push_numbers(L, numbers, count);
  lua_setfield(L, -2, name);
}

double get_number(lua_State *L, int index, const char *name, double fallback) {
  double value = lua_getfield(L, index, name) == LUA_TNUMBER ? lua_tonumber(L, -1) : fallback;
  lua_pop(L, 1);
  return value;
}

lua_Integer get_integer(lua_State *L, int index, const char *name) {
  lua_getfield(L, index, name);
  lua_Integer value = lua_tointeger(L, -1);
  lua_pop(L, 1);
  return value;
}

bool get_boolean(lua_State *L, int index, const char *name) {
  lua_getfield(L, index, name);
  bool value = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return value;
}

int64_t get_count(lua_State *L, int index, const char *name) {
  lua_Integer count = get_integer(L, index, name);
  if (count < 0 || count > LUA_MAXINTEGER / 1024)
    luaL_error(L, "'%s' is out of range", name);
  return count;
}

/* Objects point into each other, so only the collector, which knows what is in use, may free one.
 * Before Lua 5.4.4 its calls cannot be told from others. */
static int collect_guarded(lua_State *L) {
  luaL_checkudata(L, 1, lua_tostring(L, lua_upvalueindex(1)));
#if LUA_VERSION_RELEASE_NUM >= 50404
  lua_Debug call;
  if (!lua_getstack(L, 0, &call) || !lua_getinfo(L, "n", &call) ||
      strcmp(call.namewhat, "metamethod") != 0 || strcmp(call.name, "__gc") != 0)
    return luaL_error(L, "__gc is only for the garbage collector to call");
#endif
  return lua_tocfunction(L, lua_upvalueindex(2))(L);
}

void define_class(lua_State *L, const char *name, const luaL_Reg *methods, lua_CFunction collect) {
  luaL_newmetatable(L, name);
  lua_newtable(L);
  if (methods)
    luaL_setfuncs(L, methods, 0);
  lua_setfield(L, -2, "__index");
  lua_pushstring(L, name);
  lua_pushcfunction(L, collect);
  lua_pushcclosure(L, collect_guarded, 2);
  lua_setfield(L, -2, "__gc");
  set_string(L, "__metatable", name);
  lua_pop(L, 1);
}

void add_methods(lua_State *L, const char *name, const luaL_Reg *methods) {
  luaL_getmetatable(L, name);
  lua_getfield(L, -1, "__index");
  luaL_setfuncs(L, methods, 0);
  lua_pop(L, 2);
}

void *push_object(lua_State *L, const char *class_name, size_t size) {
  char *object = memset(lua_newuserdatauv(L, size + sizeof class_name, 1), 0, size);
  memcpy(object + size, (const void *)&class_name, sizeof class_name);
  luaL_setmetatable(L, class_name);
  return object;
}

int collect_arena(lua_State *L) {
  Arena *arena = lua_touserdata(L, 1);
  arena_release(arena);
  memset(arena, 0, lua_rawlen(L, 1));
  return 0;
}

Arena *push_arena(lua_State *L) {
  static const char CLASS[] = "starling.arena";
  if (luaL_getmetatable(L, CLASS) == LUA_TNIL)
    define_class(L, CLASS, NULL, collect_arena);
  lua_pop(L, 1);
  return push_object(L, CLASS, sizeof(Arena));
}

void account_arena(lua_State *L, const Arena *arena) {
  if (arena->exhausted)
    luaL_error(L, "not enough memory");
  if (arena->allocated >= 1024 && lua_gc(L, LUA_GCISRUNNING) == 1)
    lua_gc(L, LUA_GCSTEP, (int)(arena->allocated / 1024));
}

void push_arena_state(lua_State *L, const Arena *arena) {
  luaL_Buffer bytes;
  arena_save(arena, luaL_buffinitsize(L, &bytes, arena->state_size));
  luaL_pushresultsize(&bytes, arena->state_size);
}

int push_failure(lua_State *L, const char *message) {
  luaL_pushfail(L);
  lua_pushstring(L, message);
  return 2;
}

void *test_object(lua_State *L, int index, const char *class_name) {
  char *object = lua_touserdata(L, index);
  size_t size = object ? lua_rawlen(L, index) : 0;
  const char *tag = NULL;
  if (size >= sizeof tag)
    memcpy((void *)&tag, object + size - sizeof tag, sizeof tag);
  return tag == class_name ? object : NULL;
}

void *check_object(lua_State *L, int index, const char *class_name) {
  void *object = test_object(L, index, class_name);
  return object ? object : luaL_checkudata(L, index, class_name);
}
