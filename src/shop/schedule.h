/* A schedule as solvers pass it: the decisions, from which the times follow. Each machine takes its
 * operations in the order, and each starts as soon as the rules allow. */
#ifndef STARLING_SHOP_SCHEDULE_H
#define STARLING_SHOP_SCHEDULE_H

#include "shop/key_sort.h"
#include "shop/shop.h"

typedef struct {
  uint32_t *order; /* the frozen operations, then each other one after its predecessors */
  uint32_t *modes; /* of each operation */
} Schedule;

/* Some valid schedule, unless the arena ran out of memory. */
Schedule schedule_alloc(Arena *arena, const Shop *shop);

/* The same, as state that a checkpoint saves and checks. */
Schedule schedule_state(Arena *arena, const Shop *shop);

void schedule_copy(const Shop *shop, Schedule to, Schedule from);

/* Scratch memory for putting operations in the order of their times. */
typedef struct {
  KeySort sort;
  double *keys;
} TimeSort;

/* False if memory ran out. */
bool time_sort_init(TimeSort *sort, Arena *arena, const Shop *shop);

/* The schedule of valid placements; none of its operations starts later than there. It is in the
 * order of time. Operations of no duration at one instant keep the order that they have in `given`,
 * which must suit the precedences, and may not be the schedule's own. */
void schedule_from_placements(const Shop *shop, const Placement *placements, const uint32_t *given,
                              TimeSort *sort, Schedule schedule);

#endif
