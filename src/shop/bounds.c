/* Lower bounds on the makespan, from the shop alone. */
#include "shop/shop.h"

#include <stdlib.h>

/* The work that only one machine can do, and the least time before and after any of it. */
typedef struct {
  Time work, head, tail;
  bool used, loaded;
} Commitment;

static Time larger(Time a, Time b) { return a > b ? a : b; }

static void commit(Commitment *machine, Time head, Time duration, Time tail) {
  machine->head = machine->loaded && machine->head < head ? machine->head : head;
  machine->tail = machine->loaded && machine->tail < tail ? machine->tail : tail;
  machine->work += duration;
  machine->loaded = true;
}

/* Returns the job's shortest length. */
static Time survey_job(const Shop *shop, size_t job, Commitment *machines) {
  Time length = 0, head = 0;
  for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
    length += shop_shortest_duration(shop, op);
  for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
    Time duration = shop_shortest_duration(shop, op);
    uint32_t first = shop->first_mode[op], end = shop->first_mode[op + 1];
    for (uint32_t mode = first; mode < end; mode++)
      machines[shop->modes[mode].machine].used = true;
    if (end - first == 1)
      commit(&machines[shop->modes[first].machine], head, duration, length - head - duration);
    head += duration;
  }
  return length;
}

Time shop_lower_bound(const Shop *shop) {
  Commitment *machines = calloc(shop->machine_count, sizeof *machines);
  if (!machines)
    return -1;
  Time bound = 0, work = 0, used = 0;
  for (size_t job = 0; job < shop->job_count; job++) {
    Time length = survey_job(shop, job, machines);
    bound = larger(bound, length);
    work += length;
  }
  for (size_t m = 0; m < shop->machine_count; m++) {
    bound = larger(bound, machines[m].head + machines[m].work + machines[m].tail);
    used += machines[m].used;
  }
  free(machines);
  return used ? larger(bound, (work + used - 1) / used) : bound;
}
