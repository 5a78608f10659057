/* The events of a simulation, the earliest first: a binary heap. */
#ifndef STARLING_SHOP_ANNEAL_AGENDA_H
#define STARLING_SHOP_ANNEAL_AGENDA_H

#include "shop/ticks.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  Time time;
  uint32_t subject; /* at one time, the lowest comes first */
} Event;

typedef struct {
  Event *events; /* the owner provides enough room */
  size_t count;
} Agenda;

static inline bool event_precedes(Event a, Event b) {
  return a.time != b.time ? a.time < b.time : a.subject < b.subject;
}

static inline void agenda_add(Agenda *agenda, Event event) {
  size_t at = agenda->count++;
  for (; at > 0 && event_precedes(event, agenda->events[(at - 1) / 2]); at = (at - 1) / 2)
    agenda->events[at] = agenda->events[(at - 1) / 2];
  agenda->events[at] = event;
}

static inline Event agenda_take(Agenda *agenda) {
  Event *events = agenda->events;
  Event first = events[0];
  Event last = events[--agenda->count];

  size_t at = 0;
  for (size_t child = 1; child < agenda->count; child = 2 * at + 1) {
    child += child + 1 < agenda->count && event_precedes(events[child + 1], events[child]);
    if (!event_precedes(events[child], last))
      break;
    events[at] = events[child];
    at = child;
  }
  events[at] = last;
  return first;
}

#endif
