#include "shop/calendar.h"

enum { BUCKETS_PER_CLOSURE = 4 };

bool calendar_allocate(Calendar *calendar, Arena *arena, uint32_t count) {
  calendar->count = count;
  calendar->last_bucket = BUCKETS_PER_CLOSURE * count;
  calendar->closures = arena_alloc(arena, (size_t)count + 1, sizeof(Closure));
  calendar->index = arena_alloc(arena, (size_t)calendar->last_bucket + 2, sizeof(uint32_t));
  return !arena->exhausted;
}

void calendar_finish(Calendar *calendar) {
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
