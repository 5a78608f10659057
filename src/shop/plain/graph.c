#include "shop/plain/graph.h"

/* Each machine gets room for all the operations that it could run. */
static void lay_out_sequences(Graph *graph, uint32_t *room) {
  const Shop *shop = graph->shop;
  for (size_t mode = 0; mode < shop->mode_count; mode++)
    graph->sequences[shop->modes[mode].machine].count++;

  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    graph->sequences[machine].operations = room;
    room += graph->sequences[machine].count;
  }
}

static void link_jobs(Graph *graph) {
  const Shop *shop = graph->shop;
  for (uint32_t op = 0; op < graph->none; op++) {
    uint32_t job = shop->job_of[op];
    uint32_t release = graph->none + 1 + job;
    graph->nodes[op].job_before = op > shop->first_operation[job] ? op - 1 : release;
    graph->nodes[op].job_after = op + 1 < shop->first_operation[job + 1] ? op + 1 : graph->none;
    graph->nodes[release].finish = shop->releases[job];
  }
}

bool graph_init(Graph *graph, Arena *arena, const Shop *shop) {
  size_t count = shop->operation_count;
  *graph = (Graph){.shop = shop, .none = (uint32_t)count};
  graph->nodes = arena_alloc(arena, count + 1 + shop->job_count, sizeof(Node));
  graph->sequences = arena_alloc(arena, shop->machine_count, sizeof(Sequence));
  graph->order = arena_alloc(arena, count, sizeof(uint32_t));
  graph->carried = arena_alloc(arena, count, sizeof(uint32_t));
  uint32_t *room = arena_alloc(arena, shop->mode_count, sizeof *room);
  if (arena->exhausted)
    return false;

  lay_out_sequences(graph, room);
  link_jobs(graph);
  return true;
}

/* Finishes change only from `first` on in the order, and tails only up to `last`. */
static void update_times(Graph *graph, uint32_t first, uint32_t last) {
  Node *nodes = graph->nodes;
  const uint32_t *order = graph->order;
  uint32_t count = graph->none;
  for (uint32_t rank = first; rank < count; rank++) {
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

static void put_at(Graph *graph, Sequence *sequence, uint32_t place, uint32_t op) {
  sequence->operations[place] = op;
  graph->nodes[op].place = place;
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
    put_at(graph, sequence, at, sequence->operations[at - 1]);
  put_at(graph, sequence, place, op);
}

static void take_out(Graph *graph, uint32_t op) {
  const Node *node = &graph->nodes[op];
  graph->workload -= node->duration;
  link_nodes(graph, node->before, node->after);

  Sequence *sequence = &graph->sequences[node->machine];
  sequence->count--;
  for (uint32_t at = node->place; at < sequence->count; at++)
    put_at(graph, sequence, at, sequence->operations[at + 1]);
}

void graph_load(Graph *graph, Schedule schedule) {
  const Shop *shop = graph->shop;
  graph->workload = 0;
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    graph->sequences[machine].count = 0;

  for (uint32_t rank = 0; rank < graph->none; rank++) {
    uint32_t op = schedule.order[rank];
    uint32_t mode = schedule.modes[op];
    graph->order[rank] = op;
    graph->nodes[op].rank = rank;
    insert(graph, op, mode, graph->sequences[shop->modes[mode].machine].count);
  }
  update_times(graph, 0, graph->none - 1);
}

/* The moved operation and all that depend on it, between its rank and `target`, go past the others
 * there. With `forwards` those are its descendants, and else its ancestors. */
static inline void reorder(Graph *graph, uint32_t op, uint32_t target, bool forwards) {
  Node *nodes = graph->nodes;
  uint32_t step = forwards ? 1 : UINT32_MAX;
  uint32_t vacant = nodes[op].rank;
  uint32_t count = 0;

  /* Each node is written to both lists, and counted in one: a branch could not be predicted. */
  for (uint32_t rank = vacant; rank != target + step; rank += step) {
    uint32_t other = graph->order[rank];
    Node *node = &nodes[other];
    uint32_t follows = (other == op) | nodes[forwards ? node->job_before : node->job_after].mark |
                       nodes[forwards ? node->before : node->after].mark;
    node->mark = follows;
    node->rank = vacant;
    graph->order[vacant] = other;
    graph->carried[count] = other;
    count += follows;
    vacant += follows ? 0 : step;
  }

  for (uint32_t k = 0; k < count; k++, vacant += step) {
    uint32_t other = graph->carried[k];
    graph->order[vacant] = other;
    nodes[other].rank = vacant;
    nodes[other].mark = 0;
  }
}

void graph_move(Graph *graph, uint32_t op, uint32_t mode, uint32_t place) {
  const Node *nodes = graph->nodes;
  const Node *node = &nodes[op];
  uint32_t first = node->rank;
  uint32_t last = node->rank;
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
