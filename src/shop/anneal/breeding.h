/* New starts for anneals, from schedules that are known. They are mixed and changed as keys, since
 * any keys stand for a valid schedule. */
#ifndef STARLING_SHOP_ANNEAL_BREEDING_H
#define STARLING_SHOP_ANNEAL_BREEDING_H

#include "shop/decoder.h"

typedef struct {
  Decoder *decoder; /* its own, whose rule it changes */
  Random *random;
  double *keys, *other_keys;
} Breeder;

/* False if memory ran out. */
bool breeder_init(Breeder *breeder, Arena *arena, const Shop *shop, Random *random);

/* Takes some jobs, or all that follows some time, from the second parent. It may then move jobs. */
void breed_child(Breeder *breeder, Schedule first, Schedule second, Schedule child);

/* Draws some operations' places and machines anew. That is for a shop so small that one move is a
 * large change, and annealing cannot cross from one good schedule to another. */
void breed_by_scrambling(Breeder *breeder, Schedule schedule);

/* The same schedule in the order of time, with a plain shop's gaps filled. */
void breeder_tidy(Breeder *breeder, Schedule schedule);

#endif
