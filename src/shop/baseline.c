#include "shop/baseline.h"

#include "shop/timing.h"

static const uint32_t NOTHING_NEXT = UINT32_MAX;

bool holding_init(Holding *holding, Arena *arena, const Shop *shop) {
  if (shop_has_baseline(shop)) {
    holding->deadlines = arena_alloc(arena, shop->job_count, sizeof(Time));
    holding->next = arena_alloc(arena, shop->machine_count, sizeof(uint32_t));
  }
  return !arena->exhausted;
}

/* The latest end of a job that leaves a goal of the jobs at its value. */
static Time deadline_under(const Shop *shop, Goal goal, double value, size_t job, Time end) {
  switch (goal) {
  case GOAL_MAKESPAN:
    return (Time)value;
  case GOAL_MAX_TARDINESS:
    return shop->dues[job] + (Time)value;
  case GOAL_FLOW_TIME:
    return end;
  default:
    return time_later(end, shop->dues[job]);
  }
}

static void set_deadlines(const Shop *shop, TimedPlan plan, Time *deadlines) {
  for (size_t job = 0; job < shop->job_count; job++)
    deadlines[job] = SHOP_HORIZON;

  for (size_t k = 0; k < plan.goal_count; k++) {
    Goal goal = plan.goals[k];
    if (!goal_is_of_jobs(goal))
      continue;

    double value = goal_value(shop, goal, plan.totals);
    for (size_t job = 0; job < shop->job_count; job++) {
      Time deadline = deadline_under(shop, goal, value, job, plan.totals->job_ends[job]);
      deadlines[job] = time_earlier(deadlines[job], deadline);
    }
  }
}

static bool delays_nothing(const Shop *shop, const Placement *placements, const Holding *holding,
                           uint32_t op, Placement held) {
  if (held.finish > holding->deadlines[shop->job_of[op]])
    return false;

  Time ready = held.finish + shop->operations[op].wait;
  for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++)
    if (ready > placements[shop->successors.operations[k]].start)
      return false;

  uint32_t machine = shop->modes[held.mode].machine;
  uint32_t next = holding->next[machine];
  if (next == NOTHING_NEXT)
    return true;

  const Calendar *calendar = &shop->machines[machine].calendar;
  return calendar_advance(calendar, held.finish, placements[next].setup) <= placements[next].start;
}

/* Backwards, so that all that follows an operation has made room already. */
void baseline_hold(const Shop *shop, TimedPlan plan, Holding *holding) {
  set_deadlines(shop, plan, holding->deadlines);
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    holding->next[machine] = NOTHING_NEXT;

  for (size_t rank = shop->operation_count; rank-- > shop->frozen_count;) {
    uint32_t op = plan.order[rank];
    Placement *own = &plan.placements[op];
    Time old_start = shop->baseline.starts[op];
    if (own->mode == shop->baseline.modes[op] && own->start < old_start) {
      Placement held = shop_time(shop, op, own->mode, 0, old_start, old_start);
      held.setup = own->setup;
      if (held.start == old_start && delays_nothing(shop, plan.placements, holding, op, held))
        *own = held;
    }
    holding->next[shop->modes[own->mode].machine] = op;
  }
}

size_t baseline_changes(const Shop *shop, const Placement *placements) {
  const Baseline *baseline = &shop->baseline;
  size_t changes = 0;
  for (size_t op = 0; op < shop->operation_count; op++) {
    bool is_same =
        placements[op].mode == baseline->modes[op] && placements[op].start == baseline->starts[op];
    changes += baseline->starts[op] != NO_OLD_START && !is_same;
  }
  return changes;
}

double baseline_tie(const Shop *shop, const Placement *placements) {
  Time makespan = 0;
  for (size_t op = 0; op < shop->operation_count; op++)
    makespan = time_later(makespan, placements[op].finish);

  double fraction = log2(1 + (double)makespan) / (2 * log2((double)SHOP_HORIZON));
  return (double)baseline_changes(shop, placements) + fraction;
}
