#include "shop/anneal/campaign.h"

#include "shop/bounds.h"

static const double FADING = 0.8;
#define RULES_SHARE 0.05
enum { MOST_FRUITLESS = 4 };

static bool is_sound(const void *subject) {
  const Campaign *campaign = subject;
  return rule_is_sound(&campaign->record.rule) && campaign->record.rules_tried >= 0 &&
         campaign->record.anneals >= 0 && campaign->record.anneals < 1e15;
}

static bool heeds_dues(const Decoder *model) {
  Goal goal = model->goals[0];
  return goal_is_of_jobs(goal) && goal != GOAL_MAKESPAN && goal != GOAL_FLOW_TIME;
}

bool campaign_init(Campaign *campaign, SolverContext *context, size_t front_size) {
  *campaign = (Campaign){.context = context, .bound = NAN, .makespan_bound = NAN};
  campaign->heeds_dues = heeds_dues(decoder_of(context->model));
  campaign->record.rule = rule_preset(0, campaign->heeds_dues);
  campaign->record.rule_energy = INFINITY;
  arena_keep(context->arena, &campaign->record, sizeof campaign->record);
  arena_require(context->arena, is_sound, campaign);
  return elite_init(&campaign->elite, context, front_size);
}

static double free_operations(const Campaign *campaign) {
  const Shop *shop = campaign->elite.shop;
  return (double)(shop->operation_count - shop->frozen_count);
}

/* The larger the shop, the more of the answer's quality comes from its rule. */
size_t campaign_rules_left(const Campaign *campaign) {
  double wanted = RULE_PRESETS;
  if (!campaign->elite.has_front && campaign->context->share < RULES_SHARE)
    wanted += fmin(floor(free_operations(campaign) / 4), 1000);
  if (campaign->record.anneals > 0)
    return 0;
  return (size_t)fmax(0, wanted - campaign->record.rules_tried);
}

Rule campaign_next_rule(Campaign *campaign) {
  double tried = campaign->record.rules_tried++;
  if (tried < RULE_PRESETS)
    return rule_preset((size_t)tried, campaign->heeds_dues);
  return rule_varied(campaign->record.rule, campaign->context->random);
}

void campaign_judge_rule(Campaign *campaign, const Rule *rule, double energy) {
  if (energy <= campaign->record.rule_energy) {
    campaign->record.rule = *rule;
    campaign->record.rule_energy = energy;
  }
}

/* When a limit is raised the share falls, and the speed must be measured afresh. */
void campaign_measure_speed(Campaign *campaign) {
  double share = campaign->context->share;
  double spent = share - campaign->record.last_share;
  if (spent < 0) {
    campaign->record.moves = 0;
    campaign->record.shares = 0;
  } else if (campaign->record.last_moves > 0) {
    campaign->record.moves = FADING * campaign->record.moves + campaign->record.last_moves;
    campaign->record.shares = FADING * campaign->record.shares + spent;
  }
  campaign->record.last_share = share;
  campaign->record.last_moves = 0;
}

void campaign_count_moves(Campaign *campaign, int64_t moves) {
  campaign->record.last_moves += (double)moves;
}

double campaign_moves_left(const Campaign *campaign, double end_share) {
  if (!(campaign->record.moves > 0))
    return NAN;
  double shares = fmax(0, end_share - campaign->context->share);
  return shares * campaign->record.moves / fmax(campaign->record.shares, 1e-100);
}

double campaign_full_length(const Campaign *campaign) {
  return 100 + 3 * pow(free_operations(campaign), 2);
}

static bool has_ties(const Campaign *campaign) {
  return !campaign->elite.has_front && campaign->elite.decoder->goals[0] != GOAL_MAKESPAN;
}

static bool is_at_bound(Campaign *campaign) {
  const Decoder *decoder = campaign->elite.decoder;
  Goal goal = decoder->goals[0];
  if (isnan(campaign->bound))
    campaign->bound = goal_in_units(goal, shop_bound(decoder->shop, goal), decoder->ticks_per_unit);
  return campaign->elite.best_cost.value <= campaign->bound;
}

bool campaign_has_ties_to_break(Campaign *campaign) {
  if (!has_ties(campaign) || campaign->record.fruitless >= MOST_FRUITLESS)
    return false;
  if (isnan(campaign->makespan_bound))
    campaign->makespan_bound = shop_bound(campaign->elite.shop, GOAL_MAKESPAN);
  return campaign->elite.best_cost.tie > campaign->makespan_bound;
}

/* The rest of the budget goes to the makespan. It needs more where the objective leaves more open.
 */
