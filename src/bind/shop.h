#ifndef STARLING_BIND_SHOP_H
#define STARLING_BIND_SHOP_H

#include "bind/evaluator.h"
#include "shop/decoder.h"

/* Raises unless the value at `index` is an evaluator that decodes a shop with `dim` keys. */
Decoder *check_decoder(lua_State *L, int index, size_t dim);

#endif
