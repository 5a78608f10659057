#include "bind/bind.h"

#include "bind/values.h"

#include <stdlib.h>

static const char TARGET_KEY[] = "starling.target";

SimdTarget bind_target(lua_State *L) {
  lua_getfield(L, LUA_REGISTRYINDEX, TARGET_KEY);
  SimdTarget target = (SimdTarget)lua_tointeger(L, -1);
  lua_pop(L, 1);
  return target;
}

static void bind_simd(lua_State *L) {
  SimdTarget target;
  Error error;
  if (!simd_choose(getenv("STARLING_SIMD"), &target, &error))
    luaL_error(L, "STARLING_SIMD: %s", error.message);
  lua_pushinteger(L, target);
  lua_setfield(L, LUA_REGISTRYINDEX, TARGET_KEY);
  set_string(L, "simd", simd_name(target));
  lua_newtable(L);
  for (int candidate = 0; candidate < SIMD_TARGET_COUNT; candidate++)
    set_boolean(L, simd_name((SimdTarget)candidate), simd_supported((SimdTarget)candidate));
  lua_setfield(L, -2, "simd_targets");
}

int luaopen_starling_core(lua_State *L) {
  static void (*const areas[])(lua_State *) = {
      bind_simd,      bind_program,   bind_database,       bind_embedded,   bind_evaluator,
      bind_files,     bind_functions, bind_interrupt,      bind_lua_random, bind_measures,
      bind_operators, bind_process,   bind_driver,         bind_evaluation, bind_relay,
      bind_shop,      bind_solvers,   bind_system,         bind_yardstick,  bind_intercept,
      bind_trace,     bind_errors,    bind_picture,        bind_array,      bind_json,
      bind_schedules, bind_workbook,  bind_workbook_writer};
  lua_newtable(L);
  for (size_t k = 0; k < sizeof areas / sizeof *areas; k++)
    areas[k](L);
  return 1;
}
