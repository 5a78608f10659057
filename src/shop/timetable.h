/* Builds a schedule of any shop, one operation at a time. What is placed keeps its times. */
#ifndef STARLING_SHOP_TIMETABLE_H
#define STARLING_SHOP_TIMETABLE_H

#include "shop/schedule.h"

#define NO_OPERATION UINT32_MAX

typedef struct {
  const Shop *shop;
  Placement *placements;
  uint32_t *placed; /* the operations so far, as they came; the frozen ones are there at once */
  size_t count;
  uint32_t *last;    /* on each machine */
  uint32_t *before;  /* each operation's neighbour on its machine */
  uint32_t *awaited; /* how many of each operation's predecessors are not placed yet */
  Time *ready;       /* of each operation, by its predecessors so far */
} Timetable;

/* A place that an operation could take. */
typedef struct {
  Placement placement;
  uint32_t next; /* the operation that it would precede on the machine */
} Slot;

/* False if memory ran out. */
bool timetable_init(Timetable *timetable, Arena *arena, const Shop *shop);

/* Leaves only the frozen work. */
void timetable_clear(Timetable *timetable);

/* How the machine's last operation leaves it. */
Handover timetable_handover(const Timetable *timetable, uint32_t machine);

/* After everything on the mode's machine. The operation's predecessors must be placed. */
Slot timetable_last_slot(const Timetable *timetable, uint32_t op, uint32_t mode);

/* The same, or else the earliest gap in which it delays nothing. */
Slot timetable_first_slot(const Timetable *timetable, uint32_t op, uint32_t mode);

void timetable_place(Timetable *timetable, uint32_t op, Slot slot);

#endif
