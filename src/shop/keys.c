#include "shop/keys.h"

/* By the middle of each operation, which also puts one of no duration where it belongs among its
 * neighbours. The sort is stable, so ties keep the order of their job. */
void keys_from_placements(const Shop *shop, const Placement *schedule, KeySort *sort,
                          double *keys) {
  size_t count = shop->operation_count;
  double latest = 1, scale = 1;
  for (uint32_t op = 0; op < count; op++) {
    keys[op] = (double)(2 * schedule[op].start + shop->modes[schedule[op].mode].duration);
    latest = keys[op] > latest ? keys[op] : latest;
    keys_set_mode(shop, keys, op, schedule[op].mode);
  }
  while (latest * scale > 1) /* a power of two divides exactly */
    scale /= 2;
  for (size_t op = 0; op < count; op++)
    keys[op] *= scale;
  key_sort(sort, keys);
  for (size_t rank = 0; rank < count; rank++)
    keys[sort->sorted[rank].index] = ((double)rank + 0.5) / (double)count;
}

void keys_from_schedule(const Shop *shop, Schedule schedule, double *keys) {
  size_t count = shop->operation_count;
  for (size_t rank = 0; rank < count; rank++) {
    uint32_t op = schedule.order[rank];
    keys[op] = ((double)rank + 0.5) / (double)count;
    keys_set_mode(shop, keys, op, schedule.modes[op]);
  }
}
