#include "shop/anneal/front_anneals.h"

/* The first anneals have at most this share of the budget together, and so many full lengths each.
 * A later one has at most the last share. */
static const double SHARE_OF_FIRST = 0.45;
static const double LENGTH_OF_FIRST = 8;
static const double SHARE_OF_LATER = 0.025;

static const double CHANCE_OF_EXTREME = 0.1;
static const double WEIGHT_OF_OTHERS = 0.02; /* beside an extreme's own */
static const double LATER_HEAT = 0.4;

/* An objective's range counts as at least this part of its size. */
static const double LEAST_RANGE = 0.02;

static double range_on_front(const Archive *front, size_t objective) {
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t member = 0; member < front->count; member++) {
    low = fmin(low, outcomes_vector(front->outcomes, member)[objective]);
    high = fmax(high, outcomes_vector(front->outcomes, member)[objective]);
  }

  double range = high - low + LEAST_RANGE * fabs(low);
  return range > 1e-100 && range < 1e100 ? range : 1;
}

void front_anneal_plan(Anneal *anneal, const Elite *elite, const SolverContext *context,
                       size_t turn, bool knows_goals) {
  Random *random = context->random;
  size_t objectives = context->objectives;
  bool is_first = turn < objectives;
  bool is_extreme = is_first || random_uniform(random) < CHANCE_OF_EXTREME;
  size_t favourite = is_first ? turn : random_below(random, objectives);

  for (size_t k = 0; k < objectives; k++) {
    double draw = log(1 - random_uniform(random));
    double weight = k == favourite ? 1 : WEIGHT_OF_OTHERS;
    anneal->weights[k] = (is_extreme ? weight : draw * draw) / range_on_front(&elite->front, k);
  }

  double share = is_first ? SHARE_OF_FIRST / (double)objectives : SHARE_OF_LATER;
  anneal->end_share = fmin(1, context->share + share);
  anneal->length *= is_first ? LENGTH_OF_FIRST : 1;
  anneal->heat = is_first ? 1 : LATER_HEAT;
  anneal->is_tabu = knows_goals && is_extreme && elite->shop->is_plain &&
                    elite->decoder->goals[favourite] == GOAL_MAKESPAN;
}
