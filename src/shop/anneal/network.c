#include "shop/anneal/network.h"

#include "shop/timing.h"

#include <string.h>

static uint32_t first_neighbour(const Network *network, Neighbours neighbours, uint32_t op) {
  if (neighbour_count(neighbours, op) == 0)
    return network->none;
  return neighbours.operations[neighbours.first[op]];
}

/* Frozen work need not keep to its job's order, so any of it may end the job. */
static bool may_end_job(const Shop *shop, uint32_t op) {
  for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++)
    if (shop->job_of[shop->successors.operations[k]] == shop->job_of[op])
      return shop->operations[op].is_frozen;
  return true;
}

static void lay_out_nodes(Network *network) {
  const Shop *shop = network->shop;
  for (uint32_t op = 0; op < network->count; op++) {
    network->nodes[op] = (Vertex){.earliest = shop->operations[op].earliest,
                                  .wait = shop->operations[op].wait,
                                  .job_before = first_neighbour(network, shop->predecessors, op),
                                  .job_after = first_neighbour(network, shop->successors, op),
                                  .joins = neighbour_count(shop->predecessors, op) > 1,
                                  .forks = neighbour_count(shop->successors, op) > 1};
    if (may_end_job(shop, op))
      network->sinks[network->sink_count++] = op;
  }

  for (uint32_t node = network->count; node <= network->none; node++) {
    uint32_t machine = node - network->count;
    Time free = node < network->none ? shop->machines[machine].opening.free : 0;
    network->nodes[node] = (Vertex){.finish = free,
                                    .kept_finish = free,
                                    .rank = network->count,
                                    .machine = machine,
                                    .cause = network->none,
                                    .latest = 2 * SHOP_HORIZON};
  }
}

bool network_init(Network *network, Arena *arena, const Shop *shop) {
  uint32_t count = (uint32_t)shop->operation_count;
  *network = (Network){.shop = shop, .count = count, .none = count + (uint32_t)shop->machine_count};
  network->nodes = arena_alloc(arena, (size_t)network->none + 1, sizeof(Vertex));
  network->order = arena_alloc(arena, count, sizeof(uint32_t));
  network->kept_order = arena_alloc(arena, count, sizeof(uint32_t));
  network->lengths = arena_alloc(arena, shop->machine_count, sizeof(uint32_t));
  network->sinks = arena_alloc(arena, count, sizeof(uint32_t));
  network->timed = arena_alloc(arena, count, sizeof(uint32_t));
  network->carried = arena_alloc(arena, count, sizeof(uint32_t));
  network->is_stale = arena_alloc(arena, (size_t)count + 1, sizeof(bool));
  network->placements = arena_alloc(arena, count, sizeof(Placement));
  totals_init(&network->totals, arena, shop);
  return time_sort_init(&network->sort, arena, shop);
}

static inline void set_setup(Network *network, Vertex *node, Time setup) {
  network->totals.setup += setup - node->setup;
  network->work += setup - node->setup;
  node->setup = setup;
}

static inline void link_nodes(Network *network, uint32_t first, uint32_t second) {
  Vertex *node = &network->nodes[second];
  network->nodes[first].after = second;
  node->before = first;
  if (network->shop->has_setups && network_is_operation(network, second))
    set_setup(network, node,
              shop_setup(network->shop, node->machine, network_family(network, first), second));
}

static inline void set_mode(Network *network, uint32_t op, uint32_t mode) {
  Vertex *node = &network->nodes[op];
  node->mode = mode;
  node->machine = network->shop->modes[mode].machine;
  node->duration = network->shop->modes[mode].duration;
  network->totals.loads[node->machine] += node->duration;
  network->work += node->duration;
}

static inline void insert(Network *network, uint32_t op, uint32_t mode, uint32_t before) {
  set_mode(network, op, mode);
  network->lengths[network->nodes[op].machine]++;
  link_nodes(network, op, network->nodes[before].after);
  link_nodes(network, before, op);
}

static inline void take_out(Network *network, uint32_t op) {
  const Vertex *node = &network->nodes[op];
  network->totals.loads[node->machine] -= node->duration;
  network->work -= node->duration;
  network->lengths[node->machine]--;
  link_nodes(network, node->before, node->after);
}

static void end_trial(Network *network) {
  network->relocation_count = 0;
  network->timed_count = 0;
  network->first_reordered = network->count;
  network->end_reordered = 0;
}

static void empty_machines(Network *network) {
  network->totals.setup = 0;
  network->work = 0;
  for (uint32_t machine = 0; machine < network->shop->machine_count; machine++) {
    uint32_t opening = network_opening(network, machine);
    link_nodes(network, opening, opening);
    network->totals.loads[machine] = 0;
    network->lengths[machine] = 0;
  }
}

static Time append(Network *network, uint32_t op, uint32_t mode) {
  const Shop *shop = network->shop;
  if (shop->operations[op].is_frozen) {
    set_mode(network, op, mode);
    return shop->frozen[op].finish;
  }

  const Vertex *nodes = network->nodes;
  uint32_t last = nodes[network_opening(network, shop->modes[mode].machine)].before;
  insert(network, op, mode, last);
  Time ready = network_ready(network, op);
  return shop_time(shop, op, mode, nodes[op].setup, nodes[last].finish, ready).finish;
}

