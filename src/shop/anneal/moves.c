#include "shop/anneal/moves.h"

enum { MOST_TRIES = 30, FAMILY_REACH = 30 };

#define NO_MODE UINT32_MAX

static bool chance(Random *random, double probability) {
  return random_uniform(random) < probability;
}

static uint32_t neighbour(const Network *network, uint32_t node, bool forwards) {
  return forwards ? network->nodes[node].after : network->nodes[node].before;
}

/* The last of a random number of operations that lie that way on its machine; itself if none. */
static uint32_t some_way_off(const Network *network, uint32_t op, bool forwards, Random *random) {
  double onwards = chance(random, 0.1) ? 0.9 : 0.4;
  do {
    uint32_t next = neighbour(network, op, forwards);
    if (!network_is_operation(network, next))
      break;
    op = next;
  } while (chance(random, onwards));
  return op;
}

static bool pass(Network *network, uint32_t op, uint32_t other, bool forwards) {
  const Vertex *nodes = network->nodes;
  return other != op &&
         network_relocate(network, op, nodes[op].mode, forwards ? other : nodes[other].before);
}

static uint32_t mode_on(const Shop *shop, uint32_t op, uint32_t machine) {
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
    if (shop->modes[mode].machine == machine)
      return mode;
  return NO_MODE;
}

/* Of two at random, mostly the quicker. The operation must have several. */
static uint32_t other_mode(const Network *network, uint32_t op, Random *random) {
  const Shop *shop = network->shop;
  uint32_t drawn[2];
  for (size_t k = 0; k < 2; k++) {
    drawn[k] = shop->first_mode[op] + (uint32_t)random_below(random, shop_mode_count(shop, op) - 1);
    drawn[k] += drawn[k] >= network->nodes[op].mode;
  }
  return drawn[shop->modes[drawn[1]].duration < shop->modes[drawn[0]].duration];
}

/* A node of the machine at about the operation's time: the order is nearly that of time. */
static uint32_t node_near(const Network *network, uint32_t op, uint32_t machine) {
  const Vertex *nodes = network->nodes;
  uint64_t length = network->lengths[machine];
  if (nodes[op].machine == machine)
    return op;

  if (length * length > 2 * (uint64_t)network->count)
    for (uint32_t rank = nodes[op].rank; rank-- > network->shop->frozen_count;)
      if (nodes[network->order[rank]].machine == machine)
        return network->order[rank];
  return network_opening(network, machine);
}

static Time middle_of(const Vertex *node) { return node->finish - node->duration / 2; }

/* The machine's last node that is half done at the time. */
static uint32_t node_at(const Network *network, uint32_t op, uint32_t machine, Time time) {
  const Vertex *nodes = network->nodes;
  uint32_t at = node_near(network, op, machine);
  while (network_is_operation(network, at) && middle_of(&nodes[at]) > time)
    at = nodes[at].before;
  while (network_is_operation(network, nodes[at].after) &&
         middle_of(&nodes[nodes[at].after]) <= time)
    at = nodes[at].after;
  return at;
}

/* A time between its being ready and the start of its job's next operation; mostly near its own. */
static Time time_for(const Network *network, uint32_t op, Random *random) {
  const Vertex *node = &network->nodes[op];
  const Vertex *next = &network->nodes[node->job_after];
  Time start = node->finish - node->duration;
  Time last = node->job_after == network->none ? node->finish : next->finish - next->duration;
  double draw = random_uniform(random);
  if (chance(random, 0.6))
    return start - (Time)(draw * draw * (double)(start - network_ready(network, op)));
  return start + (Time)(draw * draw * (double)(last - start));
}

static bool change_places(Network *network, uint32_t op, uint32_t mode, uint32_t other,
                          uint32_t other_mode) {
  const Vertex *nodes = network->nodes;
  uint32_t before = nodes[op].before;
  return before != other && network_relocate(network, op, mode, other) &&
         network_relocate(network, other, other_mode, before);
}

