#include "shop/anneal/places.h"

static const double CHANCE_OF_EARLIER = 0.6;

uint32_t mode_on_machine(const Shop *shop, uint32_t op, uint32_t machine) {
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
    if (shop->modes[mode].machine == machine)
      return mode;
  return NO_MODE;
}

/* The quicker of two at random. */
static uint32_t other_mode(const Network *network, uint32_t op, Random *random) {
  const Shop *shop = network->shop;
  uint32_t drawn[2];
  for (size_t k = 0; k < 2; k++) {
    drawn[k] = shop->first_mode[op] + (uint32_t)random_below(random, shop_mode_count(shop, op) - 1);
    drawn[k] += drawn[k] >= network->nodes[op].mode;
  }
  return drawn[shop->modes[drawn[1]].duration < shop->modes[drawn[0]].duration];
}

/* Between its being ready and the start of its job's next operation; mostly near its own start. */
static Time other_start(const Network *network, uint32_t op, Random *random) {
  const Vertex *node = &network->nodes[op];
  const Vertex *next = &network->nodes[node->job_after];
  Time start = node->finish - node->duration;
  Time limit = node->job_after == network->none ? node->finish : next->finish - next->duration;
  if (by_chance(random, CHANCE_OF_EARLIER))
    limit = network_ready(network, op);

  double draw = random_uniform(random);
  return start + (Time)(draw * draw * (double)(limit - start));
}

/* A node of the machine from which the operation's time is soon reached. The order is nearly that
 * of time, so a busy machine has one a little earlier there. */
static uint32_t node_near(const Network *network, uint32_t op, uint32_t machine) {
  const Vertex *nodes = network->nodes;
  uint64_t length = network->lengths[machine];
  if (length * length > 2 * (uint64_t)network->count)
    for (uint32_t rank = nodes[op].rank; rank-- > network->shop->frozen_count;)
      if (nodes[network->order[rank]].machine == machine)
        return network->order[rank];
  return network_opening(network, machine);
}

Place place_elsewhere(const Network *network, uint32_t op, Random *random) {
  const Vertex *nodes = network->nodes;
  uint32_t mode = other_mode(network, op, random);
  Time start = other_start(network, op, random);

  uint32_t at = node_near(network, op, network->shop->modes[mode].machine);
  while (network_is_operation(network, at) && middle_of(&nodes[at]) > start)
    at = nodes[at].before;
  while (network_is_operation(network, nodes[at].after) &&
         middle_of(&nodes[nodes[at].after]) <= start)
    at = nodes[at].after;
  return (Place){mode, at};
}
