#include "shop/anneal/campaign.h"

#include "shop/anneal/front_anneals.h"
#include "shop/bounds.h"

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

/* No one heat suits both tight and loose due dates, so each child draws its own, on a log scale. */
static const double CHILD_HEAT = 0.35;
static const double CHILD_HEAT_DOUBLINGS = 1;

/* A start is scrambled with this chance over the number of operations, up to a half. */
static const double SCRAMBLED_OPERATIONS = 4;

/* At the objective's bound, it gives up on the makespan after so long without a gain. */
static const double PATIENT_ANNEALS = 4;
static const double PATIENT_MOVES = 30000;

/* With an old plan, the rest of the budget goes to undoing changes, in two anneals or more. */
static const double SHARE_BEFORE_HOMING = 0.6;
static const double MIDDLE_OF_HOMING = 0.8;

enum { LARGEST_POOL = 64, LEAST_LENGTH = 10 };

static double free_operations(const Shop *shop) {
  return fmax(1, (double)(shop->operation_count - shop->frozen_count));
}

static bool is_sum_over_jobs(Goal goal) {
  return goal == GOAL_TOTAL_TARDINESS || goal == GOAL_WEIGHTED_TARDINESS || goal == GOAL_FLOW_TIME;
}

static double full_length(const Decoder *model) {
  const Shop *shop = model->shop;
  double flexibility = (double)shop->mode_count / (double)shop->operation_count;
  double moves = MOVES_PER_OPERATION * free_operations(shop);
  moves *= pow(free_operations(shop) / USUAL_OPERATIONS, POWER_OF_SIZE);
  moves *= pow(fmin(flexibility, MOST_FLEXIBILITY), POWER_OF_FLEXIBILITY);
  moves *= shop->has_setups ? FACTOR_OF_SETUPS : 1;
  moves *= is_sum_over_jobs(model->goals[0]) ? 1 : FACTOR_OF_OTHER_GOALS;
  return LEAST_LENGTH + moves;
}

bool campaign_init(Campaign *campaign, SolverContext *context, size_t front_size) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  *campaign = (Campaign){
      .context = context, .full_length = full_length(model), .bound = NAN, .makespan_bound = NAN};
  arena_keep(arena, &campaign->speed, sizeof campaign->speed);
  arena_keep(arena, &campaign->anneals, sizeof campaign->anneals);
  arena_keep_indices(arena, &campaign->has_start, 1, 2);
  arena_keep_indices(arena, &campaign->knows_goals, 1, 2);
  arena_keep(arena, &campaign->idle_moves, sizeof campaign->idle_moves);

  rule_search_init(&campaign->rules, context);
  if (context->objectives > 1)
    rule_search_cut_short(&campaign->rules);
  pool_init(&campaign->pool, arena, model->shop, context->objectives > 1 ? 0 : LARGEST_POOL);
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

static bool has_ties(const Campaign *campaign) {
  const Elite *elite = &campaign->elite;
  bool is_open = elite->decoder->goals[0] != GOAL_MAKESPAN || shop_has_baseline(elite->shop);
  return !elite->has_front && is_open;
}

static bool is_at_bound(Campaign *campaign) {
  const Decoder *decoder = campaign->elite.decoder;
  Goal goal = decoder->goals[0];
  if (isnan(campaign->bound))
    campaign->bound = goal_in_units(goal, shop_bound(decoder->shop, goal), decoder->ticks_per_unit);
  return campaign->elite.best_cost.value <= campaign->bound;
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

bool campaign_has_ties_to_break(Campaign *campaign) {
  double patience = PATIENT_MOVES + PATIENT_ANNEALS * campaign->full_length;
  if (!has_ties(campaign) || campaign->idle_moves > patience)
    return false;

  if (shop_has_baseline(campaign->elite.shop))
    return may_improve_on_baseline(&campaign->elite);

  if (isnan(campaign->makespan_bound))
    campaign->makespan_bound = shop_bound(campaign->elite.shop, GOAL_MAKESPAN);
  return campaign->elite.best_cost.tie > campaign->makespan_bound;
}

/* The rest of the budget goes to the makespan. It needs more where the objective leaves more open,
 * and gets more in a shop so small that the objective is soon settled. */
static double share_for_objective(const Campaign *campaign) {
  if (!campaign->knows_goals || !has_ties(campaign))
    return 1;
  if (shop_has_baseline(campaign->elite.shop) && campaign->elite.best_cost.tie >= 1)
    return SHARE_BEFORE_HOMING;
  if (campaign->elite.decoder->goals[0] == GOAL_MAKESPAN)
    return 1;

  Goal goal = campaign->elite.decoder->goals[0];
  double share = goal_is_of_jobs(goal) ? 0.9 : 0.7;
  share = is_sum_over_jobs(goal) ? 0.98 : share;
  return fmin(share, 0.6 + free_operations(campaign->elite.shop) / 100);
}

static bool wants_ties(Campaign *campaign) {
  double share = share_for_objective(campaign);
  return share < 1 && (campaign->context->share >= share || is_at_bound(campaign));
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
    pool_add(&campaign->pool, chain->best, chain->best_cost, pool_size(campaign),
             campaign->context->share);
    chain->best_cost = NO_COST;
  }
}

static void start_from_child(Campaign *campaign, Chain *chain) {
  const Pool *pool = &campaign->pool;
  Random *random = campaign->context->random;
  size_t parents[2];
  random_distinct(random, pool->count, parents, 0, 2);
  breed_child(&campaign->breeder, pool->members[parents[0]], pool->members[parents[1]],
              chain->current);
  chain->anneal.heat =
      fmin(1, CHILD_HEAT * exp2(CHILD_HEAT_DOUBLINGS * random_between(random, -1, 1)));
}

/* The way leads from the old plan to the objective's value, or from the best back to the old plan.
 */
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
  } else {
    anneal->end_share = share_for_objective(campaign);
  }

  campaign->anneals++;
  choose_start(campaign, chain);
  double chance = fmin(0.5, SCRAMBLED_OPERATIONS / free_operations(campaign->elite.shop));
  if (expected_anneals(campaign) >= LEAST_ANNEALS && random_uniform(random) < chance)
    breed_by_scrambling(&campaign->breeder, chain->current);
}
