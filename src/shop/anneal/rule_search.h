/* The search for the best dispatching rule: the presets, and then variations of the best so far. */
#ifndef STARLING_SHOP_ANNEAL_RULE_SEARCH_H
#define STARLING_SHOP_ANNEAL_RULE_SEARCH_H

#include "core/solver.h"
#include "shop/anneal/rules.h"

typedef struct {
  const SolverContext *context;
  bool heeds_dues;
  Rule best;
  double best_energy;
  size_t tried, most;
} RuleSearch;

void rule_search_init(RuleSearch *search, const SolverContext *context);

static inline bool rule_search_has_presets_left(const RuleSearch *search) {
  return search->tried < RULE_PRESETS;
}

/* How many rules may be tried now, side by side; 0 once it is over. */
size_t rule_search_left(RuleSearch *search);

/* It ends with the presets. */
void rule_search_cut_short(RuleSearch *search);

Rule rule_search_next(RuleSearch *search);
void rule_search_judge(RuleSearch *search, const Rule *rule, double energy);

#endif
