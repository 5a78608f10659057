/* A schedule with its cost. */
#ifndef STARLING_SHOP_SOLUTION_H
#define STARLING_SHOP_SOLUTION_H

#include "shop/goals.h"
#include "shop/schedule.h"

typedef struct {
  Schedule schedule;
  Cost cost; /* INFINITY until it is known */
} Solution;

/* Some schedule of unknown cost. The arena says whether memory ran out. */
void solution_init(Solution *solution, Arena *arena, const Shop *shop);

/* The same, as state that a checkpoint saves and checks. */
void solution_init_state(Solution *solution, Arena *arena, const Shop *shop);

void solution_copy(const Shop *shop, Solution *to, const Solution *from);

#endif
