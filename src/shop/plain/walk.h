/* What the two tabu searches share: a walk on the graph. Each move takes an operation of one
 * critical path to another place. Moves are ranked by estimates, and only the chosen one is
 * evaluated exactly. */
#ifndef STARLING_SHOP_PLAIN_WALK_H
#define STARLING_SHOP_PLAIN_WALK_H

#include "core/solver.h"
#include "shop/plain/graph.h"

typedef struct {
  Graph graph;
  Random *random;
  uint32_t clock;
  uint32_t *mode_bans;         /* the clock at which each ends */
  uint32_t *path, path_length; /* the critical path, from its end backwards */
  Placement *best;
  Cost best_cost;
  TimeSort sort;
} Walk;

typedef struct {
  double cost;
  uint32_t op, mode, place;
  uint32_t ties; /* how many moves had this cost; 0 for no move */
} Move;

/* The cheapest move that is allowed, and the one whose ban ends first in case none is. */
typedef struct {
  Walk *walk;
  const Node *nodes;
  Move allowed, banned;
} Choice;

/* False if memory ran out. */
bool walk_init(Walk *walk, Arena *arena, const Shop *shop);

/* Walks from a schedule, which is the first of up to `evals` evaluations, and replaces
 * it by the best found. `choose` gives each move, and bans its reversal. Returns how many
 * evaluations it made: fewer if the allowance says stop, or no move exists. */
int64_t walk_improve(Walk *walk, Move (*choose)(Walk *walk), Schedule schedule, int64_t evals,
                     const Allowance *allowance);

/* Writes where the last walk ended, and returns its cost. The walk forgets its best. */
Cost walk_position(Walk *walk, Schedule schedule);

/* Traces a critical path, and begins a choice. At a fork the path follows the job, or with
 * `at_random` either way. */
Choice walk_begin_choice(Walk *walk, bool at_random);

static inline Move choice_made(const Choice *choice) {
  return choice->allowed.ties ? choice->allowed : choice->banned;
}

/* Each of the cheapest has the same chance. */
static inline void keep_cheaper(Move *kept, Move move, Random *random) {
  if (move.cost > kept->cost)
    return;

  move.ties = move.cost < kept->cost ? 1 : kept->ties + 1;
  kept->ties = move.ties;
  if (move.ties == 1 || random_below(random, move.ties) == 0)
    *kept = move;
}

static inline bool promises_record(const Walk *walk, Time estimate) {
  return (double)estimate < walk->best_cost.value;
}

/* A move that `aspires` promises a record, and is allowed despite its ban. */
static inline void choice_consider(Choice *choice, Move move, uint32_t ban, bool aspires) {
  bool allowed = ban <= choice->walk->clock || aspires;
  move.cost = allowed ? move.cost : ban;
  keep_cheaper(allowed ? &choice->allowed : &choice->banned, move, choice->walk->random);
}

/* Times as seen in one direction: backwards, tails stand for finishes. */
static inline Time lead(const Node *nodes, uint32_t op, bool forwards) {
  return forwards ? nodes[op].finish : nodes[op].tail;
}

static inline uint32_t next_on_machine(const Node *node, bool forwards) {
  return forwards ? node->after : node->before;
}

static inline uint32_t next_in_job(const Node *node, bool forwards) {
  return forwards ? node->job_after : node->job_before;
}

/* Whether passing `other` might put an operation behind its own job's next one. */
static inline bool may_close_cycle(const Graph *graph, uint32_t job_next, uint32_t other,
                                   bool forwards) {
  return forwards ? graph_may_lead(graph, job_next, other) : graph_may_lead(graph, other, job_next);
}

static inline uint32_t count_finished_by(const Node *nodes, Sequence sequence, Time time) {
  uint32_t low = 0;
  for (uint32_t size = sequence.count; size > 1; size -= size / 2)
    low += nodes[sequence.operations[low + size / 2 - 1]].finish <= time ? size / 2 : 0;
  return low + (sequence.count && nodes[sequence.operations[low]].finish <= time);
}

/* How a move to another machine is judged: max(the path through it, floor) + surcharge. */
typedef struct {
  Time floor;
  double surcharge;
  bool may_aspire;
} Appraisal;

/* Offers the places on another mode's machine, as in Mastrolilli and Gambardella. The best lies
 * between the last operation that finishes before this one is ready, and the first whose tail is no
 * longer than this one's. */
static inline void choice_offer_mode(Choice *choice, uint32_t op, uint32_t mode,
                                     Appraisal appraisal) {
  const Walk *walk = choice->walk;
  const Graph *graph = &walk->graph;
  const Node *nodes = choice->nodes;
  const Node *node = &nodes[op];
  Mode way = graph->shop->modes[mode];
  Time ready = nodes[node->job_before].finish;
  Time rest = nodes[node->job_after].tail;
  uint32_t ban = walk->mode_bans[mode];

  Time least = time_later(appraisal.floor, ready + way.duration + rest);
  bool hopeless = ban > walk->clock && choice->allowed.ties && !appraisal.may_aspire;
  if ((double)least + appraisal.surcharge > choice->allowed.cost || hopeless)
    return;

  Sequence sequence = graph->sequences[way.machine];
  for (uint32_t place = count_finished_by(nodes, sequence, ready);; place++) {
    uint32_t before = place ? sequence.operations[place - 1] : graph->none;
    uint32_t after = place < sequence.count ? sequence.operations[place] : graph->none;
    Time through = time_later(ready, nodes[before].finish) + way.duration +
                   time_later(rest, nodes[after].tail);
    Time estimate = time_later(through, appraisal.floor);

    double cost = (double)estimate + appraisal.surcharge;
    if (cost <= choice->allowed.cost && !graph_may_lead(graph, node->job_after, before) &&
        !graph_may_lead(graph, after, node->job_before))
      choice_consider(choice, (Move){cost, op, mode, place}, ban,
                      appraisal.may_aspire && promises_record(walk, estimate));
    if (nodes[after].tail <= rest)
      return;
  }
}

#endif
