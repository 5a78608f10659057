#include "shop/anneal/ties.h"

#include "shop/bounds.h"

/* The objective's share of the budget is smaller where it leaves more open. */
static const double SHARE_OF_SUMS = 0.98;
static const double SHARE_OF_OTHER_TIMES = 0.9;
static const double SHARE_OF_LOADS = 0.7;
static const double SHARE_BEFORE_HOMING = 0.6;

/* In a tiny shop it is soon settled, and has only this share and a little per operation. */
static const double SHARE_IN_TINY_SHOP = 0.6;
static const double SHARE_PER_OPERATION = 0.01;

/* At the objective's bound, the search gives up after so long without a gain. */
static const double PATIENT_ANNEALS = 4;
static const double PATIENT_MOVES = 30000;

void ties_init(Ties *ties, Arena *arena, const Elite *elite, double full_length) {
  *ties = (Ties){elite, NAN, NAN, PATIENT_MOVES + PATIENT_ANNEALS * full_length};
  arena_keep(arena, &ties->idle_moves, sizeof ties->idle_moves);
}

static bool has_ties(const Elite *elite) {
  bool is_open = elite->decoder->goals[0] != GOAL_MAKESPAN || shop_has_baseline(elite->shop);
  return !elite->has_front && is_open;
}

double ties_first_share(const Ties *ties) {
  const Elite *elite = ties->elite;
  Goal goal = elite->decoder->goals[0];
  if (!has_ties(elite))
    return 1;
  if (shop_has_baseline(elite->shop) && elite->best_cost.tie >= 1)
    return SHARE_BEFORE_HOMING;
  if (goal == GOAL_MAKESPAN)
    return 1;

  double share = goal_is_of_jobs(goal) ? SHARE_OF_OTHER_TIMES : SHARE_OF_LOADS;
  share = goal_is_sum_of_times(goal) ? SHARE_OF_SUMS : share;
  double operations = (double)(elite->shop->operation_count - elite->shop->frozen_count);
  return fmin(share, SHARE_IN_TINY_SHOP + SHARE_PER_OPERATION * operations);
}

static bool is_at_bound(Ties *ties) {
  const Decoder *decoder = ties->elite->decoder;
  Goal goal = decoder->goals[0];
  if (isnan(ties->bound))
    ties->bound = goal_in_units(goal, shop_bound(decoder->shop, goal), decoder->ticks_per_unit);
  return ties->elite->best_cost.value <= ties->bound;
}

bool ties_are_due(Ties *ties, double share) {
  double first_share = ties_first_share(ties);
  return first_share < 1 && (share >= first_share || is_at_bound(ties));
}

static bool has_work_without_place(const Shop *shop) {
  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++)
    if (shop->baseline.starts[shop->order[rank]] == NO_OLD_START)
      return true;
  return false;
}

/* A tie of less than 1 has no change. New work may then still shorten the makespan. */
static bool may_improve_on_baseline(const Elite *elite) {
  return elite->best_cost.tie >= 1 ||
         (elite->decoder->goals[0] != GOAL_MAKESPAN && has_work_without_place(elite->shop));
}

bool ties_may_improve(Ties *ties) {
  const Elite *elite = ties->elite;
  if (!has_ties(elite) || ties->idle_moves > ties->patience)
    return false;
  if (shop_has_baseline(elite->shop))
    return may_improve_on_baseline(elite);

  if (isnan(ties->makespan_bound))
    ties->makespan_bound = shop_bound(elite->shop, GOAL_MAKESPAN);
  return elite->best_cost.tie > ties->makespan_bound;
}
