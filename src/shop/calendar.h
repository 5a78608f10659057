/* The periods in which a machine is closed: some that come once, and some that come every week. */
#ifndef STARLING_SHOP_CALENDAR_H
#define STARLING_SHOP_CALENDAR_H

#include "core/arena.h"
#include "shop/ticks.h"

/* A shop with shifts counts in seconds. */
enum { WEEK = 7 * 24 * 60 * 60 };

typedef struct {
  Time from, to;      /* `to` is open again */
  Time closed_before; /* in all earlier closures */
} Closure;

/* All zeros is a machine that never closes.
 *
 * With shifts, the closures are written out to two weeks past `cycle_end`. A later time is folded
 * back by whole weeks, and a week's work from there stays within what is written. */
typedef struct {
  Closure *closures; /* in order and apart; after them comes one that is never reached */
  uint32_t count;
  bool has_shifts;
  uint32_t *index; /* for each bucket of time, the first closure that outlasts its beginning */
  uint32_t last_bucket;
  int shift; /* a bucket is 2 to this power long */

  /* With shifts: */
  Time cycle_end; /* of a week that all later ones repeat */
  Time open_by_cycle_end, open_per_week, longest_stretch;
} Calendar;

/* In order and apart. */
typedef struct {
  const Closure *items;
  size_t count;
} Closures;

typedef struct {
  Time start, finish;
} Span;

/* The weekly closures begin within the first week, and the last may reach into the next. They must
 * leave some open time. False if memory ran out, or if they would be too many to write out. */
bool calendar_init(Calendar *calendar, Arena *arena, Closures single, Closures weekly);

/* The open time from 0 to any time. All time before 0 counts as open. */
__attribute__((pure)) Time calendar_open_until(const Calendar *calendar, Time time);

/* The earliest time at which that much open time has passed; or one far beyond the horizon. */
__attribute__((pure)) Time calendar_open_reached_at(const Calendar *calendar, Time open);

/* For a calendar with shifts: calendar_advance of work above 0, and closures_place of any. */
__attribute__((pure)) Time shifts_advance(const Calendar *calendar, Time time, Time work);
__attribute__((pure)) Span shifts_place(const Calendar *calendar, Time ready, Time work,
                                        bool is_unbroken);

/* The first closure that ends after the time, of those that are written out. There must be some. */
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
  if (calendar->has_shifts)
    return calendar_open_until(calendar, time);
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

/* Work above 0 that starts as soon after `ready` as it can, within the closures that are
 * written out. */
static inline Span closures_place(const Calendar *calendar, Time ready, Time work,
                                  bool is_unbroken) {
  Time first_stint = is_unbroken ? work : 1;
  Time start = ready;
  const Closure *next = calendar_next(calendar, start);
  for (; start + first_stint > next->from; next++)
    start = next->to;
  return (Span){start, closure_advance(next, start, work)};
}

static inline Time calendar_advance(const Calendar *calendar, Time time, Time work) {
  if (calendar->count == 0 || work == 0)
    return time + work;
  if (__builtin_expect(calendar->has_shifts, 0))
    return shifts_advance(calendar, time, work);
  return closure_advance(calendar_next(calendar, time), time, work);
}

#endif
