#include "shop/anneal/probes.h"

#include "shop/anneal/moves.h"
#include "shop/keys.h"

enum { BATCHES_PER_ITERATION = 10 };

/* The objective may depend on anything, but most depend on when the jobs end. */
static const double FOCUS = 0.6;

/* The unit of temperature is this quantile of the rises, which it follows with this gain. */
static const double UNIT_QUANTILE = 0.07;
static const double UNIT_GAIN = 0.1;

static bool is_sound(const void *subject) {
  const Probes *probes = subject;
  for (size_t k = 0; k < probes->keys.count; k++)
    if (!rule_is_sound(&probes->rules[k]))
      return false;
  return true;
}

bool probes_init(Probes *probes, Campaign *campaign, Chain *chain, size_t batch) {
  Arena *arena = campaign->context->arena;
  *probes = (Probes){.campaign = campaign, .chain = chain, .energy = NAN};
  probes->keys = points_state(arena, batch, campaign->context->domain.dim);
  probes->rules = arena_state(arena, batch, sizeof(Rule));
  probes->trial = schedule_alloc(arena, campaign->elite.shop);
  arena_keep_indices(arena, &probes->kind, 1, PROBE_KINDS);
  arena_keep_indices(arena, &probes->count, 1, batch + 1);
  arena_keep_indices(arena, &probes->batches, 1, BATCHES_PER_ITERATION);
  arena_keep(arena, &probes->energy, sizeof probes->energy);
  arena_keep(arena, &probes->unit, sizeof probes->unit);
  arena_require(arena, is_sound, probes);
  return !arena->exhausted;
}

static void add(Probes *probes, Schedule schedule) {
  keys_from_schedule(probes->campaign->elite.shop, schedule,
                     points_row(probes->keys, probes->count++));
}

static void ask_of_rules(Probes *probes) {
  RuleSearch *rules = &probes->campaign->rules;
  while (probes->count < probes->keys.count && rule_search_left(rules) > 0) {
    Rule *rule = &probes->rules[probes->count];
    *rule = rule_search_next(rules);
    dispatcher_run(&probes->chain->dispatcher, rule, probes->trial);
    add(probes, probes->trial);
  }
}

static void ask_of_neighbours(Probes *probes) {
  Chain *chain = probes->chain;
  Network *network = &chain->network;
  Random *random = probes->campaign->context->random;
  network_load(network, chain->current);
  for (size_t job = 0; job < network->shop->job_count; job++)
    chain->survey.slopes[job] = 1;
  chain->survey.has_deadlines = false;
  survey_take(&chain->survey, network, random_bits(random));

  while (probes->count < probes->keys.count) {
    moves_try(network, &chain->survey, FOCUS, random);
    network_store(network, probes->trial);
    network_undo(network);
    add(probes, probes->trial);
  }
}

static void prepare_anneal(Probes *probes) {
  if (probes->batches == 0)
    speedometer_lap(&probes->campaign->speed, probes->campaign->context->share);

  campaign_review(probes->campaign, probes->chain);
  if (anneal_is_over(&probes->chain->anneal)) {
    campaign_launch(probes->campaign, probes->chain);
    probes->energy = NAN;
    if (probes->campaign->elite.has_front)
      probes->unit = 0; /* The weights have changed. */
  }
}

Points probes_ask(Probes *probes) {
  probes->campaign->knows_goals = 0;
  probes->count = 0;
  probes->kind = PROBE_RULES;
  if (rule_search_left(&probes->campaign->rules) == 0) {
    prepare_anneal(probes);
    probes->kind = isnan(probes->energy) ? PROBE_CURRENT : PROBE_NEIGHBOURS;
  }

  if (probes->kind == PROBE_RULES)
    ask_of_rules(probes);
  else if (probes->kind == PROBE_CURRENT)
    add(probes, probes->chain->current);
  else
    ask_of_neighbours(probes);
  return points_slice(probes->keys, 0, probes->count);
}

static double energy_of(const Probes *probes, size_t index) {
  Outcomes told = probes->campaign->context->told;
  if (score_failed(told.scores[index]))
    return INFINITY;
  if (told.objectives == 1)
    return told.scores[index].f;

  double energy = 0;
  for (size_t k = 0; k < told.objectives; k++)
    energy += probes->chain->anneal.weights[k] * outcomes_vector(told, index)[k];
  return isnan(energy) ? INFINITY : energy;
}

/* Goes on from the schedule that the objective saw, in which a plain shop's gaps are filled. */
static void move_to(Probes *probes, size_t index) {
  Chain *chain = probes->chain;
  Decoder *decoder = probes->campaign->elite.decoder;
  decoder_decode(decoder, points_row(probes->keys, index));
  decoder_schedule(decoder, chain->current);
  probes->energy = energy_of(probes, index);

  Cost cost = {probes->energy, decoder_tie(decoder)};
  if (cost_better(cost, chain->best_cost)) {
    chain->best_cost = cost;
    schedule_copy(decoder->shop, chain->best, chain->current);
  }
}

static void learn_unit(Probes *probes, double rise) {
  if (!(probes->unit > 0 && probes->unit < INFINITY))
    probes->unit = rise;
  probes->unit *= 1 + UNIT_GAIN * (UNIT_QUANTILE - (rise < probes->unit));
}

static void judge_neighbours(Probes *probes) {
  Campaign *campaign = probes->campaign;
  Anneal *anneal = &probes->chain->anneal;
  Pace pace = anneal_pace(anneal, speedometer_moves_until(&campaign->speed, anneal->end_share),
                          campaign->elite.shop->operation_count);

  size_t best = SIZE_MAX;
  for (size_t k = 0; k < probes->count; k++) {
    double energy = energy_of(probes, k);
    double rise = energy == probes->energy ? 0 : energy - probes->energy;
    double draw = -log(1 - random_uniform(campaign->context->random));
    bool is_accepted = rise <= probes->unit * anneal_temperature(anneal, pace) * draw;
    if (rise > 0 && rise < INFINITY)
      learn_unit(probes, rise);
    if (is_accepted && (best == SIZE_MAX || energy < energy_of(probes, best)))
      best = k;
  }

  anneal_advance(anneal, pace, probes->count);
  if (best != SIZE_MAX)
    move_to(probes, best);
}

SolverPhase probes_tell(Probes *probes) {
  Campaign *campaign = probes->campaign;
  for (size_t k = 0; k < probes->count; k++)
    elite_offer(&campaign->elite, points_row(probes->keys, k), campaign->context->told, k);

  if (probes->kind == PROBE_RULES) {
    for (size_t k = 0; k < probes->count; k++)
      rule_search_judge(&campaign->rules, &probes->rules[k], energy_of(probes, k));
    return campaign->rules.tried <= RULE_PRESETS ? SOLVER_STARTING : SOLVER_ITERATED;
  }

  if (probes->kind == PROBE_CURRENT)
    move_to(probes, 0);
  else
    judge_neighbours(probes);
  campaign->speed.new_moves += (double)probes->count;
  probes->batches = (probes->batches + 1) % BATCHES_PER_ITERATION;
  return probes->batches == 0 ? SOLVER_ITERATED : SOLVER_ITERATING;
}
