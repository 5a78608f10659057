/* A plain shop's schedule as a disjunctive graph: each operation follows its job's and its
 * machine's previous one. The graph keeps a topological order, so that a move updates only what
 * lies after and before it. */
#ifndef STARLING_SHOP_PLAIN_GRAPH_H
#define STARLING_SHOP_PLAIN_GRAPH_H

#include "shop/goals.h"
#include "shop/schedule.h"

/* Operations are nodes 0 to L - 1. Node L, `none`, stands for every missing neighbour, and node
 * L + 1 + j for the release of job j. */
typedef struct {
  Time duration;
  Time finish; /* at the earliest */
  Time tail;   /* the longest path from its start to the end */
  uint32_t job_before, job_after, before, after;
  uint32_t mode, machine, place; /* its place in its machine's sequence */
  uint32_t rank;                 /* in the topological order */
  uint32_t mark;
} Node;

typedef struct {
  uint32_t *operations, count;
} Sequence;

typedef struct {
  const Shop *shop;
  uint32_t none;
  Node *nodes;
  Sequence *sequences;
  uint32_t *order;
  uint32_t *carried; /* scratch, for mending the order */
  Time makespan, workload;
} Graph;

/* False if memory ran out. */
bool graph_init(Graph *graph, Arena *arena, const Shop *shop);

void graph_load(Graph *graph, Schedule schedule);

/* The makespan, and among equals the total workload. */
static inline Cost graph_cost(const Graph *graph) {
  return (Cost){(double)graph->makespan, (double)graph->workload};
}

/* Puts the operation in another mode, or the same, at a place in the sequence as it is without it.
 * The move must not close a cycle. */
void graph_move(Graph *graph, uint32_t op, uint32_t mode, uint32_t place);

/* False only if there is certainly no path from one node to the other. */
static inline bool graph_may_lead(const Graph *graph, uint32_t from, uint32_t to) {
  if (from >= graph->none || to >= graph->none)
    return false;

  const Node *a = &graph->nodes[from];
  const Node *b = &graph->nodes[to];
  return from == to || (a->rank < b->rank && a->finish <= b->finish - b->duration &&
                        a->tail - a->duration >= b->tail);
}

#endif
