#include "shop/anneal/rule_search.h"

#include "shop/decoder.h"

/* The larger the shop, the more of the answer's quality comes from its rule. */
static const double RULES_PER_OPERATION = 2;
static const double SHARE_OF_BUDGET = 0.08;

/* At first, so many of the variations are large ones of any preset; after so many, half that. */
static const double CHANCE_OF_LEAP = 0.5;
static const double LEAPS_HALVE_AT = 50;

enum { MOST_RULES = 3000, CHANGES_IN_LEAP = 4 };

static bool is_sound(const void *subject) {
  const RuleSearch *search = subject;
  return rule_is_sound(&search->best);
}

void rule_search_init(RuleSearch *search, const SolverContext *context) {
  const Decoder *model = decoder_of(context->model);
  Goal goal = model->goals[0];
  double operations = (double)(model->shop->operation_count - model->shop->frozen_count);
  *search = (RuleSearch){.context = context, .best_energy = INFINITY};
  search->heeds_dues = goal_is_of_jobs(goal) && goal != GOAL_MAKESPAN && goal != GOAL_FLOW_TIME;
  search->best = rule_preset(0, search->heeds_dues);
  search->most = (size_t)fmin(MOST_RULES, RULE_PRESETS + RULES_PER_OPERATION * operations);

  Arena *arena = context->arena;
  arena_keep(arena, &search->best, sizeof search->best);
  arena_keep(arena, &search->best_energy, sizeof search->best_energy);
  arena_keep_indices(arena, &search->tried, 1, MOST_RULES + 1);
  arena_keep_indices(arena, &search->most, 1, MOST_RULES + 1);
  arena_require(arena, is_sound, search);
}

size_t rule_search_left(RuleSearch *search) {
  if (rule_search_has_presets_left(search))
    return RULE_PRESETS - search->tried;
  if (search->context->share >= SHARE_OF_BUDGET)
    rule_search_cut_short(search);
  return search->most > search->tried ? search->most - search->tried : 0;
}

void rule_search_cut_short(RuleSearch *search) { search->most = RULE_PRESETS; }

Rule rule_search_next(RuleSearch *search) {
  Random *random = search->context->random;
  size_t turn = search->tried++;
  if (turn < RULE_PRESETS)
    return rule_preset(turn, search->heeds_dues);
  if (random_uniform(random) >= CHANCE_OF_LEAP / (1 + (double)turn / LEAPS_HALVE_AT))
    return rule_varied(search->best, random);

  Rule rule = rule_preset(random_below(random, RULE_PRESETS), true);
  for (size_t k = 0; k < CHANGES_IN_LEAP; k++)
    rule = rule_varied(rule, random);
  return rule;
}

void rule_search_judge(RuleSearch *search, const Rule *rule, double energy) {
  if (energy <= search->best_energy) {
    search->best = *rule;
    search->best_energy = energy;
  }
}
