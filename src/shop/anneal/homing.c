#include "shop/anneal/homing.h"

#include "shop/anneal/places.h"
#include "shop/timing.h"

/* A change costs this step, and the rest of 1 as its shift grows past so many usual durations. */
static const double CHANGE_STEP = 0.6;
static const double SHIFT_SCALE = 2;

static const double CHANCE_OF_NEXT_IN_JOB = 0.5;

enum { MOST_TRIES = 30 };

void homing_place(Network *network, const Decoder *model, Holding *holding) {
  const Shop *shop = network->shop;
  for (uint32_t op = 0; op < network->count; op++) {
    const Vertex *node = &network->nodes[op];
    Placement *placement = &network->placements[op];
    if (shop->operations[op].is_frozen)
      *placement = shop->frozen[op];
    else if (shop->has_closures)
      *placement = shop_time(shop, op, node->mode, node->setup, network->nodes[node->before].finish,
                             network_ready(network, op));
    else
      *placement =
          (Placement){node->finish - node->duration, node->finish, node->setup, node->mode};
  }

  TimedPlan plan = {network->placements, network->order, &network->totals, model->goals,
                    model->goal_count};
  baseline_hold(shop, plan, holding);
}

double homing_distance(const Network *network, double usual_duration) {
  const Baseline *baseline = &network->shop->baseline;
  double distance = 0;
  for (uint32_t op = 0; op < network->count; op++) {
    Placement own = network->placements[op];
    if (baseline->starts[op] == NO_OLD_START)
      continue;

    double shift = fabs((double)(own.start - baseline->starts[op]));
    if (own.mode != baseline->modes[op])
      distance += 1;
    else if (shift > 0)
      distance += CHANGE_STEP + (1 - CHANGE_STEP) * shift / (shift + SHIFT_SCALE * usual_duration);
  }
  return distance;
}

/* Work that is on its old machine has its old place there, and other work its present one. */
static Time place_in_time(const Network *network, uint32_t op) {
  const Baseline *baseline = &network->shop->baseline;
  const Vertex *node = &network->nodes[op];
  bool is_home = baseline->starts[op] != NO_OLD_START && node->mode == baseline->modes[op];
  return is_home ? baseline->starts[op] : middle_of(node);
}

/* The node of its old machine behind which an operation belongs. */
static uint32_t old_neighbour(const Network *network, uint32_t op) {
  const Shop *shop = network->shop;
  uint32_t before = network_opening(network, shop->modes[shop->baseline.modes[op]].machine);
  for (uint32_t other = network->nodes[before].after; network_is_operation(network, other);
       other = network->nodes[other].after) {
    if (other == op)
      continue;
    if (place_in_time(network, other) > shop->baseline.starts[op])
      break;
    before = other;
  }
  return before;
}

/* False if that closes a cycle. */
static bool send_home(Network *network, uint32_t op) {
  const Baseline *baseline = &network->shop->baseline;
  if (baseline->starts[op] == NO_OLD_START)
    return true;

  uint32_t before = old_neighbour(network, op);
  return before == network->nodes[op].before ||
         network_relocate(network, op, baseline->modes[op], before);
}

bool homing_move(Network *network, Random *random) {
  const Shop *shop = network->shop;
  size_t free_count = network->count - shop->frozen_count;
  for (size_t tries = 0; tries < MOST_TRIES && free_count > 0; tries++) {
    uint32_t op = network->order[shop->frozen_count + random_below(random, free_count)];
    if (!send_home(network, op))
      return false;
    if (network->relocation_count == 0)
      continue;

    for (op = network->nodes[op].job_after;
         op != network->none && by_chance(random, CHANCE_OF_NEXT_IN_JOB);
         op = network->nodes[op].job_after)
      if (!send_home(network, op))
        return false;
    return true;
  }
  return false;
}
