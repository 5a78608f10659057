#include "shop/anneal/move_kinds.h"

static const double CHANCE_OF_DRAG = 0.4;
static const double CHANCE_OF_SWAP = 0.15;

/* The chance of passing one more operation; in a rare long move; of dragging one more along. */
static const double ONWARDS = 0.33;
static const double FAR_ONWARDS = 0.9;
static const double CHANCE_OF_FAR = 0.1;
static const double DRAG_ONWARDS = 0.95;

enum { MOST_DRAGGED = MOST_RELOCATIONS / 2 };

/* One of those that lie that way on its machine, mostly the nearest; itself if there is none. */
static uint32_t some_way_off(const Network *network, uint32_t op, bool forwards, Random *random) {
  double onwards = by_chance(random, CHANCE_OF_FAR) ? FAR_ONWARDS : ONWARDS;
  do {
    uint32_t next = machine_neighbour(network, op, forwards);
    if (!network_is_operation(network, next))
      break;
    op = next;
  } while (by_chance(random, onwards));
  return op;
}

static bool pass(Network *network, uint32_t op, uint32_t other, bool forwards) {
  const Vertex *nodes = network->nodes;
  uint32_t before = forwards ? other : nodes[other].before;
  return other != op && network_relocate(network, op, nodes[op].mode, before);
}

static bool slide(Network *network, uint32_t op, bool forwards, Random *random) {
  return pass(network, op, some_way_off(network, op, forwards, random), forwards);
}

/* Passes all that it must for its middle to be at the time. */
static bool slide_to(Network *network, uint32_t op, Time middle, bool forwards) {
  uint32_t last = op;
  for (;;) {
    uint32_t next = machine_neighbour(network, last, forwards);
    Time beyond = middle_of(&network->nodes[next]) - middle;
    if (!network_is_operation(network, next) || (forwards ? beyond > 0 : beyond < 0))
      break;
    last = next;
  }
  return last == op || pass(network, op, last, forwards);
}

/* Moves an operation to another finish, and as much of its job as is then in its way. */
static bool drag(Network *network, uint32_t op, Time finish, Random *random) {
  const Vertex *nodes = network->nodes;
  bool forwards = finish > nodes[op].finish;
  uint32_t dragged[MOST_DRAGGED];
  Time middles[MOST_DRAGGED];
  size_t count = 0;

  for (bool goes_on = true; goes_on && count < MOST_DRAGGED; count++) {
    dragged[count] = op;
    middles[count] = finish - nodes[op].duration / 2;

    uint32_t next = forwards ? nodes[op].job_after : nodes[op].job_before;
    if (forwards)
      finish += nodes[op].wait + nodes[next].duration;
    else
      finish -= nodes[op].duration + nodes[next].wait;
    bool is_free = next != network->none && nodes[next].rank >= network->shop->frozen_count;
    bool is_in_way = forwards ? finish > nodes[next].finish : finish < nodes[next].finish;
    goes_on = is_free && is_in_way && by_chance(random, DRAG_ONWARDS);
    op = next;
  }

  while (count-- > 0) /* The foremost goes first, and makes room for the others. */
    if (!slide_to(network, dragged[count], middles[count], forwards))
      return false;
  return true;
}

/* The operation's job comes forward, or the blocker's falls back, or both. */
static bool overtake_by_jobs(Network *network, uint32_t op, uint32_t blocker, Random *random) {
  enum { FORWARD, BACK, BOTH, WAYS };
  const Vertex *nodes = network->nodes;
  const Vertex *passed = &nodes[some_way_off(network, op, false, random)];
  Time finish = passed->finish - passed->duration + nodes[op].duration;

  size_t way = random_below(random, WAYS);
  if (way != BACK && !drag(network, op, finish, random))
    return false;
  if (way != FORWARD && !drag(network, blocker, nodes[op].finish, random))
    return false;
  return network->relocation_count > 0;
}

bool move_in_sequence(Network *network, uint32_t op, Random *random) {
  const Vertex *nodes = network->nodes;
  uint32_t blocker = nodes[op].before;
  if (!network_is_operation(network, blocker))
    return slide(network, op, true, random);
  if (by_chance(random, CHANCE_OF_DRAG))
    return overtake_by_jobs(network, op, blocker, random);

  if (by_chance(random, CHANCE_OF_SWAP)) {
    uint32_t first = some_way_off(network, op, false, random);
    uint32_t last = some_way_off(network, blocker, true, random);
    return change_places(network, first, nodes[first].mode, last, nodes[last].mode);
  }
  if (by_chance(random, 0.5))
    return slide(network, op, false, random);
  return slide(network, blocker, true, random);
}
