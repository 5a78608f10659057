#include "shop/bounds/tasks.h"

#include "shop/bounds/setups.h"
#include "shop/timing.h"

/* Both are NULL in a shop without setups. */
typedef struct {
  const LeastSetup *least; /* of each mode */
  Time *first_finishes;    /* the earliest of each machine's first operation */
} Setups;

static void note_first_finishes(const Shop *shop, Setups setups) {
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    setups.first_finishes[machine] = SHOP_HORIZON;

  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      uint32_t machine = shop->modes[mode].machine;
      Placement first =
          shop_time(shop, op, mode, setups.least[mode].first, shop->machines[machine].opening.free,
                    shop->operations[op].earliest);
      setups.first_finishes[machine] = time_earlier(setups.first_finishes[machine], first.finish);
    }
  }
}

/* It may be quicker to follow another operation than to be the first. */
static Time earliest_finish(const Shop *shop, Setups setups, uint32_t op, uint32_t mode,
                            Time ready) {
  uint32_t machine = shop->modes[mode].machine;
  Time opening = shop->machines[machine].opening.free;
  if (!setups.least)
    return shop_time(shop, op, mode, 0, opening, ready).finish;

  LeastSetup least = setups.least[mode];
  Placement first = shop_time(shop, op, mode, least.first, opening, ready);
  Placement later = shop_time(shop, op, mode, least.later, setups.first_finishes[machine], ready);
  return time_earlier(first.finish, later.finish);
}

static Time earliest_ready(const Tasks *tasks, uint32_t op) {
  const Shop *shop = tasks->shop;
  Time ready = shop->operations[op].earliest;
  for (uint32_t k = shop->predecessors.first[op]; k < shop->predecessors.first[op + 1]; k++) {
    uint32_t before = shop->predecessors.operations[k];
    ready = time_later(ready, tasks->of[before].finish + shop->operations[before].wait);
  }
  return ready;
}

static void measure(Tasks *tasks, Setups setups, uint32_t op) {
  const Shop *shop = tasks->shop;
  Time ready = earliest_ready(tasks, op);
  Task task = {.finish = SHOP_HORIZON, .work = SHOP_HORIZON};
  Time work_with_entry = SHOP_HORIZON;

  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    Mode way = shop->modes[mode];
    Time finish = earliest_finish(shop, setups, op, mode, ready);
    task.finish = time_earlier(task.finish, finish);
    tasks->open_finishes[mode] = calendar_open_until(&shop->machines[way.machine].calendar, finish);

    LeastSetup least = setups.least ? setups.least[mode] : (LeastSetup){0};
    tasks->works[mode] = way.duration + least.later;
    task.work = time_earlier(task.work, tasks->works[mode]);
    work_with_entry = time_earlier(work_with_entry, way.duration + least.entry);
  }

  task.entry = work_with_entry - task.work;
  tasks->of[op] = task;
}

bool tasks_init(Tasks *tasks, Arena *arena, const Shop *shop) {
  tasks->shop = shop;
  tasks->of = arena_alloc(arena, shop->operation_count, sizeof(Task));
  tasks->works = arena_alloc(arena, shop->mode_count, sizeof(Time));
  tasks->open_finishes = arena_alloc(arena, shop->mode_count, sizeof(Time));
  Setups setups = {0};
  if (shop->has_setups) {
    setups.least = least_setups_create(arena, shop);
    setups.first_finishes = arena_alloc(arena, shop->machine_count, sizeof(Time));
  }
  if (arena->exhausted)
    return false;

  if (setups.least)
    note_first_finishes(shop, setups);
  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    if (shop->operations[op].is_frozen)
      tasks->of[op].finish = shop->frozen[op].finish;
    else
      measure(tasks, setups, op);
  }
  return true;
}

void tasks_set_tails(Tasks *tasks, const Time *dues) {
  const Shop *shop = tasks->shop;
  for (size_t op = 0; op < shop->operation_count; op++)
    tasks->of[op].tail = dues ? -dues[shop->job_of[op]] : 0;

  for (size_t rank = shop->operation_count; rank-- > shop->frozen_count;) {
    uint32_t op = shop->order[rank];
    if (tasks->of[op].tail == NO_TAIL)
      continue;

    Time from_start = shop_shortest_duration(shop, op) + tasks->of[op].tail;
    for (uint32_t k = shop->predecessors.first[op]; k < shop->predecessors.first[op + 1]; k++) {
      uint32_t before = shop->predecessors.operations[k];
      Task *task = &tasks->of[before];
      task->tail = time_later(task->tail, shop->operations[before].wait + from_start);
    }
  }
}
