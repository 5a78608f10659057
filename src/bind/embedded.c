#include "bind/embedded.h"

#include "bind/values.h"

static const EmbeddedFile *find(const char *path) {
  for (const EmbeddedFile *file = embedded_files; file->path; file++)
    if (strcmp(file->path, path) == 0)
      return file;
  return NULL;
}

static int search_module(lua_State *L) {
  const char *stem = luaL_gsub(L, luaL_checkstring(L, 1), ".", "/");
  const EmbeddedFile *file = find(lua_pushfstring(L, "lua/%s.lua", stem));
  if (!file)
    file = find(lua_pushfstring(L, "lua/%s/init.lua", stem));
  if (!file)
    return 0;
  const char *chunk_name = lua_pushfstring(L, "=%s", file->path + strlen("lua/"));
  if (luaL_loadbufferx(L, (const char *)file->bytes, file->size, chunk_name, "t") != LUA_OK)
    return lua_error(L);
  return 1;
}

/* Ahead of the search path, so that a stray copy cannot replace a module. */
static void install_searcher(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  lua_getfield(L, -1, "package");
  lua_getfield(L, -1, "searchers");
  for (lua_Integer at = luaL_len(L, -1); at >= 2; at--) {
    lua_geti(L, -1, at);
    lua_seti(L, -2, at + 1);
  }
  lua_pushcfunction(L, search_module);
  lua_seti(L, -2, 2);
  lua_pop(L, 3);
}

/* embedded(path) -> contents or nil */
static int l_embedded(lua_State *L) {
  const EmbeddedFile *file = find(luaL_checkstring(L, 1));
  if (file)
    lua_pushlstring(L, (const char *)file->bytes, file->size);
  else
    luaL_pushfail(L);
  return 1;
}

void bind_embedded(lua_State *L) {
  install_searcher(L);
  set_string(L, "build", embedded_build);
  lua_pushcfunction(L, l_embedded);
  lua_setfield(L, -2, "embedded");
  lua_newtable(L);
  for (const EmbeddedFile *file = embedded_files; file->path; file++) {
    lua_pushstring(L, file->path);
    lua_rawseti(L, -2, file - embedded_files + 1);
  }
  lua_setfield(L, -2, "embedded_paths");
}
