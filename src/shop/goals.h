/* The built-in objectives of a shop. All are minimised. */
#ifndef STARLING_SHOP_GOALS_H
#define STARLING_SHOP_GOALS_H

#include "shop/shop.h"

#include <math.h>

typedef enum {
  GOAL_MAKESPAN,
  GOAL_TOTAL_WORKLOAD,
  GOAL_MAX_WORKLOAD,
  GOAL_TOTAL_TARDINESS,
  GOAL_FLOW_TIME,
  GOAL_LATE_JOBS, /* a count, where the others are times */
  GOAL_WEIGHTED_TARDINESS,
  GOAL_MAX_TARDINESS,
  GOAL_TOTAL_SETUP,
  GOALS
} Goal;

/* All that the goals need to know of a schedule. */
typedef struct {
  Time *job_ends;
  Time *loads; /* each machine's durations */
  Time setup;
} Totals;

/* A goal's value in ticks, and what decides among equals. */
typedef struct {
  double value, tie;
} Cost;

#define NO_COST ((Cost){INFINITY, INFINITY})

static inline bool cost_better(Cost a, Cost b) {
  return a.value != b.value ? a.value < b.value : a.tie < b.tie;
}

/* Whether the goal follows from the jobs' ends alone. */
static inline bool goal_is_of_jobs(Goal goal) {
  return goal != GOAL_TOTAL_WORKLOAD && goal != GOAL_MAX_WORKLOAD && goal != GOAL_TOTAL_SETUP;
}

/* Whether it adds up a time for each job. */
static inline bool goal_is_sum_of_times(Goal goal) {
  return goal == GOAL_TOTAL_TARDINESS || goal == GOAL_WEIGHTED_TARDINESS || goal == GOAL_FLOW_TIME;
}

/* False if memory ran out. */
bool totals_init(Totals *totals, Arena *arena, const Shop *shop);

/* From a placement for each operation. */
void totals_gather(Totals *totals, const Shop *shop, const Placement *placements);

/* In ticks. A sum over very many jobs may round. */
double goal_value(const Shop *shop, Goal goal, const Totals *totals);

/* Such a value in the shop's own units. */
static inline double goal_in_units(Goal goal, double value, double ticks_per_unit) {
  return goal == GOAL_LATE_JOBS ? value : value / ticks_per_unit;
}

#endif
