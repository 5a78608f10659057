#include "shop/calendar.h"

enum { BUCKETS_PER_CLOSURE = 4, MOST_CLOSURES = 100000000, WEEKS_PAST_CYCLE = 2 };

static const Time FAR_BEYOND = 4 * SHOP_HORIZON;

/* Takes closures in the order of their beginnings, and joins those that meet. */
typedef struct {
  Closure *closures; /* NULL if they are only counted */
  size_t count;
  Time closed_until;
} Writer;

static void write_closure(Writer *writer, Time from, Time to) {
  if (to <= time_later(0, writer->closed_until))
    return;

  if (writer->count == 0 || from > writer->closed_until) {
    if (writer->closures)
      writer->closures[writer->count].from = time_later(0, from);
    writer->count++;
  }
  if (writer->closures)
    writer->closures[writer->count - 1].to = to;
  writer->closed_until = to;
}

/* The weekly closures that begin before `end`, and outlast what is written. */
static void write_weeks(Writer *writer, Closures weekly, Time end) {
  Time week = (writer->closed_until / WEEK - 1) * WEEK;
  for (; weekly.count > 0 && week < end && writer->count <= MOST_CLOSURES; week += WEEK)
    for (size_t k = 0; k < weekly.count && week + weekly.items[k].from < end; k++)
      write_closure(writer, week + weekly.items[k].from, week + weekly.items[k].to);
}

static size_t write_out(Closure *closures, Closures single, Closures weekly, Time end) {
  Writer writer = {closures, 0, 0};
  for (size_t k = 0; k < single.count; k++) {
    write_weeks(&writer, weekly, single.items[k].from);
    write_closure(&writer, single.items[k].from, single.items[k].to);
  }
  write_weeks(&writer, weekly, end);
  return writer.count;
}

static void index_closures(Calendar *calendar) {
  Closure *closures = calendar->closures;
  closures[calendar->count] = (Closure){INT64_MAX, INT64_MAX};
  for (uint32_t k = 0; k < calendar->count; k++)
    closures[k + 1].closed_before = closures[k].closed_before + closures[k].to - closures[k].from;

  while (closures[calendar->count - 1].from >> calendar->shift > calendar->last_bucket)
    calendar->shift++;

  uint32_t next = 0;
  for (Time bucket = 0; bucket <= calendar->last_bucket; bucket++) {
    while (closures[next].to <= bucket << calendar->shift)
      next++;
    calendar->index[bucket] = next;
  }
  calendar->index[calendar->last_bucket + 1] = calendar->count;
}

static void note_shifts(Calendar *calendar, Closures weekly, Time cycle_end) {
  Time opening = weekly.items[weekly.count - 1].to - WEEK;
  for (size_t k = 0; k < weekly.count; k++) {
    Time stretch = weekly.items[k].from - opening;
    calendar->open_per_week += stretch;
    calendar->longest_stretch = time_later(calendar->longest_stretch, stretch);
    opening = weekly.items[k].to;
  }

  calendar->open_by_cycle_end = calendar_open_until(calendar, cycle_end);
  calendar->cycle_end = cycle_end;
  calendar->has_shifts = true;
}

bool calendar_init(Calendar *calendar, Arena *arena, Closures single, Closures weekly) {
  Time cycle_end = (single.count > 0 ? single.items[single.count - 1].to : 0) + WEEK;
  Time end = cycle_end + (Time)WEEKS_PAST_CYCLE * WEEK;
  size_t count = write_out(NULL, single, weekly, end);
  if (count == 0 || count > MOST_CLOSURES)
    return count == 0;

  calendar->last_bucket = BUCKETS_PER_CLOSURE * (uint32_t)count;
  calendar->closures = arena_alloc(arena, count + 1, sizeof(Closure));
  calendar->index = arena_alloc(arena, (size_t)calendar->last_bucket + 2, sizeof(uint32_t));
  if (arena->exhausted)
    return false;

  calendar->count = (uint32_t)write_out(calendar->closures, single, weekly, end);
  index_closures(calendar);
  if (weekly.count > 0)
    note_shifts(calendar, weekly, cycle_end);
  return true;
}

/* How many weeks back a time has its like before the cycle's end. */
static Time weeks_to_fold(const Calendar *calendar, Time time) {
  return time < calendar->cycle_end ? 0 : (Time)((uint64_t)(time - calendar->cycle_end) / WEEK) + 1;
}

Time calendar_open_until(const Calendar *calendar, Time time) {
  if (calendar->count == 0 || time <= 0)
    return time;

  Time weeks = calendar->has_shifts ? weeks_to_fold(calendar, time) : 0;
  Time folded = time - weeks * WEEK;
  const Closure *next = calendar_next(calendar, folded);
  return time_earlier(folded, next->from) - next->closed_before + weeks * calendar->open_per_week;
}

Time calendar_open_reached_at(const Calendar *calendar, Time open) {
  if (calendar->count == 0)
    return open;

  Time weeks = 0;
  if (calendar->has_shifts && open > calendar->open_by_cycle_end)
    weeks = time_divide_up(open - calendar->open_by_cycle_end, calendar->open_per_week);
  if (weeks > FAR_BEYOND / WEEK)
    return FAR_BEYOND;

  Time folded = open - weeks * calendar->open_per_week;
  uint32_t low = 0;
  uint32_t high = calendar->count;
  while (low < high) {
    uint32_t middle = (low + high) / 2;
    if (calendar->closures[middle].from - calendar->closures[middle].closed_before < folded)
      low = middle + 1;
    else
      high = middle;
  }
  return folded + calendar->closures[low].closed_before + weeks * WEEK;
}

static __attribute__((noinline)) Time advance_by_weeks(const Calendar *calendar, Time time,
                                                       Time work) {
  return calendar_open_reached_at(calendar, calendar_open_until(calendar, time) + work);
}

Time shifts_advance(const Calendar *calendar, Time time, Time work) {
  if (work > calendar->open_per_week)
    return advance_by_weeks(calendar, time, work);

  Time fold = weeks_to_fold(calendar, time) * WEEK;
  return fold + closure_advance(calendar_next(calendar, time - fold), time - fold, work);
}

static __attribute__((noinline)) Span place_by_weeks(const Calendar *calendar, Time ready,
                                                     Time work) {
  return (Span){shifts_advance(calendar, ready, 1) - 1, advance_by_weeks(calendar, ready, work)};
}

Span shifts_place(const Calendar *calendar, Time ready, Time work, bool is_unbroken) {
  if (work == 0)
    return (Span){ready, ready};
  if (work > calendar->open_per_week)
    return place_by_weeks(calendar, ready, work);

  Time fold = weeks_to_fold(calendar, ready) * WEEK;
  Span span = closures_place(calendar, ready - fold, work, is_unbroken);
  return (Span){fold + span.start, fold + span.finish};
}
