/* The tabu search of Mastrolilli and Gambardella, "Effective neighbourhood functions for the
 * flexible job shop problem", 2000. A critical operation may go to any place on any of its
 * machines, and is then banned from the machine that it was on. */
#ifndef STARLING_SHOP_PLAIN_CLASSIC_TABU_H
#define STARLING_SHOP_PLAIN_CLASSIC_TABU_H

#include "shop/plain/walk.h"

typedef struct {
  Walk walk;
  uint32_t tenure;
} ClassicTabu;

/* As walk_improve. */
int64_t classic_tabu_improve(ClassicTabu *tabu, Schedule schedule, int64_t evals,
                             const Allowance *allowance);

#endif
