/* Lower bounds on the makespan, from the shop alone: the longest job; each machine's own work, with
 * interruptions allowed; and the work that only a given set of machines can do. */
#include "shop/bounds.h"

#include <stdlib.h>

/* Sets are tried while their count times the modes stays below this. */
static const size_t MOST_EFFORT = 20000000;

/* An operation at its quickest, with the least time before and after it. */
typedef struct {
  Time head, duration, tail;
} Task;

typedef struct {
  const Shop *shop;
  Task *tasks, *chosen;
  size_t *set_of; /* per machine, the latest set that it was in */
} Survey;

static int by_head(const void *first, const void *second) {
  const Task *a = first, *b = second;
  return (a->head > b->head) - (a->head < b->head);
}

static Time measure_jobs(const Survey *survey) {
  const Shop *shop = survey->shop;
  Time longest = 0;
  for (size_t job = 0; job < shop->job_count; job++) {
    Time end = shop->releases[job];
    for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1];
         end += survey->tasks[op++].duration)
      survey->tasks[op] = (Task){end, shop_shortest_duration(shop, op)};
    for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
      survey->tasks[op].tail = end - survey->tasks[op].head - survey->tasks[op].duration;
    longest = time_later(longest, end);
  }
  return longest;
}

/* Jackson's rule: of the tasks that have arrived, work on the one with the longest tail. */
static Time interruptible_bound(Task *tasks, size_t count) {
  Time now = 0, bound = 0;
  qsort(tasks, count, sizeof *tasks, by_head);
  for (size_t done = 0, arrived = 0; done < count;) {
    now = time_later(now, done == arrived ? tasks[arrived].head : 0);
    while (arrived < count && tasks[arrived].head <= now)
      arrived++;
    size_t urgent = done;
    for (size_t k = done; k < arrived; k++)
      urgent = tasks[k].tail > tasks[urgent].tail ? k : urgent;
    Task task = tasks[urgent];
    Time stint = arrived < count && tasks[arrived].head < now + task.duration
                     ? tasks[arrived].head - now
                     : task.duration;
    now += stint;
    tasks[urgent].duration -= stint;
    if (stint == task.duration) {
      bound = time_later(bound, now + task.tail);
      tasks[urgent] = tasks[done++];
    }
  }
  return bound;
}

/* Keeps the `most` least of the values seen, in order. */
static void keep_least(Time *least, size_t seen, size_t most, Time value) {
  size_t at = seen < most ? seen : most;
  for (; at > 0 && least[at - 1] > value; at--)
    least[at] = least[at - 1];
  least[at] = value;
}

/* Each machine that is used waits for a head, works, and leaves a tail. Some may stay unused. */
static Time shared_bound(const Survey *survey, size_t count, size_t machines) {
  enum { MOST_ENDS = 64 };
  Time heads[MOST_ENDS + 1], tails[MOST_ENDS + 1], total = 0, bound = SHOP_HORIZON;
  for (size_t k = 0; k < count; k++) {
    total += survey->chosen[k].duration;
    keep_least(heads, k, MOST_ENDS, survey->chosen[k].head);
    keep_least(tails, k, MOST_ENDS, survey->chosen[k].tail);
  }
  for (Time used = 1; used <= (Time)machines && used <= (Time)count; used++) {
    total += used <= MOST_ENDS ? heads[used - 1] + tails[used - 1] : 0;
    bound = (total + used - 1) / used < bound ? (total + used - 1) / used : bound;
  }
  return count ? bound : 0;
}

/* The bound from the operations whose machines all carry the mark `set`. */
static Time set_bound(const Survey *survey, size_t set, size_t machines) {
  enum { MOST_FOR_JACKSON = 2000 };
  const Shop *shop = survey->shop;
  size_t count = 0;
  for (size_t op = 0; op < shop->operation_count; op++) {
    uint32_t mode = shop->first_mode[op];
    while (mode < shop->first_mode[op + 1] && survey->set_of[shop->modes[mode].machine] == set)
      mode++;
    if (mode == shop->first_mode[op + 1])
      survey->chosen[count++] = survey->tasks[op];
  }
  return machines == 1 && count <= MOST_FOR_JACKSON ? interruptible_bound(survey->chosen, count)
                                                    : shared_bound(survey, count, machines);
}

/* Adds an operation's machines to the set, and returns how many were new. */
static size_t mark_machines(const Survey *survey, size_t op, size_t set) {
  size_t added = 0;
  for (uint32_t mode = survey->shop->first_mode[op]; mode < survey->shop->first_mode[op + 1];
       mode++) {
    added += survey->set_of[survey->shop->modes[mode].machine] != set;
    survey->set_of[survey->shop->modes[mode].machine] = set;
  }
  return added;
}

/* The sets: all machines; those of each position in the jobs, which are a flow line's stages; and
 * those of single operations. */
static Time sets_bound(const Survey *survey) {
  const Shop *shop = survey->shop;
  size_t set = 1, machines = 0,
         sets = 1 + MOST_EFFORT / (shop->mode_count + 8 * shop->operation_count);
  for (size_t op = 0; op < shop->operation_count; op++)
    machines += mark_machines(survey, op, set);
  Time bound = set_bound(survey, set, machines);
  for (size_t position = 0; machines > 0 && ++set < sets / 2; position++) {
    machines = 0;
    for (size_t job = 0; job < shop->job_count; job++)
      if (shop->first_operation[job] + position < shop->first_operation[job + 1])
        machines += mark_machines(survey, shop->first_operation[job] + position, set);
    bound = time_later(bound, set_bound(survey, set, machines));
  }
  for (size_t op = 0; op < shop->operation_count && ++set < sets; op++)
    bound = time_later(bound, set_bound(survey, set, mark_machines(survey, op, set)));
  return bound;
}

double shop_bound(const Shop *shop, Goal goal) {
  if (goal != GOAL_MAKESPAN || !shop->has_chains || shop->frozen_count > 0)
    return 0;

  Arena arena = {0};
  Survey survey = {shop, arena_alloc(&arena, shop->operation_count, sizeof(Task))};
  survey.chosen = arena_alloc(&arena, shop->operation_count, sizeof(Task));
  survey.set_of = arena_alloc(&arena, shop->machine_count, sizeof(size_t));
  Time bound = arena.exhausted ? -1 : measure_jobs(&survey);
  bound = arena.exhausted ? -1 : time_later(bound, sets_bound(&survey));
  arena_release(&arena);
  return (double)bound;
}
