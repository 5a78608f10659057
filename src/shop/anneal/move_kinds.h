/* The kinds of move. Each begins a trial around an operation, or returns false, after which the
 * trial must be undone. */
#ifndef STARLING_SHOP_ANNEAL_MOVE_KINDS_H
#define STARLING_SHOP_ANNEAL_MOVE_KINDS_H

#include "shop/anneal/places.h"

/* It overtakes the operation before it on its machine. */
bool move_in_sequence(Network *network, uint32_t op, Random *random);

/* It goes to another machine, where one that is in its way may leave for another too. */
bool move_to_machine(Network *network, uint32_t op, Random *random);

/* It, or its batch of one family, joins another such batch, or goes between two. */
bool move_batch(Network *network, uint32_t op, Random *random);

/* Each of two operations takes the other's place, in the mode that is given with it. */
static inline bool change_places(Network *network, uint32_t op, uint32_t mode, uint32_t other,
                                 uint32_t other_mode) {
  uint32_t before = network->nodes[op].before;
  return before != other && network_relocate(network, op, mode, other) &&
         network_relocate(network, other, other_mode, before);
}

#endif
