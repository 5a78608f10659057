/* The periods in which a machine is closed. */
#ifndef STARLING_SHOP_CALENDAR_H
#define STARLING_SHOP_CALENDAR_H

#include "core/arena.h"
#include "shop/ticks.h"

typedef struct {
  Time from, to;      /* `to` is open again */
  Time closed_before; /* in all earlier closures */
} Closure;

/* All zeros is a machine that never closes. */
typedef struct {
  Closure *closures; /* in order and apart; after them comes one that is never reached */
  uint32_t count;
  uint32_t *index; /* for each bucket of time, the first closure that outlasts its beginning */
  uint32_t last_bucket;
  int shift; /* a bucket is 2 to this power long */
} Calendar;

/* Makes room for `count` closures. False if memory ran out. */
bool calendar_allocate(Calendar *calendar, Arena *arena, uint32_t count);

/* Completes a calendar whose closures are filled in. */
void calendar_finish(Calendar *calendar);

/* The first closure that ends after the time. The calendar must have some. */
static inline const Closure *calendar_next(const Calendar *calendar, Time time) {
  Time bucket = time_earlier(time >> calendar->shift, calendar->last_bucket);
  uint32_t low = calendar->index[bucket];
  uint32_t high = calendar->index[bucket + 1];
  while (high - low > 1) {
    uint32_t middle = (low + high) / 2;
    if (calendar->closures[middle].to <= time)
      low = middle;
    else
      high = middle;
  }
  return calendar->closures + low + (calendar->closures[low].to <= time);
}

/* The open time before a time that is open, or at which the machine closes. */
static inline Time calendar_open_time(const Calendar *calendar, Time time) {
  return calendar->count ? time - calendar_next(calendar, time)->closed_before : time;
}

/* When `work` ticks of open time have passed since `time`, whose next closure is given. */
static inline Time closure_advance(const Closure *next, Time time, Time work) {
  for (; work > 0 && time + work > next->from; next++) {
    work -= time_later(0, next->from - time);
    time = next->to;
  }
  return time + work;
}

static inline Time calendar_advance(const Calendar *calendar, Time time, Time work) {
  if (calendar->count == 0 || work == 0)
    return time + work;
  return closure_advance(calendar_next(calendar, time), time, work);
}

#endif