static double share_for_objective(const Campaign *campaign) {
  switch (campaign->elite.decoder->goals[0]) {
  case GOAL_TOTAL_TARDINESS:
  case GOAL_WEIGHTED_TARDINESS:
  case GOAL_FLOW_TIME:
    return 0.98;
  case GOAL_LATE_JOBS:
  case GOAL_MAX_TARDINESS:
    return 0.9;
  default:
    return 0.7;
  }
}

static size_t pool_size(const Campaign *campaign) {
  double anneals =
      campaign->record.anneals + campaign_moves_left(campaign, 1) / campaign_full_length(campaign);
  return (size_t)fmax(2, fmin(1 * sqrt(anneals), 1000));
}

void campaign_review(Campaign *campaign, Chain *chain, bool knows_goals) {
  Anneal *anneal = &chain->anneal;
  Elite *elite = &campaign->elite;
  bool is_for_ties = anneal->penalty > 0;
  if (is_for_ties ? !knows_goals : knows_goals && has_ties(campaign) && is_at_bound(campaign))
    anneal->progress = 1;
  if (campaign->context->share >= anneal->end_share && anneal->end_share < 1)
    anneal->progress = 1;
  if (!anneal_is_over(anneal) || chain->best_cost.value == INFINITY)
    return;

  if (is_for_ties && is_at_bound(campaign))
    campaign->record.fruitless++;
  if (!is_for_ties && !elite->has_front)
    elite_pool(elite, chain->best, chain->best_cost, pool_size(campaign));
  chain->best_cost = NO_COST;
}

static void launch_for_ties(Campaign *campaign, Chain *chain) {
  Anneal *anneal = &chain->anneal;
  anneal->penalty = exp2(random_between(campaign->context->random, 1, 6));
  anneal->cap = campaign->elite.best_cost.value;
  anneal->heat = 0.3;
  anneal->length = 100 + anneal->length / 4;
  elite_best(&campaign->elite, anneal->weights, chain->current);
}

/* Each objective counts by its range on the front. */
static void scale_weights(const Archive *front, double *weights) {
  for (size_t k = 0; k < front->outcomes.objectives; k++) {
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t member = 0; member < front->count; member++) {
      low = fmin(low, outcomes_vector(front->outcomes, member)[k]);
      high = fmax(high, outcomes_vector(front->outcomes, member)[k]);
    }
    double range = high - low + 0.02 * fabs(low);
    weights[k] /= range > 1e-100 && range < 1e100 ? range : 1;
  }
}

/* First each objective has a long anneal nearly to itself. Short ones then fill in between. */
static void launch_for_front(Campaign *campaign, Chain *chain, size_t turn) {
  Anneal *anneal = &chain->anneal;
  Random *random = campaign->context->random;
  size_t objectives = campaign->context->objectives;
  double share = campaign->context->share;
  bool is_extreme = turn < objectives || random_uniform(random) < 0.1;
  size_t favourite = turn < objectives ? turn : random_below(random, objectives);
  for (size_t k = 0; k < objectives; k++) {
    double draw = -log(1 - random_uniform(random));
    anneal->weights[k] = is_extreme ? (k == favourite ? 1 : 0.02) : draw * draw;
  }
  scale_weights(&campaign->elite.front, anneal->weights);

  anneal->heat = is_extreme ? 1 : 0.3;
  anneal->end_share = fmin(1, share + (turn < objectives ? 0.5 / (double)objectives : 0.03));
  elite_best(&campaign->elite, anneal->weights, chain->current);
}

static void launch_for_objective(Campaign *campaign, Chain *chain) {
  Elite *elite = &campaign->elite;
  if (elite->pool_count >= 2 && campaign->record.anneals > (double)pool_size(campaign) &&
      random_uniform(campaign->context->random) < 0.9) {
    chain->anneal.heat = 0.6;
    chain->anneal.length *= 1;
    elite_cross(elite, campaign->context->random, chain->current);
  } else {
    elite_best(elite, chain->anneal.weights, chain->current);
  }
}

void campaign_launch(Campaign *campaign, Chain *chain, bool knows_goals) {
  Anneal *anneal = &chain->anneal;
  size_t turn = (size_t)campaign->record.anneals++;
  *anneal =
      (Anneal){.weights = {1}, .heat = 1, .length = campaign_full_length(campaign), .end_share = 1};
  chain->best_cost = NO_COST;

  bool leaves_ties = knows_goals && has_ties(campaign);
  if (campaign->elite.has_front) {
    launch_for_front(campaign, chain, turn);
  } else if (leaves_ties &&
             (is_at_bound(campaign) || campaign->context->share >= share_for_objective(campaign))) {
    launch_for_ties(campaign, chain);
  } else {
    anneal->end_share = leaves_ties ? share_for_objective(campaign) : 1;
    launch_for_objective(campaign, chain);
  }
}
