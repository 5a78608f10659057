/* Reads a native shop from the lists that Lua gives. They count from 1, and times are ticks. */
#ifndef STARLING_BIND_PROBLEMS_SHOP_MODEL_H
#define STARLING_BIND_PROBLEMS_SHOP_MODEL_H

#include "bind/values.h"
#include "shop/preparation.h"

enum { SHOP_MODEL_ARGUMENTS = 7 };

/* The arguments are: machines, operations per job, modes per operation, {machine, ticks, ...},
 * releases, dues with the horizon for none, and perhaps features, which lua/meta/core.lua
 * describes. The shop is then ready for shop_finish. */
void read_shop_model(lua_State *L, Shop *shop, Arena *arena);

/* The integer at an `index` that counts from 0, in the list at stack index `list`. */
Time check_entry(lua_State *L, int list, size_t index, lua_Integer low, lua_Integer high);

#endif
