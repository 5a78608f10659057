#include "shop/keys.h"

void keys_from_schedule(const Shop *shop, Schedule schedule, double *keys) {
  size_t count = shop->operation_count;
  for (size_t rank = 0; rank < count; rank++) {
    uint32_t op = schedule.order[rank];
    keys[op] = ((double)rank + 0.5) / (double)count;
    keys_set_mode(shop, keys, op, schedule.modes[op]);
  }
}
