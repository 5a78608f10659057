#include "shop/timetable.h"

#include "shop/timing.h"

bool timetable_init(Timetable *timetable, Arena *arena, const Shop *shop) {
  size_t count = shop->operation_count;
  *timetable = (Timetable){.shop = shop};
  timetable->placements = arena_alloc(arena, count, sizeof(Placement));
  timetable->placed = arena_alloc(arena, count, sizeof(uint32_t));
  timetable->last = arena_alloc(arena, shop->machine_count, sizeof(uint32_t));
  timetable->before = arena_alloc(arena, count, sizeof(uint32_t));
  timetable->awaited = arena_alloc(arena, count, sizeof(uint32_t));
  timetable->ready = arena_alloc(arena, count, sizeof(Time));
  return !arena->exhausted;
}

static void record(Timetable *timetable, uint32_t op, Placement placement) {
  const Shop *shop = timetable->shop;
  timetable->placements[op] = placement;
  timetable->placed[timetable->count++] = op;

  Time ready = placement.finish + shop->operations[op].wait;
  for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++) {
    uint32_t next = shop->successors.operations[k];
    timetable->awaited[next]--;
    timetable->ready[next] = time_later(timetable->ready[next], ready);
  }
}

void timetable_clear(Timetable *timetable) {
  const Shop *shop = timetable->shop;
  timetable->count = 0;
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    timetable->last[machine] = NO_OPERATION;
  for (size_t op = 0; op < shop->operation_count; op++) {
    timetable->awaited[op] = neighbour_count(shop->predecessors, op);
    timetable->ready[op] = shop->operations[op].earliest;
  }

  for (size_t rank = 0; rank < shop->frozen_count; rank++)
    record(timetable, shop->order[rank], shop->frozen[shop->order[rank]]);
}

static Handover handover_of(const Timetable *timetable, uint32_t machine, uint32_t op) {
  const Shop *shop = timetable->shop;
  if (op == NO_OPERATION)
    return shop->machines[machine].opening;
  return (Handover){timetable->placements[op].finish, shop->operations[op].family};
}

Handover timetable_handover(const Timetable *timetable, uint32_t machine) {
  return handover_of(timetable, machine, timetable->last[machine]);
}

Slot timetable_last_slot(const Timetable *timetable, uint32_t op, uint32_t mode) {
  const Shop *shop = timetable->shop;
  Handover handover = timetable_handover(timetable, shop->modes[mode].machine);
  return (Slot){shop_time_after(shop, op, mode, handover, timetable->ready[op]), NO_OPERATION};
}

/* Operations of no duration at one instant stay in the order in which they were placed. */
static bool fits_before(const Timetable *timetable, uint32_t op, Placement own, uint32_t next) {
  const Shop *shop = timetable->shop;
  uint32_t machine = shop->modes[own.mode].machine;
  Placement other = timetable->placements[next];
  if (own.finish > other.start || own.start == other.finish)
    return false;

  Time setup = shop_setup(shop, machine, shop->operations[op].family, next);
  return calendar_advance(&shop->machines[machine].calendar, own.finish, setup) <= other.start;
}

/* Searches backwards, because most operations are ready only near the end of the machine's work. */
Slot timetable_first_slot(const Timetable *timetable, uint32_t op, uint32_t mode) {
  const Shop *shop = timetable->shop;
  Mode way = shop->modes[mode];
  Time ready = timetable->ready[op];
  Slot slot = timetable_last_slot(timetable, op, mode);

  uint32_t next = timetable->last[way.machine];
  while (next != NO_OPERATION && timetable->placements[next].start >= ready + way.duration) {
    Handover handover = handover_of(timetable, way.machine, timetable->before[next]);
    if (timetable->placements[next].start - handover.free >= way.duration) {
      Placement own = shop_time_after(shop, op, mode, handover, ready);
      if (own.finish <= slot.placement.finish && fits_before(timetable, op, own, next))
        slot = (Slot){own, next};
    }
    next = timetable->before[next];
  }
  return slot;
}

void timetable_place(Timetable *timetable, uint32_t op, Slot slot) {
  const Shop *shop = timetable->shop;
  uint32_t machine = shop->modes[slot.placement.mode].machine;
  bool is_last = slot.next == NO_OPERATION;
  uint32_t *link = is_last ? &timetable->last[machine] : &timetable->before[slot.next];
  timetable->before[op] = *link;
  *link = op;

  if (!is_last)
    timetable->placements[slot.next].setup =
        shop_setup(shop, machine, shop->operations[op].family, slot.next);
  record(timetable, op, slot.placement);
}
