/* The driver as a Lua object. */
#ifndef STARLING_BIND_RUN_DRIVER_H
#define STARLING_BIND_RUN_DRIVER_H

#include "bind/problems/terms.h"
#include "core/driver.h"

typedef struct {
  Driver driver;
  lua_State *L;  /* the thread that is using it */
  bool directed; /* its solver calls a Lua object, the director */
  TermRoom screen_room;
} DriverObject;

/* Pushes a driver for the options at `index` and the outline after them. If the solver refuses, it
 * pushes nil and the message, and returns NULL. */
DriverObject *driver_push(lua_State *L, const SolverClass *solver_class, int index);

/* NULL unless the value is a driver. It raises if that has been collected. */
DriverObject *driver_test(lua_State *L, int index);
Driver *driver_check(lua_State *L, int index);

/* Gives the driver on top of the stack the director at `index`, and gets that back. */
void driver_set_director(lua_State *L, int index);
void driver_push_director(const DriverObject *object);

/* Adds methods to every driver. */
void driver_add_methods(lua_State *L, const luaL_Reg *methods);

/* In driver_state.c and driver_findings.c. */
extern const luaL_Reg driver_state_methods[], driver_findings_methods[];

/* Reads the fields f, a number or a list, and violation of the table at `index`. Returns the
 * violation. */
double read_outcome(lua_State *L, int index, double *values, size_t objectives);

#endif
