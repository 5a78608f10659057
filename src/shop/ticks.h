/* A shop's times are whole ticks, so that they stay exact. */
#ifndef STARLING_SHOP_TICKS_H
#define STARLING_SHOP_TICKS_H

#include <stdint.h>

typedef int64_t Time;

/* Every schedule ends before this, so that a time survives a change of units. */
#define SHOP_HORIZON (INT64_C(1) << 50)

static inline Time time_later(Time a, Time b) { return a > b ? a : b; }

static inline Time time_earlier(Time a, Time b) { return a < b ? a : b; }

/* The count must be positive. */
static inline Time time_divide_up(Time time, Time count) {
  return time / count + (time % count > 0);
}

#endif
