#include "shop/anneal/move_kinds.h"

static const double CHANCE_OF_WHOLE_BATCH = 0.5;
static const double CHANCE_OF_OTHER_MACHINE = 0.5;

/* Of going on until it meets its family, and not stopping between two batches on the way. */
static const double CHANCE_OF_SEEKING = 0.6;

enum { MOST_BATCHES_PASSED = 30 };

static uint32_t end_of_batch(const Network *network, uint32_t op, bool forwards) {
  uint32_t family = network_family(network, op);
  for (size_t length = 1; family != NO_FAMILY && length < MOST_RELOCATIONS / 2; length++) {
    uint32_t next = machine_neighbour(network, op, forwards);
    if (!network_is_operation(network, next) || network_family(network, next) != family)
      break;
    op = next;
  }
  return op;
}

/* Those from `first` to `last` on a machine go behind a node, but for any that cannot run there. */
static bool move_run(Network *network, uint32_t first, uint32_t last, uint32_t before) {
  const Vertex *nodes = network->nodes;
  if (before == nodes[first].before)
    return false;

  uint32_t run[MOST_RELOCATIONS];
  size_t length = 0;
  for (uint32_t op = first; length == 0 || run[length - 1] != last; op = nodes[op].after) {
    if (op == before)
      return false;
    run[length++] = op;
  }

  /* The foremost goes first, so that the run never passes a part of itself. */
  bool forwards = nodes[before].finish > nodes[first].finish;
  for (size_t k = 0; k < length; k++) {
    uint32_t op = run[forwards ? length - 1 - k : k];
    uint32_t mode = mode_on_machine(network->shop, op, nodes[before].machine);
    if (mode == NO_MODE)
      continue;
    if (!network_relocate(network, op, mode, before))
      return false;
    before = forwards ? before : op;
  }
  return network->relocation_count > 0;
}

/* Goes along a machine, batch by batch. Returns the node behind which it stopped. */
static uint32_t border_for(const Network *network, uint32_t family, uint32_t at, bool forwards,
                           Random *random) {
  double onwards = by_chance(random, CHANCE_OF_SEEKING) ? 1 : 0.5;
  for (size_t passed = 0; passed < MOST_BATCHES_PASSED; passed++) {
    uint32_t next = machine_neighbour(network, at, forwards);
    if (!network_is_operation(network, next) || network_family(network, next) == family)
      break;

    at = end_of_batch(network, next, forwards);
    if (!by_chance(random, onwards))
      break;
  }
  return forwards ? at : network->nodes[at].before;
}

bool move_batch(Network *network, uint32_t op, Random *random) {
  bool is_whole = by_chance(random, CHANCE_OF_WHOLE_BATCH);
  uint32_t first = is_whole ? end_of_batch(network, op, false) : op;
  uint32_t last = is_whole ? end_of_batch(network, op, true) : op;

  bool forwards = by_chance(random, 0.5);
  uint32_t from = end_of_batch(network, op, forwards);
  if (shop_mode_count(network->shop, op) > 1 && by_chance(random, CHANCE_OF_OTHER_MACHINE)) {
    from = place_elsewhere(network, op, random).before;
    from = forwards ? from : network->nodes[from].after;
  }

  uint32_t border = border_for(network, network_family(network, op), from, forwards, random);
  return move_run(network, first, last, border);
}
