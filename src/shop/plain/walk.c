#include "shop/plain/walk.h"

enum { OPERATIONS_PER_LOOK = 200000 }; /* at the clock */

bool walk_init(Walk *walk, Arena *arena, const Shop *shop) {
  walk->random = arena_alloc(arena, 1, sizeof(Random));
  walk->mode_bans = arena_alloc(arena, shop->mode_count, sizeof(uint32_t));
  walk->path = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  walk->best = arena_alloc(arena, shop->operation_count, sizeof(Placement));
  time_sort_init(&walk->sort, arena, shop);
  return graph_init(&walk->graph, arena, shop);
}

/* One of those that end at the makespan, drawn at random. */
static uint32_t last_operation(const Walk *walk) {
  const Graph *graph = &walk->graph;
  uint32_t chosen = 0;
  uint32_t ties = 0;
  for (size_t job = 1; job <= graph->shop->job_count; job++) {
    uint32_t last = graph->shop->first_operation[job] - 1;
    if (graph->nodes[last].finish == graph->makespan && random_below(walk->random, ++ties) == 0)
      chosen = last;
  }
  return chosen;
}

Choice walk_begin_choice(Walk *walk, bool at_random) {
  const Graph *graph = &walk->graph;
  const Node *nodes = graph->nodes;
  uint32_t op = last_operation(walk);
  uint64_t coins = at_random ? random_bits(walk->random) : 0;

  for (walk->path_length = 0; op < graph->none; coins = RANDOM_ROTATE(coins, 1)) {
    const Node *node = &nodes[op];
    Time start = node->finish - node->duration;
    bool by_machine = node->before != graph->none && nodes[node->before].finish == start;
    bool by_job = nodes[node->job_before].finish == start;
    walk->path[walk->path_length++] = op;
    op = by_machine && (!by_job || coins & 1) ? node->before : node->job_before;
  }
  return (Choice){.walk = walk, .nodes = nodes, .allowed.cost = INFINITY, .banned.cost = INFINITY};
}

static void note_schedule(Walk *walk) {
  const Graph *graph = &walk->graph;
  walk->best_cost = graph_cost(graph);
  for (uint32_t op = 0; op < graph->none; op++) {
    const Node *node = &graph->nodes[op];
    walk->best[op] = (Placement){node->finish - node->duration, node->finish, 0, node->mode};
  }
}

static void write_noted(Walk *walk, Schedule schedule) {
  const Shop *shop = walk->graph.shop;
  schedule_from_placements(shop, walk->best, shop->order, &walk->sort, schedule);
}

int64_t walk_improve(Walk *walk, Move (*choose)(Walk *walk), Schedule schedule, int64_t evals,
                     const Allowance *allowance) {
  Graph *graph = &walk->graph;
  int64_t between_looks = 1 + OPERATIONS_PER_LOOK / graph->none;
  memset(walk->mode_bans, 0, graph->shop->mode_count * sizeof *walk->mode_bans);
  walk->clock = 1;
  graph_load(graph, schedule);
  note_schedule(walk);

  int64_t made = 1;
  for (; made < evals && (made % between_looks || !allowance_over(allowance)); made++) {
    Move move = choose(walk);
    if (move.ties == 0)
      break;

    graph_move(graph, move.op, move.mode, move.place);
    walk->clock++;
    if (cost_better(graph_cost(graph), walk->best_cost))
      note_schedule(walk);
  }

  write_noted(walk, schedule);
  return made;
}

Cost walk_position(Walk *walk, Schedule schedule) {
  note_schedule(walk);
  write_noted(walk, schedule);
  return walk->best_cost;
}
