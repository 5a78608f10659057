/* The private Lua module `starling.core`. Each area adds its functions to the table on top of the
 * stack. Arguments have been checked in Lua, where the messages are; C checks what safety needs.
 * lua/meta/core.lua describes every function. */
#ifndef STARLING_BIND_BIND_H
#define STARLING_BIND_BIND_H

#include "core/simd.h"

#include <lauxlib.h>
#include <lua.h>

void bind_array(lua_State *L);
void bind_database(lua_State *L);
void bind_embedded(lua_State *L);
void bind_errors(lua_State *L);
void bind_driver(lua_State *L);
void bind_evaluation(lua_State *L);
void bind_evaluator(lua_State *L);
void bind_files(lua_State *L);
void bind_functions(lua_State *L);
void bind_intercept(lua_State *L);
void bind_interrupt(lua_State *L);
void bind_json(lua_State *L);
void bind_lua_random(lua_State *L);
void bind_measures(lua_State *L);
void bind_operators(lua_State *L);
void bind_picture(lua_State *L);
void bind_process(lua_State *L);
void bind_program(lua_State *L);
void bind_relay(lua_State *L);
void bind_schedules(lua_State *L);
void bind_shop(lua_State *L);
void bind_solvers(lua_State *L);
void bind_system(lua_State *L);
void bind_workbook(lua_State *L);
void bind_workbook_writer(lua_State *L);
void bind_yardstick(lua_State *L);
void bind_trace(lua_State *L);

/* Also makes the embedded Lua modules available to `require`. */
int luaopen_starling_core(lua_State *L);

/* The vector target chosen when the module was opened. */
SimdTarget bind_target(lua_State *L);

#endif
