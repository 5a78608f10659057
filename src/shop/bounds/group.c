#include "shop/bounds/group.h"

#include "shop/bounds/prices.h"

#include <stdlib.h>

/* So many of the least heads and tails are told apart. */
enum { MOST_ENDS = 64 };

bool group_init(Group *group, Arena *arena, const Tasks *tasks) {
  const Shop *shop = tasks->shop;
  *group = (Group){tasks};
  group->machines = arena_alloc(arena, shop->machine_count, sizeof(uint32_t));
  group->operations = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  group->pieces = arena_alloc(arena, shop->operation_count, sizeof(Piece));
  group->windows = arena_alloc(arena, shop->machine_count, sizeof(Window));
  group->entries = arena_alloc(arena, shop->changeovers.families + 1, sizeof(Time));
  group->entries_due = arena_alloc(arena, shop->changeovers.families + 1, sizeof(Time));
  return !arena->exhausted;
}

static int ascending(const void *first, const void *second) {
  const Time *a = first;
  const Time *b = second;
  return (*a > *b) - (*a < *b);
}

/* Some machine must change over to each family, but for the one with which each machine begins. */
static Time entry_work(const Group *group) {
  const Shop *shop = group->tasks->shop;
  for (size_t k = 0; k < group->operation_count; k++)
    group->entries[shop->operations[group->operations[k]].family] = SHOP_HORIZON;
  for (size_t k = 0; k < group->operation_count; k++) {
    uint32_t op = group->operations[k];
    Time *entry = &group->entries[shop->operations[op].family];
    *entry = time_earlier(*entry, group->tasks->of[op].entry);
  }

  size_t count = 0;
  for (size_t k = 0; k < group->operation_count; k++) {
    Time *entry = &group->entries[shop->operations[group->operations[k]].family];
    if (*entry > 0)
      group->entries_due[count++] = *entry;
    *entry = 0;
  }

  Time work = 0;
  qsort(group->entries_due, count, sizeof(Time), ascending);
  for (size_t k = 0; k + group->machine_count < count; k++)
    work += group->entries_due[k];
  return work;
}

static Time total_work(const Group *group) {
  Time work = group->tasks->shop->has_setups ? entry_work(group) : 0;
  for (size_t k = 0; k < group->operation_count; k++)
    work += group->tasks->of[group->operations[k]].work;
  return work;
}

/* Keeps the least of the values seen, in order. */
static void keep_least(Time least[MOST_ENDS + 1], size_t seen, Time value) {
  size_t at = seen < MOST_ENDS ? seen : MOST_ENDS;
  for (; at > 0 && least[at - 1] > value; at--)
    least[at] = least[at - 1];
  least[at] = value;
}

/* Each machine that is used waits for a head of its own, works, and leaves a tail of its own. Some
 * may stay unused. */
static Time shared_bound(const Group *group, Time work) {
  Time heads[MOST_ENDS + 1];
  Time tails[MOST_ENDS + 1];
  for (size_t k = 0; k < group->operation_count; k++) {
    Task task = group->tasks->of[group->operations[k]];
    keep_least(heads, k, task.finish - task.work);
    keep_least(tails, k, task.tail);
  }

  /* The machines' time is used * ends + rest, which as one number could overflow. */
  Time ends = 0;
  Time rest = work;
  Time bound = SHOP_HORIZON;
  Time most_used = time_earlier((Time)group->machine_count, (Time)group->operation_count);
  for (Time used = 1; used <= most_used; used++) {
    if (used <= MOST_ENDS) {
      Time longer = heads[used - 1] + tails[used - 1];
      rest -= (used - 1) * (longer - ends);
      ends = longer;
    }
    bound = time_earlier(bound, ends + time_divide_up(rest, used));
  }
  return bound;
}

/* Each operation takes the work of its mode, or else its least on any machine. */
static void note_windows(const Group *group, bool by_modes) {
  const Tasks *tasks = group->tasks;
  const Shop *shop = tasks->shop;
  for (size_t k = 0; k < group->machine_count; k++)
    group->windows[group->machines[k]] = (Window){SHOP_HORIZON, SHOP_HORIZON};

  for (size_t k = 0; k < group->operation_count; k++) {
    uint32_t op = group->operations[k];
    Task task = tasks->of[op];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      Window *window = &group->windows[shop->modes[mode].machine];
      Time work = by_modes ? tasks->works[mode] : task.work;
      window->head = time_earlier(window->head, tasks->open_finishes[mode] - work);
      window->tail = time_earlier(window->tail, task.tail);
    }
  }
}

static Time capacity(const Group *group, uint32_t machine, Time deadline) {
  Window window = group->windows[machine];
  const Calendar *calendar = &group->tasks->shop->machines[machine].calendar;
  Time end = calendar_open_until(calendar, deadline - window.tail);
  return time_later(0, end - window.head);
}

/* Without a list of prices, each is 1. */
static bool has_capacity(const Group *group, Prices prices, Time deadline) {
  Time owed = prices.least_paid;
  for (size_t k = 0; k < group->machine_count && owed > 0; k++) {
    uint32_t machine = group->machines[k];
    owed -= (prices.of ? prices.of[machine] : 1) * capacity(group, machine, deadline);
  }
  return owed <= 0;
}

/* The first deadline, from a known bound on, before which the machines are open for long enough. */
static Time capacity_bound(const Group *group, Prices prices, Time known) {
  if (has_capacity(group, prices, known))
    return known;

  Time too_early = known;
  Time enough = SHOP_HORIZON;
  while (enough - too_early > 1) {
    Time middle = too_early + (enough - too_early) / 2;
    if (has_capacity(group, prices, middle))
      enough = middle;
    else
      too_early = middle;
  }
  return enough;
}

static Time interruptible_bound(const Group *group) {
  const Tasks *tasks = group->tasks;
  const Calendar *calendar = &tasks->shop->machines[group->machines[0]].calendar;
  for (size_t k = 0; k < group->operation_count; k++) {
    uint32_t op = group->operations[k];
    Task task = tasks->of[op];
    Time finish = calendar_open_until(calendar, task.finish);
    group->pieces[k] = (Piece){finish - task.work, task.work, task.tail};
  }
  return one_machine_bound(calendar, group->pieces, group->operation_count);
}

Time group_raise_bound(Group *group, Time known) {
  if (group->operation_count == 0)
    return known;

  Time work = total_work(group);
  Time bound = group->machine_count == 1 ? interruptible_bound(group) : shared_bound(group, work);
  note_windows(group, false);
  return capacity_bound(group, (Prices){.least_paid = work}, time_later(known, bound));
}

Time group_raise_bound_by_prices(Group *group, Arena *arena, Time known) {
  const Shop *shop = group->tasks->shop;
  Time *lost = arena_alloc(arena, shop->machine_count, sizeof *lost);
  if (!lost)
    return -1;

  /* By the known bound, each machine has lost what it lacks of the greatest capacity. */
  note_windows(group, true);
  Time greatest = 0;
  for (size_t k = 0; k < group->machine_count; k++)
    greatest = time_later(greatest, capacity(group, group->machines[k], known));
  for (size_t k = 0; k < group->machine_count; k++)
    lost[group->machines[k]] = greatest - capacity(group, group->machines[k], known);

  Assignment assignment = {shop, group->operations, group->operation_count, group->tasks->works,
                           lost};
  Prices prices;
  return prices_find(&prices, arena, &assignment) ? capacity_bound(group, prices, known) : -1;
}
