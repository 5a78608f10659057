/* One thread's part of the search: it tries dispatching rules, and anneals a schedule, by the goals
 * of the problem's decoder. It goes on from its state alone, so a slice of its work does not depend
 * on where a run was saved. */
#ifndef STARLING_SHOP_ANNEAL_CHAIN_H
#define STARLING_SHOP_ANNEAL_CHAIN_H

#include "core/archive.h"
#include "core/solver.h"
#include "shop/anneal/aim.h"
#include "shop/anneal/cooling.h"
#include "shop/anneal/dispatch.h"
#include "shop/anneal/elite.h"

typedef struct {
  /* Its state. A cost is the first objective in the shop's units, and the makespan in ticks. */
  Anneal anneal;
  Schedule current, best; /* the best of this anneal */
  Cost best_cost;

  const Decoder *model;
  Random *random;
  Network network;
  Survey survey;
  Dispatcher dispatcher;
  Aim aim;
  double load_energy, time_energy; /* of the network */

  /* With several objectives: what it has found in this slice beyond the known front. */
  const Archive *front;
  Archive finds;
  size_t last_dominator;
  double *keys;
} Chain;

/* What a chain is to do at one go. */
typedef struct {
  int64_t moves;
  double seconds;
  double moves_left; /* for anneal_pace */
  const Allowance *allowance;
} Slice;

/* `front` is NULL with one objective. False if memory ran out. */
bool chain_init(Chain *chain, Arena *arena, const Decoder *model, const Archive *front);

/* Makes `current` by a rule. Returns its energy. */
double chain_dispatch(Chain *chain, const Rule *rule);

/* Returns how many moves it tried: at least 1, and fewer than asked if the anneal ends. */
int64_t chain_anneal(Chain *chain, Slice slice);

#endif
