#include "shop/preparation.h"

#include "shop/past.h"
#include "shop/precedence.h"

static Neighbours allocate_neighbours(const Shop *shop, Arena *arena) {
  Neighbours neighbours;
  neighbours.first = arena_alloc(arena, shop->operation_count + 1, sizeof(uint32_t));
  neighbours.operations =
      arena_alloc(arena, shop->arc_count + shop->operation_count, sizeof(uint32_t));
  return neighbours;
}

bool shop_allocate(Shop *shop, Arena *arena) {
  shop->first_operation = arena_alloc(arena, shop->job_count + 1, sizeof(uint32_t));
  shop->first_mode = arena_alloc(arena, shop->operation_count + 1, sizeof(uint32_t));
  shop->modes = arena_alloc(arena, shop->mode_count, sizeof(Mode));
  shop->releases = arena_alloc(arena, shop->job_count, sizeof(Time));
  shop->arrivals = arena_alloc(arena, shop->job_count, sizeof(Time));
  shop->dues = arena_alloc(arena, shop->job_count, sizeof(Time));
  shop->weights = arena_alloc(arena, shop->job_count, sizeof(double));
  shop->operations = arena_alloc(arena, shop->operation_count, sizeof(ShopOperation));
  shop->machines = arena_alloc(arena, shop->machine_count, sizeof(Machine));
  shop->frozen = arena_alloc(arena, shop->operation_count, sizeof(Placement));
  shop->frozen_spans = arena_alloc(arena, shop->operation_count, sizeof(Span));
  shop->job_of = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  shop->order = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  shop->predecessors = allocate_neighbours(shop, arena);
  shop->successors = allocate_neighbours(shop, arena);
  if (arena->exhausted)
    return false;

  for (size_t job = 0; job < shop->job_count; job++) {
    shop->dues[job] = SHOP_HORIZON;
    shop->weights[job] = 1;
  }
  return true;
}

static void note_features(Shop *shop) {
  bool has_waits = false;
  shop->has_setups = shop->changeovers.longest > 0;
  for (size_t op = 0; op < shop->operation_count; op++) {
    has_waits |= shop->operations[op].wait > 0;
    shop->has_setups |= shop->operations[op].setup > 0;
  }
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    shop->has_closures |= shop->machines[machine].calendar.count > 0;

  shop->is_plain = shop->has_chains && !shop->has_setups && !shop->has_closures && !has_waits &&
                   shop->now == 0 && shop->frozen_count == 0 && !shop->baseline.order;
}

static void note_earliest_starts(Shop *shop) {
  Neighbours predecessors = shop->predecessors;
  for (size_t op = 0; op < shop->operation_count; op++) {
    Time earliest = time_later(shop->now, shop->releases[shop->job_of[op]]);
    for (uint32_t k = predecessors.first[op]; k < predecessors.first[op + 1]; k++) {
      uint32_t before = predecessors.operations[k];
      if (shop->operations[before].is_frozen)
        earliest =
            time_later(earliest, shop->frozen[before].finish + shop->operations[before].wait);
    }
    shop->operations[op].earliest = earliest;
  }
}

/* A machine opens after the frozen operation that finishes last; of those, the one that starts
 * last. Without any, it opens now. */
static void note_openings(Shop *shop) {
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    shop->machines[machine].opening.free = INT64_MIN;

  for (uint32_t op = 0; op < shop->operation_count; op++) {
    if (!shop->operations[op].is_frozen)
      continue;
    Placement own = shop->frozen[op];
    Machine *machine = &shop->machines[shop->modes[own.mode].machine];
    bool is_later = own.finish > machine->opening.free ||
                    (own.finish == machine->opening.free &&
                     own.start >= shop->frozen[machine->last_frozen].start);
    if (is_later) {
      machine->opening = (Handover){own.finish, shop->operations[op].family};
      machine->last_frozen = op;
    }
  }

  for (size_t machine = 0; machine < shop->machine_count; machine++)
    if (shop->machines[machine].opening.free == INT64_MIN)
      shop->machines[machine].opening.free = shop->now;
}

/* From this time on, every job is released and every machine is free, and closed only between
 * its shifts. */
static Time last_obstacle(const Shop *shop) {
  Time last = shop->now;
  for (size_t job = 0; job < shop->job_count; job++)
    last = time_later(last, shop->releases[job]);

  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    const Calendar *calendar = &shop->machines[machine].calendar;
    last = time_later(last, shop->machines[machine].opening.free);
    if (calendar->count > 0)
      last = time_later(last, calendar->closures[calendar->count - 1].to);
  }
  return last;
}

/* The most that it takes, past the last obstacle, to set a machine up and do the work. */
static Time longest_time(const Calendar *calendar, Time setup, Time duration) {
  if (!calendar->has_shifts)
    return setup + duration;

  /* One more for what is left over, and one to wait for a stretch that is long enough. */
  Time weeks = (setup + duration) / calendar->open_per_week + 2;
  return time_earlier(weeks, SHOP_HORIZON / WEEK + 1) * WEEK;
}

static bool fits_shifts(const Shop *shop, size_t op) {
  if (!shop->operations[op].is_unbroken || shop->operations[op].is_frozen)
    return true;

  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    const Calendar *calendar = &shop->machines[shop->modes[mode].machine].calendar;
    if (calendar->has_shifts && shop->modes[mode].duration > calendar->longest_stretch)
      return false;
  }
  return true;
}

/* Whether the operations would end in time even one after another, each at its slowest. */
static bool ends_before_horizon(const Shop *shop) {
  Time end = last_obstacle(shop);
  for (size_t op = 0; op < shop->operation_count && end < SHOP_HORIZON; op++) {
    const ShopOperation *operation = &shop->operations[op];
    Time setup = time_later(operation->setup, shop->changeovers.longest);
    Time longest = 0;
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      Mode way = shop->modes[mode];
      const Calendar *calendar = &shop->machines[way.machine].calendar;
      longest = time_later(longest, longest_time(calendar, setup, way.duration));
    }
    end += longest + operation->wait;
  }
  return end < SHOP_HORIZON;
}

bool shop_finish(Shop *shop, Error *error) {
  if (shop->operation_count == 0)
    return error_set(error, "the shop has no operations");

  for (uint32_t job = 0; job < shop->job_count; job++)
    for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
      shop->job_of[op] = job;
  if (!precedence_finish(shop, error))
    return false;

  for (size_t op = 0; op < shop->operation_count; op++)
    if (!fits_shifts(shop, op))
      return error_set(error, "an operation that may not pause is longer than any shift");

  note_features(shop);
  note_earliest_starts(shop);
  if (!shop->has_given_openings)
    note_openings(shop);
  shop_settle_past(shop);
  return ends_before_horizon(shop) ||
         error_set(error, "the durations are too large or too fine to add up exactly; round them");
}
