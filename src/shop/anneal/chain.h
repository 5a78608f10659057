/* One thread's part of the search: it tries dispatching rules, and anneals a schedule, by the goals
 * of the problem's decoder. It goes on from its state alone, so a slice of its work does not depend
 * on where a run was saved. */
#ifndef STARLING_SHOP_ANNEAL_CHAIN_H
#define STARLING_SHOP_ANNEAL_CHAIN_H

#include "shop/anneal/aim.h"
#include "shop/anneal/cooling.h"
#include "shop/anneal/dispatch.h"
#include "shop/anneal/finds.h"
#include "shop/decoder.h"
#include "shop/plain/tabu_search.h"

#include <stdatomic.h>

typedef struct {
  /* Its state. A cost is the first objective in the shop's units, and the decoder's tie. */
  Anneal anneal;
  Schedule current, best; /* the best of this anneal; with several objectives it has `finds` */
  Cost best_cost;

  const Decoder *model;
  Random *random;
  Network network;
  Survey survey;
  Dispatcher dispatcher;
  Holding holding;
  Finds finds;
  TabuSearch *tabu; /* only for a front of a plain shop */

  /* During a slice. */
  Aim aim;
  double load_energy, time_energy; /* of the network */
  bool is_homing;                  /* its time energy includes the distance from an old plan */
  double temperature;
  size_t unsurveyed; /* the changes since the last survey */
} Chain;

/* What a chain is to do at one go. */
typedef struct {
  int64_t moves;
  double moves_left; /* for anneal_pace */
  const Allowance *allowance;

  /* For a run that only time limits. Where each chain has a thread, the first whose slice ends sets
   * the flag, so that no thread waits for another. */
  double seconds;
  atomic_bool *is_over;
} Slice;

/* `front` is NULL with one objective. False if memory ran out. */
bool chain_init(Chain *chain, Arena *arena, const Decoder *model, const Archive *front);

/* Makes `current` by a rule. Returns its energy in the first objective. */
double chain_dispatch(Chain *chain, const Rule *rule);

/* Returns how many moves it tried: at least 1, and fewer than asked if the anneal ends. */
int64_t chain_anneal(Chain *chain, Slice slice);

#endif
