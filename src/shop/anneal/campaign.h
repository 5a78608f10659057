/* The course of the whole search: first dispatching rules, and then one anneal after another, as
 * the budget allows. */
#ifndef STARLING_SHOP_ANNEAL_CAMPAIGN_H
#define STARLING_SHOP_ANNEAL_CAMPAIGN_H

#include "shop/anneal/chain.h"

typedef struct {
  SolverContext *context;
  Elite elite;
  bool heeds_dues;
  double bound, makespan_bound; /* as costs have them; NaN until they are needed */

  struct {
    Rule rule; /* the best so far */
    double rule_energy;
    double rules_tried;
    double anneals;       /* begun */
    double fruitless;     /* anneals in a row at the bound that did not shorten the makespan */
    double moves, shares; /* fading sums, whose ratio is the speed */
    double last_moves, last_share; /* of the previous slices */
  } record;
} Campaign;

/* False if memory ran out. */
bool campaign_init(Campaign *campaign, SolverContext *context, size_t front_size);

/* How many more rules are worth trying. */
size_t campaign_rules_left(const Campaign *campaign);
Rule campaign_next_rule(Campaign *campaign);
void campaign_judge_rule(Campaign *campaign, const Rule *rule, double energy);

/* To be called at the start of each iteration of annealing, and with its moves at the end. */
void campaign_measure_speed(Campaign *campaign);
void campaign_count_moves(Campaign *campaign, int64_t moves);

/* Until a share of the budget; NaN while the speed is not known. */
double campaign_moves_left(const Campaign *campaign, double end_share);

/* The moves of an anneal that has all the time it wants. */
double campaign_full_length(const Campaign *campaign);

/* Ends the chain's anneal if it is over, or has lost its point. `knows_goals` says that the scores
 * are those of the decoder's goals. */
void campaign_review(Campaign *campaign, Chain *chain, bool knows_goals);

/* Gives a chain its next anneal, and the schedule to begin from. */
void campaign_launch(Campaign *campaign, Chain *chain, bool knows_goals);

bool campaign_has_ties_to_break(Campaign *campaign);

#endif
