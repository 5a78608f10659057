#include "shop/anneal/campaign.h"

#include "shop/anneal/front_anneals.h"

/* A full anneal has so many moves per operation in a job shop of 200 operations, under a sum over
 * the jobs. Size, choices of machine, setups and other goals each ask for more. */
static const double MOVES_PER_OPERATION = 26;
static const double USUAL_OPERATIONS = 200;
static const double POWER_OF_SIZE = 0.6;
static const double POWER_OF_FLEXIBILITY = 1.8;
static const double MOST_FLEXIBILITY = 3;
static const double FACTOR_OF_SETUPS = 1.5;
static const double FACTOR_OF_OTHER_GOALS = 3;

/* With fewer full anneals in the budget, each chain does better with one long one. */
static const double LEAST_ANNEALS = 12;

/* The pool has this times the root of the number of anneals. */
static const double POOL_FACTOR = 0.5;
static const double FIRST_DISTANCE = 0.65;

/* No one heat suits both tight and loose due dates, so each child draws its own, on a log scale. */
static const double CHILD_HEAT = 0.35;
static const double CHILD_HEAT_DOUBLINGS = 1;

/* A start is scrambled with this chance over the number of operations, up to a half. */
static const double SCRAMBLED_OPERATIONS = 4;

/* Changes to an old plan are undone in two anneals or more: before this share, and after it. */
static const double MIDDLE_OF_HOMING = 0.8;

enum { LARGEST_POOL = 64, MOST_OPERATIONS_IN_POOL = 200000, LEAST_LENGTH = 10 };

static double free_operations(const Shop *shop) {
  return fmax(1, (double)(shop->operation_count - shop->frozen_count));
}

static double full_length(const Decoder *model) {
  const Shop *shop = model->shop;
  double flexibility = (double)shop->mode_count / (double)shop->operation_count;
  double moves = MOVES_PER_OPERATION * free_operations(shop);
  moves *= pow(free_operations(shop) / USUAL_OPERATIONS, POWER_OF_SIZE);
  moves *= pow(fmin(flexibility, MOST_FLEXIBILITY), POWER_OF_FLEXIBILITY);
  moves *= shop->has_setups ? FACTOR_OF_SETUPS : 1;
  moves *= goal_is_sum_of_times(model->goals[0]) ? 1 : FACTOR_OF_OTHER_GOALS;
  return LEAST_LENGTH + moves;
}

static size_t pool_capacity(const SolverContext *context) {
  size_t affordable = MOST_OPERATIONS_IN_POOL / decoder_of(context->model)->shop->operation_count;
  if (context->objectives > 1)
    return 0;
  return affordable < LARGEST_POOL ? affordable : LARGEST_POOL;
}

bool campaign_init(Campaign *campaign, SolverContext *context, size_t front_size) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  *campaign = (Campaign){.context = context, .full_length = full_length(model)};
  arena_keep(arena, &campaign->speed, sizeof campaign->speed);
  arena_keep(arena, &campaign->anneals, sizeof campaign->anneals);
  arena_keep_indices(arena, &campaign->has_start, 1, 2);
  arena_keep_indices(arena, &campaign->knows_goals, 1, 2);

  rule_search_init(&campaign->rules, context);
  if (context->objectives > 1)
    rule_search_cut_short(&campaign->rules);
  population_init(&campaign->pool, arena, model->shop, pool_capacity(context), FIRST_DISTANCE);
  ties_init(&campaign->ties, arena, &campaign->elite, campaign->full_length);
  breeder_init(&campaign->breeder, arena, model->shop, context->random);
  return elite_init(&campaign->elite, context, front_size);
}

bool campaign_adopt(Campaign *campaign, const double *keys) {
  Cost before = campaign->elite.best_cost;
  elite_offer(&campaign->elite, keys, campaign->context->told, 0);
  if (campaign->anneals == 0)
    campaign->has_start = 1;
  return cost_better(campaign->elite.best_cost, before);
}

/* Scores from outside say nothing of ties. */
static bool wants_ties(Campaign *campaign) {
  return campaign->knows_goals && ties_are_due(&campaign->ties, campaign->context->share);
}

/* Those that have begun, and the full ones that the rest of the budget holds; NaN if unknown. */
static double expected_anneals(const Campaign *campaign) {
  double moves_left = speedometer_moves_until(&campaign->speed, 1);
  return (double)campaign->anneals + moves_left / campaign->full_length;
}

