/* Our own tabu search. On its own machine, an operation moves to or from the ends of its critical
 * block (N7 of Zhang, Li, Guan and Rao), with Balas and Vazacopoulos's estimate. A move to another
 * machine also pays for the work that it adds. */
#ifndef STARLING_SHOP_PLAIN_TABU_SEARCH_H
#define STARLING_SHOP_PLAIN_TABU_SEARCH_H

#include "shop/plain/walk.h"

typedef struct {
  Walk walk;
  uint32_t *order_bans;      /* the clock at which each ends, by a hash of the two operations */
  double workload_weight;    /* what a tick of added work costs a move to another machine */
  double tenure_per_machine; /* how long a machine stays banned, per machine of the operation */
  size_t order_tenure;
} TabuSearch;

/* False if memory ran out. */
bool tabu_init(TabuSearch *tabu, Arena *arena, const Shop *shop);

/* As walk_improve. Seed `walk.random` first; the outcome costs `walk.best_cost`. */
int64_t tabu_improve(TabuSearch *tabu, Schedule schedule, int64_t evals,
                     const Allowance *allowance);

#endif