/* The nodes are laid out only now, so that a network that is never used takes no memory. */
void network_load(Network *network, Schedule schedule) {
  if (network->sink_count == 0)
    lay_out_nodes(network);
  empty_machines(network);

  for (uint32_t rank = 0; rank < network->count; rank++) {
    uint32_t op = schedule.order[rank];
    Vertex *node = &network->nodes[op];
    network->order[rank] = op;
    network->kept_order[rank] = op;
    node->rank = rank;
    node->mark = 0;
    node->setup = 0;
    node->finish = append(network, op, schedule.modes[op]);
    node->kept_finish = node->finish;
  }

  network->stamp = 0;
  network_gather_ends(network);
  end_trial(network);
}

void network_store(const Network *network, Schedule schedule) {
  memcpy(schedule.order, network->order, network->count * sizeof *schedule.order);
  for (uint32_t op = 0; op < network->count; op++)
    schedule.modes[op] = network->nodes[op].mode;
}

/* A start that leaves out the operation's pauses gives an order that is just as valid. */
void network_store_sorted(Network *network, Schedule schedule) {
  for (uint32_t op = 0; op < network->count; op++) {
    const Vertex *node = &network->nodes[op];
    network->placements[op] =
        (Placement){node->finish - node->duration, node->finish, 0, node->mode};
  }
  schedule_from_placements(network->shop, network->placements, network->order, &network->sort,
                           schedule);
}

static inline void mark_dependants(Network *network, uint32_t op, bool forwards) {
  Vertex *nodes = network->nodes;
  const Vertex *node = &nodes[op];
  nodes[forwards ? node->after : node->before].mark = network->stamp;
  nodes[forwards ? node->job_after : node->job_before].mark = network->stamp;
  if (!(forwards ? node->forks : node->joins))
    return;

  Neighbours others = forwards ? network->shop->successors : network->shop->predecessors;
  for (uint32_t k = others.first[op] + 1; k < others.first[op + 1]; k++)
    nodes[others.operations[k]].mark = network->stamp;
}

/* The operation and all that depend on it go past `target` in the order. With `forwards` those are
 * its descendants, and else its ancestors. False if the target is one of them. */
static inline __attribute__((always_inline)) bool reorder(Network *network, uint32_t op,
                                                          uint32_t target, bool forwards) {
  Vertex *nodes = network->nodes;
  uint32_t step = forwards ? 1 : UINT32_MAX;
  uint32_t first = nodes[forwards ? op : target].rank;
  uint32_t last = nodes[forwards ? target : op].rank;
  network->first_reordered = first < network->first_reordered ? first : network->first_reordered;
  network->end_reordered = last >= network->end_reordered ? last + 1 : network->end_reordered;

  uint32_t stamp = ++network->stamp;
  uint32_t end = nodes[target].rank + step;
  uint32_t out = nodes[op].rank;
  uint32_t carried = 0;
  nodes[op].mark = stamp;
  for (uint32_t rank = out; rank != end; rank += step) {
    uint32_t other = network->order[rank];
    if (nodes[other].mark == stamp) {
      network->carried[carried++] = other;
      mark_dependants(network, other, forwards);
    } else {
      network->order[out] = other;
      nodes[other].rank = out;
      out += step;
    }
  }

  for (uint32_t k = 0; k < carried; k++, out += step) {
    network->order[out] = network->carried[k];
    nodes[network->carried[k]].rank = out;
  }
  return nodes[target].mark != stamp;
}

bool network_relocate(Network *network, uint32_t op, uint32_t mode, uint32_t before) {
  const Vertex *nodes = network->nodes;
  const Vertex *node = &nodes[op];
  if (network->relocation_count == MOST_RELOCATIONS)
    return false;

  Relocation *relocation = &network->relocations[network->relocation_count++];
  *relocation = (Relocation){op, node->mode, node->before, node->after};
  before = before == op ? node->before : before;
  take_out(network, op);
  insert(network, op, mode, before);
  relocation->new_after = node->after;

  if (network_is_operation(network, before) && nodes[before].rank > node->rank)
    return reorder(network, op, before, true);
  if (nodes[node->after].rank < node->rank)
    return reorder(network, op, node->after, false);
  return true;
}

void network_keep(Network *network) {
  for (uint32_t k = 0; k < network->timed_count; k++) {
    Vertex *node = &network->nodes[network->timed[k]];
    node->kept_finish = node->finish;
    node->shift = 0;
  }
  for (uint32_t rank = network->first_reordered; rank < network->end_reordered; rank++)
    network->kept_order[rank] = network->order[rank];
  end_trial(network);
}

void network_undo(Network *network) {
  for (uint32_t k = 0; k < network->timed_count; k++) {
    Vertex *node = &network->nodes[network->timed[k]];
    node->finish = node->kept_finish;
    node->shift = 0;
  }
  for (uint32_t rank = network->first_reordered; rank < network->end_reordered; rank++) {
    network->order[rank] = network->kept_order[rank];
    network->nodes[network->order[rank]].rank = rank;
  }

  for (uint32_t k = network->relocation_count; k-- > 0;) {
    Relocation relocation = network->relocations[k];
    take_out(network, relocation.op);
    insert(network, relocation.op, relocation.mode, relocation.before);
  }
  end_trial(network);
}
