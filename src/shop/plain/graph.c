#include "shop/plain/graph.h"

#include "shop/keys.h"

#include <string.h>

bool graph_init(Graph *graph, Arena *arena, const Shop *shop) {
  uint32_t none = (uint32_t)shop->operation_count;
  *graph = (Graph){shop, none, arena_alloc(arena, none + 1 + shop->job_count, sizeof(Node))};
  graph->sequences = arena_alloc(arena, shop->machine_count, sizeof(Sequence));
  graph->order = arena_alloc(arena, none, sizeof(uint32_t));
  graph->spare = arena_alloc(arena, none + shop->job_count, sizeof(uint32_t));
  uint32_t *room = arena_alloc(arena, shop->mode_count, sizeof *room);
  if (!key_sort_init(&graph->sort, arena, none))
    return false;
  for (size_t k = 0; k < shop->mode_count; k++)
    graph->sequences[shop->modes[k].machine].count++;
  for (size_t m = 0; m < shop->machine_count; room += graph->sequences[m++].count)
    graph->sequences[m].operations = room;
  for (uint32_t op = 0; op < none; op++) {
    uint32_t job = shop->job_of[op];
    graph->nodes[op].job_before = op > shop->first_operation[job] ? op - 1 : none + 1 + job;
    graph->nodes[op].job_after = op + 1 < shop->first_operation[job + 1] ? op + 1 : none;
    graph->nodes[none + 1 + job].finish = shop->releases[job];
  }
  return true;
}

/* Finishes change only from `first` on in the order, and tails only up to `last`. */
static void update_times(Graph *graph, uint32_t first, uint32_t last) {
  Node *nodes = graph->nodes;
  const uint32_t *order = graph->order;
  for (uint32_t rank = first, end = graph->none; rank < end; rank++) {
    Node *node = &nodes[order[rank]];
    node->finish =
        time_later(nodes[node->job_before].finish, nodes[node->before].finish) + node->duration;
  }
  for (uint32_t rank = last + 1; rank-- > 0;) {
    Node *node = &nodes[order[rank]];
    node->tail = time_later(nodes[node->job_after].tail, nodes[node->after].tail) + node->duration;
  }
  Time makespan = 0;
  for (size_t job = 1; job <= graph->shop->job_count; job++)
    makespan = time_later(makespan, nodes[graph->shop->first_operation[job] - 1].finish);
  graph->makespan = makespan;
}

static void link_nodes(Graph *graph, uint32_t first, uint32_t second) {
  graph->nodes[first].after = second;
  graph->nodes[second].before = first;
}

static void insert(Graph *graph, uint32_t op, uint32_t mode, uint32_t place) {
  Node *node = &graph->nodes[op];
  node->mode = mode;
  node->machine = graph->shop->modes[mode].machine;
  node->duration = graph->shop->modes[mode].duration;
  graph->workload += node->duration;
  Sequence *sequence = &graph->sequences[node->machine];
  link_nodes(graph, place > 0 ? sequence->operations[place - 1] : graph->none, op);
  link_nodes(graph, op, place < sequence->count ? sequence->operations[place] : graph->none);
  for (uint32_t at = sequence->count++; at > place; at--)
    graph->nodes[sequence->operations[at] = sequence->operations[at - 1]].place = at;
  sequence->operations[place] = op;
  node->place = place;
}

static void take_out(Graph *graph, uint32_t op) {
  const Node *node = &graph->nodes[op];
  Sequence *sequence = &graph->sequences[node->machine];
  graph->workload -= node->duration;
  link_nodes(graph, node->before, node->after);
  sequence->count--;
  for (uint32_t at = node->place; at < sequence->count; at++)
    graph->nodes[sequence->operations[at] = sequence->operations[at + 1]].place = at;
}

void graph_load(Graph *graph, const double *keys) {
  const Shop *shop = graph->shop;
  uint32_t *next_operation =
      memcpy(graph->spare, shop->first_operation, shop->job_count * sizeof(uint32_t));
  graph->workload = 0;
  for (size_t m = 0; m < shop->machine_count; m++)
    graph->sequences[m].count = 0;
  key_sort(&graph->sort, keys);
  for (uint32_t rank = 0; rank < graph->none; rank++) {
    uint32_t op = graph->order[rank] =
        next_operation[shop->job_of[graph->sort.sorted[rank].index]]++;
    uint32_t mode = keys_mode(shop, keys, op);
    graph->nodes[op].rank = rank;
    insert(graph, op, mode, graph->sequences[shop->modes[mode].machine].count);
  }
  update_times(graph, 0, graph->none - 1);
}

/* The moved operation and all that depend on it, between its rank and `target`, go past the others
 * there. With `forwards` those are its descendants, and else its ancestors. */
static inline void reorder(Graph *graph, uint32_t op, uint32_t target, bool forwards) {
  Node *nodes = graph->nodes;
  uint32_t step = forwards ? 1 : UINT32_MAX, out = nodes[op].rank, carried = 0;
  for (uint32_t rank = out; rank != target + step; rank += step) {
    uint32_t other = graph->order[rank];
    Node *node = &nodes[other];
    uint32_t follows = (other == op) | nodes[forwards ? node->job_before : node->job_after].mark |
                       nodes[forwards ? node->before : node->after].mark;
    node->mark = follows;
    node->rank = out;
    graph->order[out] = graph->spare[carried] = other;
    carried += follows;
    out += follows ? 0 : step;
  }
  for (uint32_t k = 0; k < carried; k++, out += step) {
    graph->order[out] = graph->spare[k];
    nodes[graph->spare[k]].rank = out;
    nodes[graph->spare[k]].mark = 0;
  }
}

void graph_move(Graph *graph, uint32_t op, uint32_t mode, uint32_t place) {
  const Node *nodes = graph->nodes, *node = &nodes[op];
  uint32_t first = node->rank, last = node->rank;
  take_out(graph, op);
  insert(graph, op, mode, place);
  if (node->before != graph->none && nodes[node->before].rank > last) {
    last = nodes[node->before].rank;
    reorder(graph, op, last, true);
  } else if (node->after != graph->none && nodes[node->after].rank < first) {
    first = nodes[node->after].rank;
    reorder(graph, op, first, false);
  }
  update_times(graph, first, last);
}
