/* The same search for an objective that only others can evaluate. It hands out a few schedules at a
 * time as keys, learns their scores, and moves to the best of them by Metropolis's rule. */
#ifndef STARLING_SHOP_ANNEAL_PROBES_H
#define STARLING_SHOP_ANNEAL_PROBES_H

#include "shop/anneal/campaign.h"

typedef enum { PROBE_RULES, PROBE_CURRENT, PROBE_NEIGHBOURS, PROBE_KINDS } ProbeKind;

typedef struct {
  Campaign *campaign;
  Chain *chain;
  Points keys;
  Rule *rules;        /* that made them, if any did */
  Schedule trial;     /* scratch */
  size_t kind, count; /* of the open batch */
  size_t batches;     /* in this iteration */
  double energy;      /* of the chain's schedule; NaN if it is not known */
  double unit;        /* of its temperature; 0 until a rise has been seen */
} Probes;

/* False if memory ran out. */
bool probes_init(Probes *probes, Campaign *campaign, Chain *chain, size_t batch);

Points probes_ask(Probes *probes);
SolverPhase probes_tell(Probes *probes);

#endif
