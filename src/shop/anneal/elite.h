/* The best that the search has found. With one objective, that is the best schedule and a pool of
 * good ones to cross; with several, a front. */
#ifndef STARLING_SHOP_ANNEAL_ELITE_H
#define STARLING_SHOP_ANNEAL_ELITE_H

#include "core/archive.h"
#include "core/solver.h"
#include "shop/decoder.h"

#define NO_COST ((Cost){INFINITY, INFINITY})

typedef struct {
  const Shop *shop;
  Decoder *decoder; /* like the problem's */

  /* A cost is the first objective as the user sees it, and the makespan in ticks. */
  Points best_keys;
  Cost best_cost;
  size_t is_news; /* the driver has yet to hear of the best */

  Schedule *pool;
  Cost *costs;
  size_t pool_count, pool_capacity;

  bool has_front;
  Archive front;

  Points keys; /* scratch */
  uint32_t *ranks;
} Elite;

/* False if memory ran out. */
bool elite_init(Elite *elite, SolverContext *context, size_t front_size);

/* Keys with their outcome. */
void elite_offer(Elite *elite, const double *keys, Outcomes outcomes, size_t index);

/* The same for keys whose outcome the decoder gives. */
void elite_offer_keys(Elite *elite, const double *keys);
void elite_offer_schedule(Elite *elite, Schedule schedule);

/* Takes the result of an anneal into the pool, which is kept to `size` members. It replaces one
 * that is near it, or else the worst. */
void elite_pool(Elite *elite, Schedule schedule, Cost cost, size_t size);

/* Takes each job, with its machines and its place in time, from one of two in the pool. */
void elite_cross(Elite *elite, Random *random, Schedule child);

/* The best schedule; of a front, by these weights. */
void elite_best(Elite *elite, const double *weights, Schedule schedule);

#endif
