/* Bounds are exact in ticks. Sums over jobs go through goal_value, which never falls when a job
 * ends later, even as it rounds: so a value that meets its bound is the least there is. */
#include "shop/bounds.h"

#include "shop/bounds/bottleneck.h"
#include "shop/bounds/prices.h"
#include "shop/bounds/setups.h"

#include <math.h>

static double total_workload_bound(const Shop *shop) {
  Time total = 0;
  for (size_t op = 0; op < shop->operation_count; op++)
    total += shop->operations[op].is_frozen ? shop->modes[shop->frozen[op].mode].duration
                                            : shop_shortest_duration(shop, op);
  return (double)total;
}

static bool has_choice(const Shop *shop, size_t op) {
  return !shop->operations[op].is_frozen && shop_mode_count(shop, op) > 1;
}

static void add_fixed_loads(const Shop *shop, Time *loads) {
  for (size_t op = 0; op < shop->operation_count; op++) {
    if (has_choice(shop, op))
      continue;

    uint32_t mode = shop->operations[op].is_frozen ? shop->frozen[op].mode : shop->first_mode[op];
    loads[shop->modes[mode].machine] += shop->modes[mode].duration;
  }
}

/* Some machine's fixed load gets each of the other operations on top. */
static Time heaviest_choice(const Shop *shop, const Time *fixed_loads) {
  Time heaviest = 0;
  for (size_t op = 0; op < shop->operation_count; op++) {
    if (!has_choice(shop, op))
      continue;

    Time least = SHOP_HORIZON;
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      Mode way = shop->modes[mode];
      least = time_earlier(least, fixed_loads[way.machine] + way.duration);
    }
    heaviest = time_later(heaviest, least);
  }
  return heaviest;
}

/* The least mean of the loads, weighted by prices. Negative if memory ran out. */
static Time least_mean_load(Arena *arena, const Shop *shop, const Time *fixed_loads) {
  uint32_t *operations = arena_alloc(arena, shop->operation_count, sizeof *operations);
  Time *durations = arena_alloc(arena, shop->mode_count, sizeof *durations);
  if (arena->exhausted)
    return -1;

  Assignment assignment = {shop, operations, 0, durations, fixed_loads};
  for (uint32_t op = 0; op < shop->operation_count; op++)
    if (has_choice(shop, op))
      operations[assignment.operation_count++] = op;
  for (size_t mode = 0; mode < shop->mode_count; mode++)
    durations[mode] = shop->modes[mode].duration;

  Prices prices;
  if (!prices_find(&prices, arena, &assignment))
    return -1;

  Time paid = prices.least_paid;
  Time total = 0;
  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    paid += prices.of[machine] * fixed_loads[machine];
    total += prices.of[machine];
  }
  return total > 0 ? time_divide_up(paid, total) : 0;
}

static double max_workload_bound(Arena *arena, const Shop *shop, Totals *totals) {
  add_fixed_loads(shop, totals->loads);
  Time mean = least_mean_load(arena, shop, totals->loads);
  if (mean < 0)
    return -1;

  Time bound = time_later(mean, heaviest_choice(shop, totals->loads));
  return fmax((double)bound, goal_value(shop, GOAL_MAX_WORKLOAD, totals));
}

/* The least that it can cost if some job, whichever, is late by that much. */
static double cost_of_tardiness(const Shop *shop, Goal goal, Time tardiness) {
  if (goal == GOAL_LATE_JOBS)
    return tardiness > 0;
  if (goal != GOAL_WEIGHTED_TARDINESS || tardiness == 0)
    return (double)tardiness;

  double weight = INFINITY;
  for (size_t job = 0; job < shop->job_count; job++)
    if (shop->dues[job] < SHOP_HORIZON)
      weight = fmin(weight, shop->weights[job]);
  return weight * (double)tardiness;
}

/* From each job's earliest end, and from the machines for which the jobs compete. */
static double jobs_bound(Arena *arena, const Shop *shop, Goal goal, Totals *totals) {
  Tasks tasks;
  if (!tasks_init(&tasks, arena, shop))
    return -1;

  for (size_t op = 0; op < shop->operation_count; op++) {
    Time *end = &totals->job_ends[shop->job_of[op]];
    *end = time_later(*end, tasks.of[op].finish);
  }
  double alone = goal_value(shop, goal, totals);
  if (goal == GOAL_FLOW_TIME)
    return alone;

  if (goal == GOAL_MAKESPAN) {
    tasks_set_tails(&tasks, NULL);
    return (double)bottleneck_bound(arena, &tasks, (Time)alone);
  }

  tasks_set_tails(&tasks, shop->dues);
  Time tardiness = bottleneck_bound(arena, &tasks, 0);
  return tardiness < 0 ? -1 : fmax(alone, cost_of_tardiness(shop, goal, tardiness));
}

static double bound_of(Arena *arena, const Shop *shop, Goal goal) {
  Totals totals = {0};
  if (!totals_init(&totals, arena, shop))
    return -1;

  switch (goal) {
  case GOAL_TOTAL_WORKLOAD:
    return total_workload_bound(shop);
  case GOAL_MAX_WORKLOAD:
    return max_workload_bound(arena, shop, &totals);
  case GOAL_TOTAL_SETUP:
    return (double)total_setup_bound(arena, shop);
  default:
    return jobs_bound(arena, shop, goal, &totals);
  }
}

double shop_bound(const Shop *shop, Goal goal) {
  Arena arena = {0};
  double bound = bound_of(&arena, shop, goal);
  arena_release(&arena);
  return bound;
}
