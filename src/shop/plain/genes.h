/* The operators of `hga`, on a schedule's order and its machines. */
#ifndef STARLING_SHOP_PLAIN_GENES_H
#define STARLING_SHOP_PLAIN_GENES_H

#include "shop/plain/incumbent.h"

/* All but the first is scratch memory. */
typedef struct {
  const Incumbent *best;
  bool *in_first_set;    /* of each job */
  uint32_t *children[2]; /* their orders */
  size_t *shuffled;      /* operations */
} Genes;

/* False if memory ran out. */
bool genes_init(Genes *genes, const Incumbent *best);

void genes_draw(Genes *genes, Schedule schedule);

/* Replaces two parents by their children. */
void genes_cross(Genes *genes, Schedule first, Schedule second);

void genes_mutate(Genes *genes, Schedule schedule);

#endif
