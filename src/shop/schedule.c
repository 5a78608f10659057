#include "shop/schedule.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const Shop *shop;
  Schedule schedule;
} SavedSchedule;

Schedule schedule_alloc(Arena *arena, const Shop *shop) {
  size_t count = shop->operation_count;
  uint32_t *room = arena_alloc(arena, 2 * count, sizeof *room);
  if (!room)
    return (Schedule){0};

  Schedule schedule = {room, room + count};
  memcpy(schedule.order, shop->order, count * sizeof *room);
  for (size_t op = 0; op < count; op++)
    schedule.modes[op] =
        shop->operations[op].is_frozen ? shop->frozen[op].mode : shop->first_mode[op];
  return schedule;
}

static bool may_come_next(const Shop *shop, Schedule schedule, size_t rank, const bool *placed) {
  uint32_t op = schedule.order[rank];
  if (op >= shop->operation_count || placed[op])
    return false;

  uint32_t mode = schedule.modes[op];
  bool is_frozen = shop->operations[op].is_frozen;
  if (is_frozen != (rank < shop->frozen_count))
    return false;
  if (is_frozen)
    return mode == shop->frozen[op].mode;

  for (uint32_t k = shop->predecessors.first[op]; k < shop->predecessors.first[op + 1]; k++)
    if (!placed[shop->predecessors.operations[k]])
      return false;
  return mode >= shop->first_mode[op] && mode < shop->first_mode[op + 1];
}

static bool is_sound(const void *subject) {
  const SavedSchedule *saved = subject;
  size_t count = saved->shop->operation_count;
  bool *placed = calloc(count, sizeof *placed);
  size_t rank = 0;
  for (; placed && rank < count && may_come_next(saved->shop, saved->schedule, rank, placed);
       rank++)
    placed[saved->schedule.order[rank]] = true;

  free(placed);
  return rank == count;
}

Schedule schedule_state(Arena *arena, const Shop *shop) {
  Schedule schedule = schedule_alloc(arena, shop);
  SavedSchedule *saved = arena_alloc(arena, 1, sizeof *saved);
  if (arena->exhausted)
    return schedule;

  *saved = (SavedSchedule){shop, schedule};
  arena_keep(arena, schedule.order, 2 * shop->operation_count * sizeof(uint32_t));
  arena_require(arena, is_sound, saved);
  return schedule;
}

void schedule_copy(const Shop *shop, Schedule to, Schedule from) {
  memmove(to.order, from.order, shop->operation_count * sizeof *to.order);
  memmove(to.modes, from.modes, shop->operation_count * sizeof *to.modes);
}

bool time_sort_init(TimeSort *sort, Arena *arena, const Shop *shop) {
  sort->keys = arena_alloc(arena, shop->operation_count, sizeof(double));
  return key_sort_init(&sort->sort, arena, shop->operation_count);
}

/* By the middle of each operation, which also puts one of no duration where it belongs among its
 * neighbours. */
void schedule_from_placements(const Shop *shop, const Placement *placements, const uint32_t *given,
                              TimeSort *sort, Schedule schedule) {
  size_t count = shop->operation_count;
  Time latest = 1;
  for (size_t op = 0; op < count; op++)
    latest = time_later(latest, 2 * placements[op].finish + 1);

  double scale = 1;
  while ((double)latest * scale > 1) /* A power of two divides exactly. */
    scale /= 2;

  for (size_t rank = 0; rank < count; rank++) {
    uint32_t op = given[rank];
    Time middle = placements[op].start + placements[op].finish + 1;
    sort->keys[rank] = shop->operations[op].is_frozen ? 0 : (double)middle * scale;
    schedule.modes[op] = placements[op].mode;
  }

  key_sort(&sort->sort, sort->keys);
  for (size_t rank = 0; rank < count; rank++)
    schedule.order[rank] = given[sort->sort.sorted[rank].index];
}
