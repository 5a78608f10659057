/* Moving values between Lua and C. */
#ifndef STARLING_BIND_VALUES_H
#define STARLING_BIND_VALUES_H

#include "bind/bind.h"
#include "core/numeral.h"
#include "core/points.h"

void push_numbers(lua_State *L, const double *numbers, size_t count);
void push_points(lua_State *L, Points points);

/* Raises unless the value at `index` is a list of exactly `count` numbers. */
void read_numbers(lua_State *L, int index, double *numbers, size_t count);

/* The same for a list of `count` such lists, of which row i goes to numbers + i * stride. */
void read_rows(lua_State *L, int index, double *numbers, size_t count, size_t length,
               size_t stride);

/* Pushes a copy of a list of numbers. It lives as long as it stays on the stack. */
double *push_number_buffer(lua_State *L, int index, size_t count);

/* Raises unless the argument is an integer in [low, high]. */
size_t check_size(lua_State *L, int index, size_t low, size_t high);

/* Fields of the table on top of the stack. A NULL string sets nothing. */
void set_number(lua_State *L, const char *name, double value);
void set_integer(lua_State *L, const char *name, lua_Integer value);
void set_string(lua_State *L, const char *name, const char *value);
void set_boolean(lua_State *L, const char *name, bool value);
void set_numbers(lua_State *L, const char *name, const double *numbers, size_t count);

/* Fields of the table at `index`. A missing integer is 0. */
double get_number(lua_State *L, int index, const char *name, double fallback);
lua_Integer get_integer(lua_State *L, int index, const char *name);
bool get_boolean(lua_State *L, int index, const char *name);

/* The same for a count from a file: it raises if that is negative, or could overflow. */
int64_t get_count(lua_State *L, int index, const char *name);

/* Declares a kind of userdata. `methods` may be NULL. */
void define_class(lua_State *L, const char *name, const luaL_Reg *methods, lua_CFunction collect);

/* Adds methods to such a kind. */
void add_methods(lua_State *L, const char *name, const luaL_Reg *methods);

/* Pushes a zeroed userdata with one user value, so that Lua owns it before anything can raise. */
void *push_object(lua_State *L, const char *class_name, size_t size);

/* The collector of objects that begin with an Arena. They are all zeros afterwards. */
int collect_arena(lua_State *L);

/* Pushes an empty arena, for memory that lives as long as it stays on the stack. */
Arena *push_arena(lua_State *L);

/* Raises if the arena ran out of memory; else tells the collector how much the arena holds. */
void account_arena(lua_State *L, const Arena *arena);

/* Pushes what the arena saves, as a string. */
void push_arena_state(lua_State *L, const Arena *arena);

/* Returns nil and the message. */
int push_failure(lua_State *L, const char *message);

/* As luaL_testudata and luaL_checkudata, but faster: an object ends with the address of its class's
 * name. */
void *test_object(lua_State *L, int index, const char *class_name);
void *check_object(lua_State *L, int index, const char *class_name);

#endif
