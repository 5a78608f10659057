/* The bound from the work that only one machine can do, with interruptions allowed. */
#ifndef STARLING_SHOP_BOUNDS_ONE_MACHINE_H
#define STARLING_SHOP_BOUNDS_ONE_MACHINE_H

#include "shop/calendar.h"

typedef struct {
  Time head, work; /* in the machine's open time */
  Time tail;
} Piece;

/* Bounds the greatest sum of a finish and its tail, by 0 at least. It spoils the pieces. */
Time one_machine_bound(const Calendar *calendar, Piece *pieces, size_t count);

#endif
