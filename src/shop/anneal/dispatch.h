/* Builds a schedule by simulating the shop. A machine that falls free chooses from its queue by a
 * rule, and the chosen operation then goes to whichever of its machines suits it best. */
#ifndef STARLING_SHOP_ANNEAL_DISPATCH_H
#define STARLING_SHOP_ANNEAL_DISPATCH_H

#include "shop/anneal/agenda.h"
#include "shop/anneal/rules.h"
#include "shop/timetable.h"

typedef struct Prospect Prospect;
typedef struct Backlog Backlog;

typedef struct {
  Timetable timetable;
  Agenda agenda;       /* subject o is operation o's arrival, and L + m machine m's next choice */
  Prospect *prospects; /* of each operation */
  Backlog *backlogs;   /* of each machine */
  const Rule *rule;
  double usual_duration;
} Dispatcher;

/* The mean of the operations' shortest durations, but at least a tick. */
double shop_usual_duration(const Shop *shop);

/* False if memory ran out. */
bool dispatcher_init(Dispatcher *dispatcher, Arena *arena, const Shop *shop);

void dispatcher_run(Dispatcher *dispatcher, const Rule *rule, Schedule schedule);

#endif
