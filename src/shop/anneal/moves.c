#include "shop/anneal/moves.h"

#include "shop/anneal/move_kinds.h"

static const double CHANCE_OF_BATCH = 0.3;
static const double CHANCE_OF_MACHINE = 0.5;

enum { MOST_TRIES = 30 };

static bool try_one(Network *network, const Survey *survey, double focus, Random *random) {
  const Shop *shop = network->shop;
  size_t free_count = network->count - shop->frozen_count;
  bool is_critical = survey->critical_count > 0 && by_chance(random, focus);
  uint32_t op = is_critical ? survey->critical[random_below(random, survey->critical_count)]
                            : network->order[shop->frozen_count + random_below(random, free_count)];
  if (shop->has_setups && by_chance(random, CHANCE_OF_BATCH))
    return move_batch(network, op, random);

  const Vertex *node = &network->nodes[op];
  bool waits_for_job = is_critical && node->cause != node->before;
  if (shop_mode_count(shop, op) > 1 && (waits_for_job || by_chance(random, CHANCE_OF_MACHINE)))
    return move_to_machine(network, op, random);
  return move_in_sequence(network, op, random);
}

bool moves_try(Network *network, const Survey *survey, double focus, Random *random) {
  if (network->shop->frozen_count == network->count)
    return false;

  for (size_t tries = 0; tries < MOST_TRIES; tries++) {
    if (try_one(network, survey, focus, random))
      return true;
    network_undo(network);
  }
  return false;
}
