/* Finds what holds each operation of a network up, and which ones matter to the energy. */
#ifndef STARLING_SHOP_ANNEAL_SURVEY_H
#define STARLING_SHOP_ANNEAL_SURVEY_H

#include "shop/anneal/network.h"

typedef struct {
  /* The question, by job. */
  double *slopes;  /* what a tick of delay to its end costs */
  Time *deadlines; /* only with `has_deadlines` */
  bool has_deadlines;

  /* The answer, beside each node's cause, pressure and latest. */
  uint32_t *critical; /* the operations under pressure that a move could bring forward */
  uint32_t critical_count;
} Survey;

/* False if memory ran out. */
bool survey_init(Survey *survey, Arena *arena, const Shop *shop);

/* The network must have no trial, and true totals. `coins` decide among equal causes. */
void survey_take(Survey *survey, Network *network, uint64_t coins);

#endif
