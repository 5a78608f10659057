#include "shop/anneal/retime.h"

#include "shop/timing.h"

#include <string.h>

/* Up to so many operations without calendars, timing one costs less than asking whether to. */
enum { MOST_FOR_DENSE_SWEEPS = 500 };

typedef struct {
  uint32_t next, last; /* the ranks that may have to be timed */
  uint32_t timed;      /* how many have been */
} Sweep;

static inline void reach(Network *network, Sweep *sweep, uint32_t node, bool is_sparse) {
  uint32_t rank = network->nodes[node].rank;
  if (is_sparse)
    network->is_stale[rank] = true;
  rank = rank < network->count ? rank : 0;
  sweep->last = rank > sweep->last ? rank : sweep->last;
}

static inline void reach_successors(Network *network, Sweep *sweep, uint32_t op, bool is_sparse) {
  const Vertex *node = &network->nodes[op];
  reach(network, sweep, node->after, is_sparse);
  reach(network, sweep, node->job_after, is_sparse);
  if (!node->forks)
    return;

  Neighbours successors = network->shop->successors;
  for (uint32_t k = successors.first[op] + 1; k < successors.first[op + 1]; k++)
    reach(network, sweep, successors.operations[k], is_sparse);
}

/* The sweep also takes in an operation's old neighbour before it, which may be its cause. */
static inline Sweep sweep_of_relocations(Network *network, bool is_sparse) {
  Sweep sweep = {network->count, 0};
  for (uint32_t k = 0; k < network->relocation_count; k++) {
    Relocation relocation = network->relocations[k];
    uint32_t touched[] = {relocation.op, relocation.old_after, relocation.new_after};
    for (size_t at = 0; at < sizeof touched / sizeof *touched; at++) {
      uint32_t rank = network->nodes[touched[at]].rank;
      sweep.next = rank < sweep.next ? rank : sweep.next;
      reach(network, &sweep, touched[at], is_sparse);
    }
    reach(network, &sweep, relocation.before, false);
  }
  return sweep;
}

/* A shift counts only open time. Otherwise it would grow by a night whenever an operation slipped
 * into the next day, although most of its successors were there already. */
static inline __attribute__((always_inline)) void time_node(Network *network, uint32_t op,
                                                            bool has_closures) {
  Vertex *node = &network->nodes[op];
  Time free = network->nodes[node->before].finish;
  Time ready = network_ready(network, op);
  if (!has_closures) {
    node->finish = time_later(free + node->setup, ready) + node->duration;
    node->shift = node->finish - node->kept_finish;
    return;
  }

  const Calendar *calendar = &network->shop->machines[node->machine].calendar;
  node->finish = shop_time(network->shop, op, node->mode, node->setup, free, ready).finish;
  if (node->finish != node->kept_finish)
    node->shift = calendar_open_time(calendar, node->finish) -
                  calendar_open_time(calendar, node->kept_finish);
}

static inline double rise_at(const Vertex *nodes, const Vertex *node) {
  return node->pressure * (double)(node->shift - nodes[node->cause].shift);
}

/* Times the sweep's next operation, and returns it; or NULL if that needs no timing. */
static inline __attribute__((always_inline)) const Vertex *
time_next(Network *network, Sweep *sweep, bool has_closures, bool is_sparse) {
  uint32_t rank = sweep->next++;
  if (is_sparse && !network->is_stale[rank])
    return NULL;

  uint32_t op = network->order[rank];
  const Vertex *node = &network->nodes[op];
  time_node(network, op, has_closures);
  network->timed[sweep->timed++] = op;
  if (is_sparse)
    network->is_stale[rank] = false;
  if (is_sparse && node->finish != node->kept_finish)
    reach_successors(network, sweep, op, is_sparse);
  return node;
}

/* A sparse sweep times only what follows a change. The other kind times all from there on. */
static inline __attribute__((always_inline)) bool retime(Network *network, Tolerance tolerance,
                                                         bool has_closures, bool is_sparse) {
  const Vertex *nodes = network->nodes;
  Sweep sweep = sweep_of_relocations(network, is_sparse);
  for (uint32_t last_touched = sweep.last; sweep.next <= last_touched;)
    time_next(network, &sweep, has_closures, is_sparse);

  double rise = 0;
  for (uint32_t k = 0; k < sweep.timed; k++)
    rise += rise_at(nodes, &nodes[network->timed[k]]);

  if (!is_sparse)
    sweep.last = network->count - 1;
  bool is_bearable = rise <= tolerance.rise;
  while (is_bearable && sweep.next <= sweep.last) {
    const Vertex *node = time_next(network, &sweep, has_closures, is_sparse);
    if (!node)
      continue;
    rise += rise_at(nodes, node);
    is_bearable = rise <= tolerance.rise && node->finish - node->latest <= tolerance.overrun;
  }

  network->timed_count = sweep.timed;
  if (is_sparse && sweep.next <= sweep.last)
    memset(network->is_stale + sweep.next, 0, sweep.last - sweep.next + 1);
  return is_bearable;
}

bool network_retime(Network *network, Tolerance tolerance) {
  bool is_timed = false;
  if (network->shop->has_closures)
    is_timed = retime(network, tolerance, true, true);
  else if (network->count > MOST_FOR_DENSE_SWEEPS)
    is_timed = retime(network, tolerance, false, true);
  else
    is_timed = retime(network, tolerance, false, false);

  if (is_timed)
    network_gather_ends(network);
  return is_timed;
}
