/* A schedule of any shop as a network of operations, on which changes can be tried and taken back.
 * A trial relocates some operations, is timed, and is then kept or undone. */
#ifndef STARLING_SHOP_ANNEAL_NETWORK_H
#define STARLING_SHOP_ANNEAL_NETWORK_H

#include "shop/goals.h"
#include "shop/schedule.h"

/* Operations are nodes 0 to L - 1. Node L + m is the opening of machine m, and closes the ring of
 * its operations. The last node, `none`, stands for a missing neighbour in a job. */
typedef struct {
  Time finish, kept_finish; /* in the trial, and before it */
  Time shift;               /* between those two, in the open time of its machine */
  Time duration, setup, earliest, wait;
  uint32_t before, after;         /* on its machine */
  uint32_t job_before, job_after; /* the first of each, if it has several */
  uint32_t rank;                  /* in the order; L for nodes that are no operations */
  uint32_t mode, machine;
  uint32_t mark;
  bool joins, forks; /* it has several predecessors, or successors */

  /* As of the last survey (survey.h). */
  uint32_t cause;  /* the neighbour that holds up its start, or `none` */
  double pressure; /* what a tick of delay would cost */
  Time latest;     /* no later finish meets the jobs' deadlines */
} Vertex;

typedef struct {
  uint32_t op, mode, before; /* the last two as they were */
  uint32_t old_after, new_after;
} Relocation;

enum { MOST_RELOCATIONS = 32 };

typedef struct {
  const Shop *shop;
  uint32_t count, none; /* L, and the last node */
  Vertex *nodes;
  uint32_t *order, *kept_order; /* topological, with the frozen operations first */
  uint32_t *lengths;            /* of each machine's sequence */
  uint32_t *sinks, sink_count;  /* the operations that may end a job */
  Totals totals;                /* the jobs' ends are those of the last complete timing */
  Time work;                    /* all durations and setups */

  Relocation relocations[MOST_RELOCATIONS]; /* of the trial */
  uint32_t relocation_count;
  uint32_t first_reordered, end_reordered; /* ranks */
  uint32_t *timed, timed_count;            /* the operations that the trial has timed */

  uint32_t stamp, *carried; /* scratch */
  bool *is_stale;           /* by rank; all false between calls */
  Placement *placements;
  TimeSort sort;
} Network;

/* False if memory ran out. */
bool network_init(Network *network, Arena *arena, const Shop *shop);

void network_load(Network *network, Schedule schedule);

/* As it stands, also during a trial. */
void network_store(const Network *network, Schedule schedule);

/* The same in the order of time, between trials. A network works fastest from such an order. */
void network_store_sorted(Network *network, Schedule schedule);

/* Puts an operation in a mode, behind a node of that mode's machine. False if that closes a cycle,
 * or the trial is full; the trial must then be undone. */
bool network_relocate(Network *network, uint32_t op, uint32_t mode, uint32_t before);

void network_keep(Network *network);
void network_undo(Network *network);

static inline bool network_is_operation(const Network *network, uint32_t node) {
  return node < network->count;
}

static inline uint32_t network_opening(const Network *network, uint32_t machine) {
  return network->count + machine;
}

static inline uint32_t network_family(const Network *network, uint32_t node) {
  const Shop *shop = network->shop;
  if (network_is_operation(network, node))
    return shop->operations[node].family;
  return shop->machines[node - network->count].opening.family;
}

/* When the operation's release and its predecessors let it start. */
static inline Time network_ready(const Network *network, uint32_t op) {
  const Vertex *node = &network->nodes[op];
  const Vertex *first = &network->nodes[node->job_before];
  Time ready = time_later(node->earliest, first->finish + first->wait);
  if (!node->joins)
    return ready;

  Neighbours predecessors = network->shop->predecessors;
  for (uint32_t k = predecessors.first[op] + 1; k < predecessors.first[op + 1]; k++) {
    const Vertex *other = &network->nodes[predecessors.operations[k]];
    ready = time_later(ready, other->finish + other->wait);
  }
  return ready;
}

static inline void network_gather_ends(Network *network) {
  const Shop *shop = network->shop;
  Time *ends = network->totals.job_ends;
  for (size_t job = 0; job < shop->job_count; job++)
    ends[job] = 0;
  for (uint32_t k = 0; k < network->sink_count; k++) {
    uint32_t op = network->sinks[k];
    ends[shop->job_of[op]] = time_later(ends[shop->job_of[op]], network->nodes[op].finish);
  }
}

#endif