bool campaign_affords(const Campaign *campaign, size_t anneals) {
  double expected = expected_anneals(campaign);
  return expected >= LEAST_ANNEALS && expected >= (double)(campaign->anneals + anneals);
}

static size_t pool_size(const Campaign *campaign) {
  return (size_t)fmin(LARGEST_POOL, fmax(2, POOL_FACTOR * sqrt(expected_anneals(campaign))));
}

void campaign_review(Campaign *campaign, Chain *chain) {
  Anneal *anneal = &chain->anneal;
  bool is_overdue = anneal->end_share < 1 && campaign->context->share >= anneal->end_share;
  if (is_overdue || anneal_is_for_ties(anneal) != wants_ties(campaign))
    anneal->progress = 1;

  /* The first anneals wait at no progress until the speed is known. */
  if (anneal->progress == 0 && expected_anneals(campaign) < LEAST_ANNEALS)
    anneal->length = campaign->full_length * LEAST_ANNEALS;

  if (anneal_is_over(anneal) && chain->best_cost.value < INFINITY) {
    breeder_tidy(&campaign->breeder, chain->best);
    Solution result = {chain->best, chain->best_cost};
    population_add(&campaign->pool, &result, pool_size(campaign), campaign->context->share);
    chain->best_cost = NO_COST;
  }
}

static void start_from_child(Campaign *campaign, Chain *chain) {
  const Population *pool = &campaign->pool;
  Random *random = campaign->context->random;
  size_t parents[2];
  random_distinct(random, pool->count, parents, 0, 2);
  breed_child(&campaign->breeder, pool->members[parents[0]].schedule,
              pool->members[parents[1]].schedule, chain->current);
  chain->anneal.heat =
      fmin(1, CHILD_HEAT * exp2(CHILD_HEAT_DOUBLINGS * random_between(random, -1, 1)));
}

/* It goes from the old plan to the objective's value, or from the best back to the old plan. */
static void start_homing(Campaign *campaign, Chain *chain) {
  const Shop *shop = campaign->elite.shop;
  bool is_early = campaign->context->share < MIDDLE_OF_HOMING;
  bool is_one_of_many = expected_anneals(campaign) >= LEAST_ANNEALS;
  chain->anneal.end_share = is_early ? MIDDLE_OF_HOMING : 1;

  if (is_one_of_many ? random_below(campaign->context->random, 2) == 0 : is_early)
    schedule_copy(shop, chain->current, (Schedule){shop->baseline.order, shop->baseline.modes});
  else
    elite_best(&campaign->elite, chain->anneal.weights, chain->current);
}

static void choose_start(Campaign *campaign, Chain *chain) {
  Random *random = campaign->context->random;
  bool is_pool_full = campaign->pool.count >= 2 && campaign->anneals > pool_size(campaign);
  bool is_for_ties = anneal_is_for_ties(&chain->anneal);

  const Shop *shop = campaign->elite.shop;
  if (is_for_ties && shop_has_baseline(shop)) {
    start_homing(campaign, chain);
  } else if (is_pool_full && !(is_for_ties && random_below(random, 2))) {
    start_from_child(campaign, chain);
  } else if (campaign->pool.count > 0 && !is_for_ties && !campaign->has_start) {
    Rule rule = rule_varied(campaign->rules.best, random);
    dispatcher_run(&chain->dispatcher, &rule, chain->current);
  } else {
    elite_best(&campaign->elite, chain->anneal.weights, chain->current);
  }
}

void campaign_launch(Campaign *campaign, Chain *chain) {
  Random *random = campaign->context->random;
  Anneal *anneal = &chain->anneal;
  *anneal = (Anneal){.weights = {1}, .heat = 1, .length = campaign->full_length, .end_share = 1};
  chain->best_cost = NO_COST;

  if (campaign->elite.has_front) {
    front_anneal_plan(anneal, &campaign->elite, campaign->context, campaign->anneals,
                      campaign->knows_goals);
  } else if (wants_ties(campaign)) {
    anneal->penalty = exp2(random_between(random, 1, 6));
    anneal->cap = campaign->elite.best_cost.value;
  } else if (campaign->knows_goals) {
    anneal->end_share = ties_first_share(&campaign->ties);
  }

  campaign->anneals++;
  choose_start(campaign, chain);
  double chance = fmin(0.5, SCRAMBLED_OPERATIONS / free_operations(campaign->elite.shop));
  if (expected_anneals(campaign) >= LEAST_ANNEALS && random_uniform(random) < chance)
    breed_by_scrambling(&campaign->breeder, chain->current);
}
