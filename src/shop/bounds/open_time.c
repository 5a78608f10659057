#include "shop/bounds/open_time.h"

OpenClock *open_clocks_create(Arena *arena, const Shop *shop) {
  size_t entries = shop->machine_count;
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    entries += shop->machines[machine].calendar.count;

  OpenClock *clocks = arena_alloc(arena, shop->machine_count, sizeof *clocks);
  Time *closed = arena_alloc(arena, entries, sizeof *closed);
  if (arena->exhausted)
    return NULL;

  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    const Calendar *calendar = &shop->machines[machine].calendar;
    clocks[machine] = (OpenClock){calendar, closed};
    for (uint32_t k = 0; k < calendar->count; k++)
      closed[k + 1] = closed[k] + calendar->closures[k].to - calendar->closures[k].from;
    closed += calendar->count + 1;
  }
  return clocks;
}

Time open_until(const OpenClock *clock, Time time) {
  if (clock->calendar->count == 0 || time <= 0)
    return time;

  const Closure *next = calendar_next(clock->calendar, time);
  return time_earlier(time, next->from) - clock->closed_before[next - clock->calendar->closures];
}

Time open_reached_at(const OpenClock *clock, Time open) {
  uint32_t low = 0;
  uint32_t high = clock->calendar->count;
  while (low < high) {
    uint32_t middle = (low + high) / 2;
    if (clock->calendar->closures[middle].from - clock->closed_before[middle] < open)
      low = middle + 1;
    else
      high = middle;
  }
  return open + clock->closed_before[low];
}
