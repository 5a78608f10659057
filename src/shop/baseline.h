/* What a shop with an old plan adds to a schedule: work that could start earlier than it was
 * planned waits for its old start if no goal suffers, and the rest counts as changed. */
#ifndef STARLING_SHOP_BASELINE_H
#define STARLING_SHOP_BASELINE_H

#include "shop/goals.h"

/* Scratch memory. */
typedef struct {
  Time *deadlines; /* of each job */
  uint32_t *next;  /* on each machine */
} Holding;

/* Valid placements, and what they are judged by. */
typedef struct {
  Placement *placements;
  const uint32_t *order; /* suits the precedences and each machine's sequence; frozen work first */
  const Totals *totals;
  const Goal *goals;
  size_t goal_count;
} TimedPlan;

static inline bool shop_has_baseline(const Shop *shop) { return shop->baseline.order != NULL; }

/* Takes no memory in a shop without a baseline. False if memory ran out. */
bool holding_init(Holding *holding, Arena *arena, const Shop *shop);

/* Delays operations to their old starts. The totals are not updated, but their goals stay true. */
void baseline_hold(const Shop *shop, TimedPlan plan, Holding *holding);

/* The operations that could have kept their machine and start, and have not. */
size_t baseline_changes(const Shop *shop, const Placement *placements);

/* What decides among equal schedules: their changes, and a fraction that grows with the makespan.
 */
double baseline_tie(const Shop *shop, const Placement *placements);

#endif
