/* New birds for mbo's variant "vns", in two stages. First the machines: by global, local or random
 * selection, with chances of 0.6, 0.3 and 0.1. Then the order: the best of a few random ones. */
#ifndef STARLING_SHOP_MBO_BIRTH_H
#define STARLING_SHOP_MBO_BIRTH_H

#include "shop/shop.h"
#include "solvers/shared/swarm.h"

enum { BIRTH_ORDERS = 5 };

typedef struct {
  Swarm *swarm;
  const Shop *shop;
  size_t *birds, count; /* those that are being born */
  Points candidates;    /* BIRTH_ORDERS for each of them */
  size_t *jobs;         /* scratch */
  Time *loads;          /* the same, per machine */
} Births;

/* The swarm's arena says whether memory ran out. */
void births_init(Births *births, Swarm *swarm, const Shop *shop);

/* The birds that were added are asked for as one batch, and replaced when that is told. */
void births_add(Births *births, size_t bird);
Points births_ask(Births *births);
void births_tell(Births *births, const Score *scores);

#endif
