#include "shop/past.h"

/* 0 unless all of the job's operations are frozen, and ended before then. */
static Time end_in_past(const Shop *shop, size_t job) {
  Time end = -SHOP_HORIZON;
  for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
    end = time_later(end, shop->operations[op].is_frozen ? shop->frozen[op].finish : 0);
  return time_earlier(end, 0);
}

/* A job that is taken to end later has its dates later by as much. */
static void settle_job(Shop *shop, size_t job) {
  Time delay = -end_in_past(shop, job);
  shop->arrivals[job] = shop->releases[job] + delay;
  shop->releases[job] = time_later(0, shop->releases[job]);
  shop->dues[job] = time_earlier(SHOP_HORIZON, shop->dues[job] + delay);
}

static void settle_frozen(Shop *shop, size_t op) {
  Placement *frozen = &shop->frozen[op];
  Time *wait = &shop->operations[op].wait;
  shop->frozen_spans[op] = (Span){frozen->start, frozen->finish};

  *wait = time_later(0, *wait + time_earlier(0, frozen->finish));
  frozen->start = time_later(0, frozen->start);
  frozen->finish = time_later(0, frozen->finish);
}

void shop_settle_past(Shop *shop) {
  for (size_t job = 0; job < shop->job_count; job++)
    settle_job(shop, job);

  for (size_t op = 0; op < shop->operation_count; op++)
    if (shop->operations[op].is_frozen)
      settle_frozen(shop, op);

  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    Handover *opening = &shop->machines[machine].opening;
    opening->free = time_later(0, opening->free);
  }
}
