#include "shop/anneal/retime.h"

#include "shop/timing.h"

#include <string.h>

/* The ranks that may have to be timed. */
typedef struct {
  uint32_t next, last;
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

static inline __attribute__((always_inline)) Time finish_of(const Network *network, uint32_t op,
                                                            bool has_closures) {
  const Vertex *node = &network->nodes[op];
  Time free = network->nodes[node->before].finish;
  Time ready = network_ready(network, op);
  if (has_closures)
    return shop_time(network->shop, op, node->mode, node->setup, free, ready).finish;
  return time_later(free + node->setup, ready) + node->duration;
}

static inline double rise_at(const Vertex *nodes, const Vertex *node) {
  const Vertex *cause = &nodes[node->cause];
  Time excess = (node->finish - node->kept_finish) - (cause->finish - cause->kept_finish);
  return node->pressure * (double)excess;
}

/* Where timing is dear, only what follows a change is timed. Else it is quicker to time all. */
static inline __attribute__((always_inline)) bool retime(Network *network, Tolerance tolerance,
                                                         bool has_closures, bool is_sparse) {
  Vertex *nodes = network->nodes;
  const uint32_t *order = network->order;
  uint32_t *timed = network->timed;
  uint32_t count = 0;
  Sweep sweep = sweep_of_relocations(network, is_sparse);

  for (uint32_t last_touched = sweep.last; sweep.next <= last_touched; sweep.next++) {
    if (is_sparse && !network->is_stale[sweep.next])
      continue;
    uint32_t op = order[sweep.next];
    network->is_stale[sweep.next] = false;
    nodes[op].finish = finish_of(network, op, has_closures);
    timed[count++] = op;
    if (is_sparse && nodes[op].finish != nodes[op].kept_finish)
      reach_successors(network, &sweep, op, is_sparse);
  }

  double rise = 0;
  for (uint32_t k = 0; k < count; k++)
    rise += rise_at(nodes, &nodes[timed[k]]);

  if (!is_sparse)
    sweep.last = network->count - 1;
  bool is_bearable = rise <= tolerance.rise;
  for (; is_bearable && sweep.next <= sweep.last; sweep.next++) {
    if (is_sparse && !network->is_stale[sweep.next])
      continue;
    uint32_t op = order[sweep.next];
    Vertex *node = &nodes[op];
    if (is_sparse)
      network->is_stale[sweep.next] = false;
    node->finish = finish_of(network, op, has_closures);
    timed[count++] = op;
    if (is_sparse && node->finish != node->kept_finish)
      reach_successors(network, &sweep, op, is_sparse);

    rise += rise_at(nodes, node);
    is_bearable = rise <= tolerance.rise && node->finish - node->latest <= tolerance.overrun;
  }

  network->timed_count = count;
  if (is_sparse && sweep.next <= sweep.last)
    memset(network->is_stale + sweep.next, 0, sweep.last - sweep.next + 1);
  return is_bearable;
}

bool network_retime(Network *network, Tolerance tolerance) {
  bool is_timed = network->shop->has_closures ? retime(network, tolerance, true, true)
                  : 0                         ? retime(network, tolerance, false, true)
                                              : retime(network, tolerance, false, false);
  if (is_timed)
    network_gather_ends(network);
  return is_timed;
}
