#include "bind/lua_random.h"

#include "core/random.h"

static const char KEY[] = "starling.random";

void bind_lua_random(lua_State *L) {
  int top = lua_gettop(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  /* randomseed shares the state, and is less often wrapped than `random`. */
  if (lua_getfield(L, -1, "math") == LUA_TTABLE &&
      lua_getfield(L, -1, "randomseed") == LUA_TFUNCTION && lua_getupvalue(L, -1, 1) &&
      lua_type(L, -1) == LUA_TUSERDATA && lua_rawlen(L, -1) == sizeof(LuaRandom))
    lua_setfield(L, LUA_REGISTRYINDEX, KEY);
  lua_settop(L, top);
}

LuaRandom *lua_random_find(lua_State *L) {
  lua_getfield(L, LUA_REGISTRYINDEX, KEY);
  LuaRandom *in_use = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return in_use;
}

LuaRandom lua_random_seeded(uint64_t seed) {
  return (LuaRandom){
      {random_at(seed, 0), random_at(seed, 1), random_at(seed, 2), random_at(seed, 3)}};
}
