/* The operations of a shop as if none of them stood in another's way. */
#ifndef STARLING_SHOP_BOUNDS_TASKS_H
#define STARLING_SHOP_BOUNDS_TASKS_H

#include "shop/shop.h"

/* The work is what the operation takes of a machine's open time just before its finish, with its
 * least setup. A machine's first operation may need less setup, but nothing comes before it there,
 * so the excess takes nobody's time. Work may therefore begin before time 0. */
typedef struct {
  Time finish; /* at the earliest */
  Time work;
  Time entry; /* what it takes more if the machine comes from another family */
  Time tail;  /* the least that the goal lies beyond its finish */
} Task;

/* The tail of an operation on which no due date depends. */
#define NO_TAIL (-SHOP_HORIZON)

/* A frozen operation has only its finish. */
typedef struct {
  const Shop *shop;
  Task *of;            /* each operation */
  Time *works;         /* in each mode */
  Time *open_finishes; /* the earliest in each mode, in its machine's open time */
} Tasks;

/* All but the tails. False if memory ran out. */
bool tasks_init(Tasks *tasks, Arena *arena, const Shop *shop);

/* The tails for the makespan; or, given each job's due date, for the greatest lateness. */
void tasks_set_tails(Tasks *tasks, const Time *dues);

#endif