/* The operation goes to another machine, where one that is in its way may leave for another too. */
static bool reassign(Network *network, uint32_t op, Random *random) {
  const Shop *shop = network->shop;
  const Vertex *nodes = network->nodes;
  uint32_t mode = other_mode(network, op, random);
  uint32_t before = node_at(network, op, shop->modes[mode].machine, time_for(network, op, random));
  if (!chance(random, 0.5))
    return network_relocate(network, op, mode, before);

  uint32_t other = chance(random, 0.3) ? before : nodes[before].after;
  if (!network_is_operation(network, other) || shop_mode_count(shop, other) == 1)
    return network_relocate(network, op, mode, before);

  uint32_t its_mode = mode_on(shop, other, nodes[op].machine);
  if (its_mode != NO_MODE && chance(random, 0.7))
    return change_places(network, op, mode, other, its_mode);

  its_mode = other_mode(network, other, random);
  uint32_t machine = shop->modes[its_mode].machine;
  uint32_t its_before = node_at(network, other, machine, time_for(network, other, random));
  return network_relocate(network, other, its_mode, its_before) &&
         network_relocate(network, op, mode,
                          other == before ? network->relocations[0].before : before);
}

static uint32_t end_of_batch(const Network *network, uint32_t op, bool forwards) {
  uint32_t family = network_family(network, op);
  for (size_t length = 1; family != NO_FAMILY && length < MOST_RELOCATIONS / 2; length++) {
    uint32_t next = neighbour(network, op, forwards);
    if (!network_is_operation(network, next) || network_family(network, next) != family)
      break;
    op = next;
  }
  return op;
}

/* Those from `first` to `last` on a machine go behind a node, but for any that cannot run there. */
static bool move_run(Network *network, uint32_t first, uint32_t last, uint32_t before) {
  const Vertex *nodes = network->nodes;
  uint32_t run[MOST_RELOCATIONS];
  size_t length = 0;
  for (uint32_t op = first; length == 0 || run[length - 1] != last; op = nodes[op].after) {
    if (op == before || length == MOST_RELOCATIONS)
      return false;
    run[length++] = op;
  }
  if (before == nodes[first].before)
    return false;

  /* The foremost goes first, so that the run never passes a part of itself. */
  bool forwards = nodes[before].finish > nodes[first].finish;
  for (size_t k = 0; k < length; k++) {
    uint32_t op = run[forwards ? length - 1 - k : k];
    uint32_t mode = mode_on(network->shop, op, nodes[before].machine);
    if (mode == NO_MODE)
      continue;
    if (!network_relocate(network, op, mode, before))
      return false;
    before = forwards ? before : op;
  }
  return network->relocation_count > 0;
}

/* The operation, or its batch, joins the next one of its family, or goes between two batches. */
static bool regroup(Network *network, uint32_t op, Random *random) {
  const Shop *shop = network->shop;
  bool forwards = chance(random, 0.5);
  bool is_whole = chance(random, 0.5);
  uint32_t first = is_whole ? end_of_batch(network, op, false) : op;
  uint32_t last = is_whole ? end_of_batch(network, op, true) : op;

  uint32_t at = end_of_batch(network, op, forwards);
  if (shop_mode_count(shop, op) > 1 && chance(random, 0.5)) {
    uint32_t machine = shop->modes[other_mode(network, op, random)].machine;
    at = node_at(network, op, machine, time_for(network, op, random));
  }

  uint32_t family = network_family(network, op);
  double onwards = chance(random, 0.6) ? 1 : 0.5;
  for (size_t k = 0; k < FAMILY_REACH; k++) {
    uint32_t next = neighbour(network, at, forwards);
    if (!network_is_operation(network, next))
      break;
    if (network_family(network, next) == family) {
      at = next;
      forwards = !forwards;
      break;
    }
    at = end_of_batch(network, next, forwards);
    if (!chance(random, onwards))
      break;
  }
  bool is_behind = forwards || !network_is_operation(network, at);
  return move_run(network, first, last, is_behind ? at : network->nodes[at].before);
}

