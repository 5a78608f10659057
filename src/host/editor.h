/* The private Lua module `starling.editor`: line editing by libedit. */
#ifndef STARLING_HOST_EDITOR_H
#define STARLING_HOST_EDITOR_H

#include <lua.h>

int luaopen_starling_editor(lua_State *L);

#endif
