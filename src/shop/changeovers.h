/* The time that a machine needs between two families of operations. */
#ifndef STARLING_SHOP_CHANGEOVERS_H
#define STARLING_SHOP_CHANGEOVERS_H

#include "core/arena.h"
#include "shop/ticks.h"

/* Families count from 1. */
enum { NO_FAMILY = 0, NO_CHANGEOVER = -1 };

#define ANY_MACHINE UINT32_MAX

typedef struct {
  uint32_t machine, from, to;
  Time duration;
} Changeover;

/* All zeros is none. */
typedef struct {
  Changeover *listed; /* sorted */
  size_t count;
  size_t families; /* one more than the highest in the shop */
  Time **matrices; /* of each machine, row by `from`; NULL where they would be too large */
  Time longest;
} Changeovers;

/* Completes changeovers whose first three members are filled in. False if memory ran out. */
bool changeovers_finish(Changeovers *changeovers, Arena *arena, size_t machines);

/* The same as changeovers_between, without the matrices. */
Time changeovers_search(const Changeovers *changeovers, uint32_t machine, uint32_t from,
                        uint32_t to);

/* The machine's own changeover; or else the general one; or 0 within a family; or NO_CHANGEOVER. */
static inline Time changeovers_between(const Changeovers *changeovers, uint32_t machine,
                                       uint32_t from, uint32_t to) {
  if (changeovers->matrices)
    return changeovers->matrices[machine][from * changeovers->families + to];
  return changeovers_search(changeovers, machine, from, to);
}

#endif
