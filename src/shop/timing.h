/* The rules that time an operation. Whatever builds or changes a schedule goes through these, but
 * for the fast paths of a plain shop. */
#ifndef STARLING_SHOP_TIMING_H
#define STARLING_SHOP_TIMING_H

#include "shop/shop.h"

/* The setup of an operation on a machine whose last work was of a family. */
static inline Time shop_setup(const Shop *shop, uint32_t machine, uint32_t family, uint32_t op) {
  if (!shop->has_setups)
    return 0;

  const ShopOperation *operation = &shop->operations[op];
  Time changeover = changeovers_between(&shop->changeovers, machine, family, operation->family);
  return changeover == NO_CHANGEOVER ? operation->setup : changeover;
}

/* The earliest placement of an operation that is `ready` for its part, on a machine that is `free`
 * to begin the setup. No finish comes earlier when either of the two is later. */
static inline Placement shop_time(const Shop *shop, uint32_t op, uint32_t mode, Time setup,
                                  Time free, Time ready) {
  Time duration = shop->modes[mode].duration;
  const Calendar *calendar = &shop->machines[shop->modes[mode].machine].calendar;
  if (__builtin_expect(calendar->has_shifts, 0)) {
    Time set_up = time_later(ready, calendar_advance(calendar, free, setup));
    Span span = shifts_place(calendar, set_up, duration, shop->operations[op].is_unbroken);
    return (Placement){span.start, span.finish, setup, mode};
  }

  Time start = time_later(ready, calendar_advance(calendar, free, setup));
  if (calendar->count == 0 || duration == 0)
    return (Placement){start, start + duration, setup, mode};

  Span span = closures_place(calendar, start, duration, shop->operations[op].is_unbroken);
  return (Placement){span.start, span.finish, setup, mode};
}

/* The same, directly after other work on its machine. */
static inline Placement shop_time_after(const Shop *shop, uint32_t op, uint32_t mode,
                                        Handover handover, Time ready) {
  Time setup = shop_setup(shop, shop->modes[mode].machine, handover.family, op);
  return shop_time(shop, op, mode, setup, handover.free, ready);
}

#endif
