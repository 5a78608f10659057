/* The adapter through which general solvers see a shop of L operations: 2L keys in [0, 1].
 * The first L keys order the list that has each chain once per operation; the h-th occurrence of a
 * chain is its h-th operation. A chain is a job, or in a graph a run of its operations that follow
 * one another. Key L + o picks the ceil(key n)-th of operation o's n machines. */
#ifndef STARLING_SHOP_KEYS_H
#define STARLING_SHOP_KEYS_H

#include "shop/schedule.h"

static inline uint32_t keys_mode(const Shop *shop, const double *keys, uint32_t op) {
  double key = keys[shop->operation_count + op];
  double scaled = (key > 0 ? key < 1 ? key : 1 : 0) * shop_mode_count(shop, op);
  uint32_t whole = (uint32_t)scaled;
  return shop->first_mode[op] + whole - (whole > 0 && whole == scaled);
}

/* Near the middle of the mode's stretch, where no search or person would hit by chance. */
static inline double keys_for_mode(const Shop *shop, uint32_t op, uint32_t mode) {
  return (mode - shop->first_mode[op] + 0x1.00001p-1) / shop_mode_count(shop, op);
}

static inline void keys_set_mode(const Shop *shop, double *keys, uint32_t op, uint32_t mode) {
  keys[shop->operation_count + op] = keys_for_mode(shop, op, mode);
}

/* Whether they were made from a schedule, which not every rule would give back. */
static inline bool keys_are_encoded(const Shop *shop, const double *keys) {
  for (uint32_t op = 0; op < shop->operation_count; op++)
    if (keys[shop->operation_count + op] != keys_for_mode(shop, op, keys_mode(shop, keys, op)))
      return false;
  return true;
}

/* Keys that stand for the schedule. Each operation's order key is its own rank. */
void keys_from_schedule(const Shop *shop, Schedule schedule, double *keys);

#endif
