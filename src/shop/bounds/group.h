/* The bounds from the work that only a group of machines can do. */
#ifndef STARLING_SHOP_BOUNDS_GROUP_H
#define STARLING_SHOP_BOUNDS_GROUP_H

#include "shop/bounds/one_machine.h"
#include "shop/bounds/tasks.h"

/* When a machine can work for its group. */
typedef struct {
  Time head; /* in its open time */
  Time tail;
} Window;

typedef struct {
  const Tasks *tasks;
  uint32_t *machines;
  size_t machine_count;
  uint32_t *operations; /* none is frozen, and none can leave the group */
  size_t operation_count;

  /* Scratch memory. */
  Piece *pieces;
  Window *windows;   /* by machine */
  Time *entries;     /* by family; 0 between calls */
  Time *entries_due; /* in a list */
} Group;

/* An empty one, with room for the whole shop. False if memory ran out. */
bool group_init(Group *group, Arena *arena, const Tasks *tasks);

/* Bounds the greatest sum of a finish and its tail, and returns `known` if that is more. */
Time group_raise_bound(Group *group, Time known);

/* The same by prices.h, which costs more, and sees that not all operations can have their quickest
 * machine. Negative if memory ran out. */
Time group_raise_bound_by_prices(Group *group, Arena *arena, Time known);

#endif
