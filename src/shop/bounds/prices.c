#include "shop/bounds/prices.h"

#include <math.h>
#include <string.h>

/* Rounds are made while their count times the size of the shop stays below the effort. */
enum { MOST_ROUNDS = 200, MOST_EFFORT = 2000000 };

/* The most that a round changes a price by, as a share of it. */
static const double FIRST_STEP = 0.5;
static const double LAST_STEP = 0.005;

typedef struct {
  const Assignment *assignment;
  double *levels; /* the prices before rounding; the highest is 1 */
  Prices prices;
  Time *loads; /* with the lost time, when each operation takes its cheapest mode */
} Market;

static void assign_cheapest(Market *market) {
  const Assignment *assignment = market->assignment;
  const Shop *shop = assignment->shop;
  memcpy(market->loads, assignment->lost, shop->machine_count * sizeof(Time));
  market->prices.least_paid = 0;

  for (size_t k = 0; k < assignment->operation_count; k++) {
    uint32_t op = assignment->operations[k];
    uint32_t cheapest = 0;
    Time least = INT64_MAX;
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      Time cost = market->prices.of[shop->modes[mode].machine] * assignment->works[mode];
      cheapest = cost < least ? mode : cheapest;
      least = time_earlier(least, cost);
    }
    market->loads[shop->modes[cheapest].machine] += assignment->works[cheapest];
    market->prices.least_paid += least;
  }
}

/* The mean load, weighted by the prices. Some machine has at least that much in every schedule. */
static double mean_load(const Market *market) {
  double paid = 0;
  double total = 0;
  for (size_t machine = 0; machine < market->assignment->shop->machine_count; machine++) {
    paid += (double)market->prices.of[machine] * (double)market->loads[machine];
    total += (double)market->prices.of[machine];
  }
  return paid / total;
}

/* Busy machines get dearer, and idle ones cheaper. */
static void adjust_levels(Market *market, double mean, double step) {
  size_t count = market->assignment->shop->machine_count;
  double highest = 0;
  for (size_t machine = 0; machine < count; machine++) {
    double excess = ((double)market->loads[machine] - mean) / fmax(1, fabs(mean));
    market->levels[machine] *= 1 + step * fmax(-1, fmin(1, excess));
    highest = fmax(highest, market->levels[machine]);
  }

  for (size_t machine = 0; machine < count; machine++)
    market->levels[machine] /= highest;
}

static void round_levels(Market *market) {
  for (size_t machine = 0; machine < market->assignment->shop->machine_count; machine++)
    market->prices.of[machine] = (Time)(market->levels[machine] * HIGHEST_PRICE + 0.5);
}

static void open_market(Market *market) {
  const Assignment *assignment = market->assignment;
  const Shop *shop = assignment->shop;
  for (size_t k = 0; k < assignment->operation_count; k++) {
    uint32_t op = assignment->operations[k];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
      market->levels[shop->modes[mode].machine] = 1;
  }
}

bool prices_find(Prices *prices, Arena *arena, const Assignment *assignment) {
  const Shop *shop = assignment->shop;
  size_t machines = shop->machine_count;
  *prices = (Prices){arena_alloc(arena, machines, sizeof(Time))};
  Market market = {assignment};
  market.levels = arena_alloc(arena, machines, sizeof(double));
  market.prices.of = arena_alloc(arena, machines, sizeof(Time));
  market.loads = arena_alloc(arena, machines, sizeof(Time));
  if (arena->exhausted || assignment->operation_count == 0)
    return !arena->exhausted;

  open_market(&market);
  size_t affordable = 1 + MOST_EFFORT / (shop->mode_count + machines);
  size_t rounds = affordable < MOST_ROUNDS ? affordable : MOST_ROUNDS;
  double best = -INFINITY;
  for (size_t round = 0; round < rounds; round++) {
    round_levels(&market);
    assign_cheapest(&market);
    double mean = mean_load(&market);
    if (mean > best) {
      best = mean;
      memcpy(prices->of, market.prices.of, machines * sizeof(Time));
      prices->least_paid = market.prices.least_paid;
    }

    double left = 1 - (double)round / (double)rounds;
    adjust_levels(&market, mean, LAST_STEP + (FIRST_STEP - LAST_STEP) * left * left);
  }
  return true;
}
