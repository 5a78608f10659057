#include "shop/anneal/move_kinds.h"

static const double CHANCE_OF_EJECTION = 0.5;
static const double CHANCE_OF_EARLIER_ONE = 0.3; /* being ejected, and not the one after it */
static const double CHANCE_OF_TRADE = 0.7;       /* where the ejected one could take its place */

bool move_to_machine(Network *network, uint32_t op, Random *random) {
  const Shop *shop = network->shop;
  const Vertex *nodes = network->nodes;
  Place place = place_elsewhere(network, op, random);

  bool is_earlier = by_chance(random, CHANCE_OF_EARLIER_ONE);
  uint32_t other = is_earlier ? place.before : nodes[place.before].after;
  bool can_leave = network_is_operation(network, other) && shop_mode_count(shop, other) > 1;
  if (!can_leave || !by_chance(random, CHANCE_OF_EJECTION))
    return network_relocate(network, op, place.mode, place.before);

  uint32_t traded_mode = mode_on_machine(shop, other, nodes[op].machine);
  if (traded_mode != NO_MODE && by_chance(random, CHANCE_OF_TRADE))
    return change_places(network, op, place.mode, other, traded_mode);

  uint32_t vacated = nodes[other].before;
  Place refuge = place_elsewhere(network, other, random);
  return network_relocate(network, other, refuge.mode, refuge.before) &&
         network_relocate(network, op, place.mode, vacated);
}
