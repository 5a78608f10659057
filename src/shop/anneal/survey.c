#include "shop/anneal/survey.h"

#include "core/random.h"

bool survey_init(Survey *survey, Arena *arena, const Shop *shop) {
  survey->slopes = arena_alloc(arena, shop->job_count, sizeof(double));
  survey->deadlines = arena_alloc(arena, shop->job_count, sizeof(Time));
  survey->critical = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  return !arena->exhausted;
}

static void begin_at_ends(const Survey *survey, Network *network) {
  Vertex *nodes = network->nodes;
  for (uint32_t node = 0; node <= network->none; node++) {
    nodes[node].pressure = 0;
    nodes[node].latest = 2 * SHOP_HORIZON;
  }

  uint32_t pressed_job = UINT32_MAX;
  for (uint32_t k = 0; k < network->sink_count; k++) {
    Vertex *node = &nodes[network->sinks[k]];
    uint32_t job = network->shop->job_of[network->sinks[k]];
    if (survey->has_deadlines)
      node->latest = survey->deadlines[job];
    if (job != pressed_job && node->finish == network->totals.job_ends[job]) {
      node->pressure = survey->slopes[job];
      pressed_job = job;
    }
  }
}

/* The predecessor that lets the operation go last. */
static inline uint32_t last_predecessor(const Network *network, uint32_t op) {
  const Vertex *nodes = network->nodes;
  uint32_t last = nodes[op].job_before;
  if (!nodes[op].joins)
    return last;

  Neighbours predecessors = network->shop->predecessors;
  for (uint32_t k = predecessors.first[op] + 1; k < predecessors.first[op + 1]; k++) {
    uint32_t other = predecessors.operations[k];
    if (nodes[other].finish + nodes[other].wait > nodes[last].finish + nodes[last].wait)
      last = other;
  }
  return last;
}

static inline uint32_t cause_of(const Network *network, uint32_t op, Time coin) {
  const Vertex *nodes = network->nodes;
  const Vertex *node = &nodes[op];
  uint32_t predecessor = last_predecessor(network, op);
  Time by_job = nodes[predecessor].finish + nodes[predecessor].wait;
  Time by_machine = nodes[node->before].finish + node->setup;

  uint32_t cause = by_machine + coin > by_job ? node->before : predecessor;
  return node->earliest > time_later(by_job, by_machine) ? network->none : cause;
}

/* It counts closed time as open, so it errs on the late side. */
static inline void pass_on_latest(Network *network, uint32_t op) {
  Vertex *nodes = network->nodes;
  const Vertex *node = &nodes[op];
  Time start = node->latest - node->duration;
  Vertex *before = &nodes[node->before];
  before->latest = time_earlier(before->latest, start - node->setup);

  Vertex *first = &nodes[node->job_before];
  first->latest = time_earlier(first->latest, start - first->wait);
  Neighbours predecessors = network->shop->predecessors;
  for (uint32_t k = predecessors.first[op] + 1; node->joins && k < predecessors.first[op + 1];
       k++) {
    Vertex *other = &nodes[predecessors.operations[k]];
    other->latest = time_earlier(other->latest, start - other->wait);
  }
}

void survey_take(Survey *survey, Network *network, uint64_t coins) {
  const Shop *shop = network->shop;
  Vertex *nodes = network->nodes;
  begin_at_ends(survey, network);

  uint32_t count = 0;
  for (uint32_t rank = network->count; rank-- > shop->frozen_count;) {
    uint32_t op = network->order[rank];
    Vertex *node = &nodes[op];
    coins = RANDOM_ROTATE(coins, 1);
    node->cause = cause_of(network, op, (Time)(coins & 1));
    nodes[node->cause].pressure += node->pressure;
    if (survey->has_deadlines)
      pass_on_latest(network, op);

    bool can_gain = (node->cause == node->before) | (shop_mode_count(shop, op) > 1);
    survey->critical[count] = op;
    count += (node->pressure > 0) & can_gain;
  }
  survey->critical_count = count;
}
