#include "shop/goals.h"

#include <string.h>

bool totals_init(Totals *totals, Arena *arena, const Shop *shop) {
  totals->job_ends = arena_alloc(arena, shop->job_count, sizeof(Time));
  totals->loads = arena_alloc(arena, shop->machine_count, sizeof(Time));
  return !arena->exhausted;
}

void totals_gather(Totals *totals, const Shop *shop, const Placement *placements) {
  memset(totals->job_ends, 0, shop->job_count * sizeof(Time));
  memset(totals->loads, 0, shop->machine_count * sizeof(Time));
  totals->setup = 0;

  for (size_t op = 0; op < shop->operation_count; op++) {
    Mode mode = shop->modes[placements[op].mode];
    Time *end = &totals->job_ends[shop->job_of[op]];
    *end = time_later(*end, placements[op].finish);
    totals->loads[mode.machine] += mode.duration;
    totals->setup += placements[op].setup;
  }
}

static Time greatest(const Time *times, size_t count) {
  Time most = 0;
  for (size_t k = 0; k < count; k++)
    most = time_later(most, times[k]);
  return most;
}

static Time total_workload(const Shop *shop, const Time *loads) {
  Time total = 0;
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    total += loads[machine];
  return total;
}

/* How long the jobs end after their dates, in all. `weights` may be NULL. */
static double total_excess(const Shop *shop, const Time *ends, const Time *dates,
                           const double *weights) {
  double total = 0;
  for (size_t job = 0; job < shop->job_count; job++)
    total += (weights ? weights[job] : 1) * (double)time_later(0, ends[job] - dates[job]);
  return total;
}

static Time max_tardiness(const Shop *shop, const Time *ends) {
  Time most = 0;
  for (size_t job = 0; job < shop->job_count; job++)
    most = time_later(most, ends[job] - shop->dues[job]);
  return most;
}

static size_t late_jobs(const Shop *shop, const Time *ends) {
  size_t count = 0;
  for (size_t job = 0; job < shop->job_count; job++)
    count += ends[job] > shop->dues[job];
  return count;
}

double goal_value(const Shop *shop, Goal goal, const Totals *totals) {
  const Time *ends = totals->job_ends;
  switch (goal) {
  case GOAL_TOTAL_WORKLOAD:
    return (double)total_workload(shop, totals->loads);
  case GOAL_MAX_WORKLOAD:
    return (double)greatest(totals->loads, shop->machine_count);
  case GOAL_TOTAL_TARDINESS:
    return total_excess(shop, ends, shop->dues, NULL);
  case GOAL_FLOW_TIME:
    return total_excess(shop, ends, shop->arrivals, NULL);
  case GOAL_LATE_JOBS:
    return (double)late_jobs(shop, ends);
  case GOAL_WEIGHTED_TARDINESS:
    return total_excess(shop, ends, shop->dues, shop->weights);
  case GOAL_MAX_TARDINESS:
    return (double)max_tardiness(shop, ends);
  case GOAL_TOTAL_SETUP:
    return (double)totals->setup;
  default:
    return (double)greatest(ends, shop->job_count);
  }
}
