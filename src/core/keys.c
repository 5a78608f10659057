#include "core/keys.h"

#include <stdbool.h>
#include <stdlib.h>

/* Keys that round to different places need no comparisons. Native moves always make such. */
static bool place_directly(const double *keys, size_t count, KeyedItem *sorted) {
  for (size_t place = 0; place < count; place++)
    sorted[place].item = count;

  for (size_t item = 0; item < count; item++) {
    double key = keys[item];
    if (!(key > 0.5 && key < (double)count + 0.5))
      return false;

    KeyedItem *place = &sorted[(size_t)(key - 0.5)];
    if (place->item != count)
      return false;
    *place = (KeyedItem){key, item};
  }
  return true;
}

static int compare(const void *first, const void *second) {
  const KeyedItem *a = first;
  const KeyedItem *b = second;
  if (a->key != b->key)
    return a->key < b->key ? -1 : 1;
  return (a->item > b->item) - (a->item < b->item);
}

void keys_sort(const double *keys, size_t count, KeyedItem *sorted) {
  if (place_directly(keys, count, sorted))
    return;

  double highest = (double)count + 0.5;
  for (size_t item = 0; item < count; item++) {
    double key = keys[item] > 0.5 ? keys[item] : 0.5;
    sorted[item] = (KeyedItem){key < highest ? key : highest, item};
  }
  qsort(sorted, count, sizeof *sorted, compare);
}