/* Drags along as much of its job as it needs to move by a time. */
static bool drag(Network *network, uint32_t op, Time shift, Random *random) {
  const Vertex *nodes = network->nodes;
  bool forwards = shift > 0;
  uint32_t ops[MOST_RELOCATIONS / 2];
  Time times[MOST_RELOCATIONS / 2];
  size_t count = 0;
  Time finish = nodes[op].finish + shift;
  double onwards = 0.9;
  for (;;) {
    ops[count] = op;
    times[count++] = finish - nodes[op].duration / 2;
    uint32_t next = forwards ? nodes[op].job_after : nodes[op].job_before;
    if (next == network->none || nodes[next].rank < network->shop->frozen_count ||
        count == MOST_RELOCATIONS / 2 || !chance(random, onwards))
      break;
    finish +=
        forwards ? nodes[op].wait + nodes[next].duration : -nodes[op].duration - nodes[next].wait;
    if (forwards ? finish <= nodes[next].finish : finish >= nodes[next].finish)
      break;
    op = next;
  }

  while (count-- > 0) {
    op = ops[count];
    uint32_t other = op;
    for (uint32_t next = neighbour(network, op, forwards);
         network_is_operation(network, next) &&
         (forwards ? middle_of(&nodes[next]) <= times[count]
                   : middle_of(&nodes[next]) >= times[count]);
         next = neighbour(network, next, forwards))
      other = next;
    if (other != op && !pass(network, op, other, forwards))
      return false;
  }
  return true;
}

static bool resequence(Network *network, uint32_t op, Random *random) {
  const Vertex *nodes = network->nodes;
  uint32_t blocker = nodes[op].before;
  if (!network_is_operation(network, blocker))
    return pass(network, op, some_way_off(network, op, true, random), true);

  if (chance(random, 0.3)) {
    uint32_t other = some_way_off(network, op, false, random);
    Time back = nodes[other].finish - nodes[other].duration + nodes[op].duration - nodes[op].finish;
    Time on = nodes[op].finish - nodes[blocker].finish;
    size_t kind = random_below(random, 3);
    return (kind == 1 || drag(network, op, back, random)) &&
           (kind == 2 || drag(network, blocker, on, random)) && network->relocation_count > 0;
  }

  if (chance(random, 0.1)) {
    uint32_t first = some_way_off(network, op, false, random);
    uint32_t last = some_way_off(network, blocker, true, random);
    return change_places(network, first, nodes[first].mode, last, nodes[last].mode);
  }
  if (chance(random, 0.5))
    return pass(network, op, some_way_off(network, op, false, random), false);
  return pass(network, blocker, some_way_off(network, blocker, true, random), true);
}

static bool try_one(Network *network, const Survey *survey, double focus, Random *random) {
  const Shop *shop = network->shop;
  bool is_critical = survey->critical_count > 0 && chance(random, focus);
  size_t free_count = network->count - shop->frozen_count;
  uint32_t op = is_critical ? survey->critical[random_below(random, survey->critical_count)]
                            : network->order[shop->frozen_count + random_below(random, free_count)];

  const Vertex *node = &network->nodes[op];
  if (shop->has_setups && chance(random, 0.25))
    return regroup(network, op, random);

  bool waits_for_machine = !is_critical || node->cause == node->before;
  if (shop_mode_count(shop, op) > 1 && (!waits_for_machine || chance(random, 0.5)))
    return reassign(network, op, random);
  return resequence(network, op, random);
}

bool moves_try(Network *network, const Survey *survey, double focus, Random *random) {
  for (size_t tries = 0; tries < MOST_TRIES && network->shop->frozen_count < network->count;
       tries++) {
    if (try_one(network, survey, focus, random))
      return true;
    network_undo(network);
  }
  return false;
}
