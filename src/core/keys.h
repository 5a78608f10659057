/* Random keys (Bean, 1994): a solver sees an order of n items as one coordinate for each, and the
 * items stand in the order of those. Keys lie between 1/2 and n + 1/2. */
#ifndef STARLING_CORE_KEYS_H
#define STARLING_CORE_KEYS_H

#include <stddef.h>

typedef struct {
  double key;
  size_t item; /* from 0 */
} KeyedItem;

/* Writes the items in their order. Keys are brought into their range, and equal ones keep the order
 * of their items. */
void keys_sort(const double *keys, size_t count, KeyedItem *sorted);

#endif
