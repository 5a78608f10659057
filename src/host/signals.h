#ifndef STARLING_HOST_SIGNALS_H
#define STARLING_HOST_SIGNALS_H

#include <lua.h>

void signals_install(lua_State *L);

#endif
