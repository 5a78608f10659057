#include "shop/anneal/pool.h"

#include <math.h>

enum { MOST_OPERATIONS = 200000 }; /* in all members together */

/* The distance to keep is at first this part of the first spread, and 0 at this share of the
 * budget. Nearer than the last, two schedules are as good as the same. */
static const double FIRST_DISTANCE = 0.65;
static const double CONVERGED_AT = 0.9;
static const double LEAST_DISTANCE = 0.01;

bool pool_init(Pool *pool, Arena *arena, const Shop *shop, size_t most) {
  size_t affordable = MOST_OPERATIONS / shop->operation_count;
  size_t room = 1 + (most < affordable ? most : affordable);
  *pool = (Pool){.shop = shop, .room = room};
  pool->members = arena_alloc(arena, room, sizeof(Schedule));
  pool->costs = arena_state(arena, room, sizeof(Cost));
  pool->distances = arena_state(arena, room * room, sizeof(double));
  pool->ranks = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  arena_keep_indices(arena, &pool->count, 1, room);
  arena_keep(arena, &pool->first_spread, sizeof pool->first_spread);

  for (size_t k = 0; k < room && !arena->exhausted; k++)
    pool->members[k] = schedule_state(arena, shop);
  return !arena->exhausted;
}

/* About the share of operations that are on another machine, or two places off on theirs. `ranks`
 * are those of the first schedule. */
static double distance(const Pool *pool, Schedule first, Schedule second) {
  const Shop *shop = pool->shop;
  int64_t far = 2 * (int64_t)shop->machine_count;
  int64_t sum = 0;
  for (uint32_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t op = second.order[rank];
    int64_t apart = rank > pool->ranks[op] ? rank - pool->ranks[op] : pool->ranks[op] - rank;
    sum += apart > far || first.modes[op] != second.modes[op] ? far : apart;
  }
  return (double)sum / (double)far / (double)shop->operation_count;
}

static double *between(const Pool *pool, size_t a, size_t b) {
  return &pool->distances[a * pool->room + b];
}

static void place_member(Pool *pool, size_t place, Schedule schedule, Cost cost) {
  schedule_copy(pool->shop, pool->members[place], schedule);
  pool->costs[place] = cost;

  for (uint32_t rank = 0; rank < pool->shop->operation_count; rank++)
    pool->ranks[schedule.order[rank]] = rank;
  for (size_t other = 0; other < pool->count; other++) {
    *between(pool, place, other) = distance(pool, schedule, pool->members[other]);
    *between(pool, other, place) = *between(pool, place, other);
  }
}

/* The worse of the two nearest members, if they are too near; else the worst of all. */
static size_t least_useful(const Pool *pool, double too_near) {
  size_t worst = 0;
  size_t crowded = SIZE_MAX;
  for (size_t i = 0; i < pool->count; i++) {
    worst = cost_better(pool->costs[i], pool->costs[worst]) ? worst : i;
    for (size_t j = i + 1; j < pool->count; j++) {
      if (*between(pool, i, j) < too_near) {
        too_near = *between(pool, i, j);
        crowded = cost_better(pool->costs[i], pool->costs[j]) ? j : i;
      }
    }
  }
  return crowded != SIZE_MAX ? crowded : worst;
}

void pool_add(Pool *pool, Schedule schedule, Cost cost, size_t size, double share) {
  size = size < pool->room ? size : pool->room - 1;
  place_member(pool, pool->count++, schedule, cost);
  if (pool->count > size && pool->first_spread == 0)
    for (size_t k = 1; k < pool->count; k++)
      pool->first_spread += *between(pool, k - 1, k) / (double)(pool->count - 1);

  double wanted = pool->first_spread * FIRST_DISTANCE * (1 - share / CONVERGED_AT);
  while (pool->count > size) {
    size_t dropped = least_useful(pool, fmax(LEAST_DISTANCE, wanted));
    size_t last = --pool->count;
    if (dropped != last)
      place_member(pool, dropped, pool->members[last], pool->costs[last]);
  }
}
