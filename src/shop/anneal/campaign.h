/* The course of the whole search: first dispatching rules, and then one anneal after another, as
 * the budget allows. A small budget has one long anneal per chain. A large one has many short ones,
 * the first from rules and the later ones from children of the earlier. */
#ifndef STARLING_SHOP_ANNEAL_CAMPAIGN_H
#define STARLING_SHOP_ANNEAL_CAMPAIGN_H

#include "shop/anneal/breeding.h"
#include "shop/anneal/chain.h"
#include "shop/anneal/elite.h"
#include "shop/anneal/rule_search.h"
#include "shop/anneal/speedometer.h"
#include "shop/anneal/ties.h"
#include "shop/population.h"

typedef struct {
  SolverContext *context;
  Elite elite;
  Population pool; /* the results of earlier anneals */
  Ties ties;
  Breeder breeder;
  RuleSearch rules;
  Speedometer speed;
  double full_length; /* of an anneal that is one of many, in moves */

  size_t anneals;     /* begun */
  size_t has_start;   /* a flag: it was given a schedule before its first anneal */
  size_t knows_goals; /* a flag: its last iteration was scored by the decoder's goals */
} Campaign;

/* False if memory ran out. */
bool campaign_init(Campaign *campaign, SolverContext *context, size_t front_size);

/* Takes in a point that was found elsewhere, with the context's outcome. True if it is the best. */
bool campaign_adopt(Campaign *campaign, const double *keys);

/* Ends the chain's anneal if its time is up or it has lost its point, and takes in its result. */
void campaign_review(Campaign *campaign, Chain *chain);

/* Whether the rest of the budget is best spread over so many anneals at once. */
bool campaign_affords(const Campaign *campaign, size_t anneals);

/* Gives a chain its next anneal, and the schedule to begin from. */
void campaign_launch(Campaign *campaign, Chain *chain);

#endif
