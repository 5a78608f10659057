#include "shop/plain/tabu_search.h"

enum { ORDER_BANS = 1 << 14 };
enum { LEAST_TENURE = 2, MODE_TENURE = 2, ORDER_TENURE = 6 };

bool tabu_init(TabuSearch *tabu, Arena *arena, const Shop *shop) {
  tabu->order_bans = arena_alloc(arena, ORDER_BANS, sizeof(uint32_t));
  return walk_init(&tabu->walk, arena, shop);
}

static inline const TabuSearch *tabu_of(const Choice *choice) {
  return (const TabuSearch *)choice->walk;
}

static inline uint32_t *order_ban(const TabuSearch *tabu, uint32_t first, uint32_t second) {
  return &tabu->order_bans[((first * 0x9e3779b1U) >> 18 ^ second) % ORDER_BANS];
}

/* Slides the operation past one neighbour after another, and offers the places from the `least`-th
 * to the `most`-th. The passed ones close up, so one sweep gives each estimate in constant time. */
static inline __attribute__((always_inline)) void slide(Choice *choice, uint32_t op, uint32_t least,
                                                        uint32_t most, bool forwards) {
  const TabuSearch *tabu = tabu_of(choice);
  const Graph *graph = &tabu->walk.graph;
  const Node *nodes = choice->nodes;
  const Node *node = &nodes[op];
  uint32_t job_next = next_in_job(node, forwards);
  Time ready = lead(nodes, next_in_job(node, !forwards), forwards);
  Time rest = lead(nodes, job_next, !forwards);

  Time reached = lead(nodes, next_on_machine(node, !forwards), forwards);
  Time longest = 0; /* of the paths through those that were passed */
  uint32_t ban = 0;
  uint32_t passed = next_on_machine(node, forwards);
  for (uint32_t count = 1; count <= most && passed != graph->none; count++) {
    const Node *other = &nodes[passed];
    if (may_close_cycle(graph, job_next, passed, forwards))
      return;

    reached =
        time_later(reached, lead(nodes, next_in_job(other, !forwards), forwards)) + other->duration;
    longest = time_later(longest, reached + lead(nodes, next_in_job(other, forwards), !forwards));
    if ((double)time_later(longest, reached + node->duration + rest) > choice->allowed.cost)
      return;

    uint32_t order = *(forwards ? order_ban(tabu, passed, op) : order_ban(tabu, op, passed));
    ban = order > ban ? order : ban;
    passed = next_on_machine(other, forwards);
    if (count < least)
      continue;

    Time through = time_later(reached, ready) + node->duration +
                   time_later(rest, lead(nodes, passed, !forwards));
    Time estimate = time_later(longest, through);
    Move move = {(double)estimate, op, node->mode,
                 forwards ? node->place + count : node->place - count};
    choice_consider(choice, move, ban, promises_record(&tabu->walk, estimate));
  }
}

/* The path runs backwards, so block[0] is the block's last operation. Only a new first or last
 * operation can shorten the path, and not at the path's own ends. */
static void offer_block(Choice *choice, const uint32_t *block, uint32_t length, bool starts_path,
                        bool ends_path) {
  for (uint32_t behind = 0; behind < length; behind++) {
    uint32_t ahead = length - 1 - behind;
    bool leaves_front = ahead == 0 && !starts_path;
    bool leaves_back = behind == 0 && !ends_path;
    if (behind > 0 && (leaves_front || !ends_path))
      slide(choice, block[behind], leaves_front ? 1 : behind, behind, true);
    if (ahead > 0 && (leaves_back || !starts_path))
      slide(choice, block[behind], leaves_back ? 1 : ahead, ahead, false);
  }
}

static void offer_blocks(Choice *choice) {
  const Node *nodes = choice->nodes;
  const uint32_t *path = choice->walk->path;
  uint32_t length = choice->walk->path_length;

  for (uint32_t first = 0; first < length;) {
    uint32_t end = first + 1;
    while (end < length && nodes[path[end - 1]].before == path[end])
      end++;

    const Node *earliest = &nodes[path[end - 1]];
    offer_block(choice, path + first, end - first, earliest->finish == earliest->duration,
                first == 0);
    first = end;
  }
}

/* The path that closes up behind the operation is a floor to every estimate. */
static void offer_machines(Choice *choice, uint32_t op) {
  const Shop *shop = choice->walk->graph.shop;
  const Node *node = &choice->nodes[op];
  Time left_behind = choice->nodes[node->before].finish + choice->nodes[node->after].tail;

  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    if (mode == node->mode)
      continue;
    double added_work = (double)(shop->modes[mode].duration - node->duration);
    Appraisal appraisal = {.floor = left_behind,
                           .surcharge = tabu_of(choice)->workload_weight * added_work};
    choice_offer_mode(choice, op, mode, appraisal);
  }
}

static void ban_mode(TabuSearch *tabu, uint32_t op) {
  Walk *walk = &tabu->walk;
  double spread = MODE_TENURE + tabu->tenure_per_machine * shop_mode_count(walk->graph.shop, op);
  size_t tenure = LEAST_TENURE + random_below(walk->random, (size_t)spread);
  walk->mode_bans[walk->graph.nodes[op].mode] = walk->clock + 1 + (uint32_t)tenure;
}

static void ban_order(TabuSearch *tabu, Move move) {
  const Walk *walk = &tabu->walk;
  const Node *node = &walk->graph.nodes[move.op];
  const uint32_t *sequence = walk->graph.sequences[node->machine].operations;
  size_t tenure = LEAST_TENURE + random_below(walk->random, tabu->order_tenure);
  uint32_t until = walk->clock + 1 + (uint32_t)tenure;

  for (uint32_t place = node->place + 1; place <= move.place; place++)
    *order_ban(tabu, move.op, sequence[place]) = until;
  for (uint32_t place = move.place; place < node->place; place++)
    *order_ban(tabu, sequence[place], move.op) = until;
}

static Move choose(Walk *walk) {
  Choice choice = walk_begin_choice(walk, true);
  for (uint32_t k = 0; k < walk->path_length; k++)
    offer_machines(&choice, walk->path[k]);
  offer_blocks(&choice);

  Move move = choice_made(&choice);
  if (move.ties && move.mode != choice.nodes[move.op].mode)
    ban_mode((TabuSearch *)walk, move.op);
  else if (move.ties)
    ban_order((TabuSearch *)walk, move);
  return move;
}

static double draw_around(Random *random, double middle, double doublings) {
  return middle * exp2(doublings * random_between(random, -1, 1));
}

/* No one setting suits both tight and very flexible shops, so each walk draws its own. */
static void draw_parameters(TabuSearch *tabu) {
  Random *random = tabu->walk.random;
  tabu->workload_weight = draw_around(random, 0.7, 2);
  tabu->tenure_per_machine = draw_around(random, 1.3, 1.3);
  tabu->order_tenure = (size_t)draw_around(random, ORDER_TENURE, 1);
}

int64_t tabu_improve(TabuSearch *tabu, Schedule schedule, int64_t evals,
                     const Allowance *allowance) {
  memset(tabu->order_bans, 0, ORDER_BANS * sizeof *tabu->order_bans);
  draw_parameters(tabu);
  return walk_improve(&tabu->walk, choose, schedule, evals, allowance);
}
