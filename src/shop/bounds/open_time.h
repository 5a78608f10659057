/* A machine's own clock, which stands still while the machine is closed. */
#ifndef STARLING_SHOP_BOUNDS_OPEN_TIME_H
#define STARLING_SHOP_BOUNDS_OPEN_TIME_H

#include "shop/shop.h"

typedef struct {
  const Calendar *calendar;
  Time *closed_before; /* each closure, and the one that is never reached */
} OpenClock;

/* One for each machine. NULL if memory ran out. */
OpenClock *open_clocks_create(Arena *arena, const Shop *shop);

/* The open time from 0 to then. All time before 0 counts as open. */
Time open_until(const OpenClock *clock, Time time);

/* The earliest time at which open_until gives that much. */
Time open_reached_at(const OpenClock *clock, Time open);

#endif
