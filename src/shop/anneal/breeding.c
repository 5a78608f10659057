#include "shop/anneal/breeding.h"

#include "shop/keys.h"

#include <math.h>

static const double CHANCE_OF_TIME_CUT = 0.2;
static const double SHARE_OF_JOBS = 0.22; /* from the second parent */
static const double CHANCE_OF_SHIFT = 0.35;
static const double SHIFT = 0.15;                 /* its deviation, as a share of the whole order */
static const double CHANCE_OF_FILLING_GAPS = 0.5; /* where setups may make that worse */

bool breeder_init(Breeder *breeder, Arena *arena, const Shop *shop, Random *random) {
  breeder->decoder = decoder_create(arena, shop, DECODE_ACTIVE, 1);
  breeder->random = random;
  breeder->keys = arena_alloc(arena, 2 * shop->operation_count, sizeof(double));
  breeder->other_keys = arena_alloc(arena, 2 * shop->operation_count, sizeof(double));
  return !arena->exhausted;
}

static void inherit(Breeder *breeder, size_t op, double order_key) {
  size_t count = breeder->decoder->shop->operation_count;
  breeder->keys[op] = order_key;
  breeder->keys[count + op] = breeder->other_keys[count + op];
}

static void cross_in_time(Breeder *breeder) {
  double cut = random_between(breeder->random, 0.15, 0.85);
  for (size_t op = 0; op < breeder->decoder->shop->operation_count; op++)
    if (breeder->keys[op] > cut)
      inherit(breeder, op, cut + (1 - cut) * breeder->other_keys[op]);
}

static void cross_by_jobs(Breeder *breeder) {
  const Shop *shop = breeder->decoder->shop;
  for (size_t job = 0; job < shop->job_count; job++)
    if (random_uniform(breeder->random) < SHARE_OF_JOBS)
      for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
        inherit(breeder, op, breeder->other_keys[op]);
}

/* A job that comes forward takes the jobs along that it waits for. */
static void shift_job(Breeder *breeder) {
  const Shop *shop = breeder->decoder->shop;
  double *keys = breeder->keys;
  size_t job = random_below(breeder->random, shop->job_count);
  double shift = SHIFT * random_normal(breeder->random);
  for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++)
    keys[op] += shift;
  if (shift > 0 || shop->has_chains)
    return;

  double half_a_place = 0.5 * (double)shop->machine_count / (double)shop->operation_count;
  for (size_t rank = shop->operation_count; rank-- > 0;) {
    uint32_t op = shop->order[rank];
    for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++)
      keys[op] = fmin(keys[op], keys[shop->successors.operations[k]] - half_a_place);
  }
}

static void decode(Breeder *breeder, DecodeRule rule, Schedule schedule) {
  decoder_decode_by(breeder->decoder, rule, breeder->keys);
  decoder_schedule(breeder->decoder, schedule);
}

void breed_child(Breeder *breeder, Schedule first, Schedule second, Schedule child) {
  const Shop *shop = breeder->decoder->shop;
  Random *random = breeder->random;
  keys_from_schedule(shop, first, breeder->keys);
  keys_from_schedule(shop, second, breeder->other_keys);
  if (random_uniform(random) < CHANCE_OF_TIME_CUT)
    cross_in_time(breeder);
  else
    cross_by_jobs(breeder);

  while (random_uniform(random) < CHANCE_OF_SHIFT)
    shift_job(breeder);

  bool fills_gaps = !shop->has_setups || random_uniform(random) < CHANCE_OF_FILLING_GAPS;
  decode(breeder, fills_gaps ? DECODE_ACTIVE : DECODE_SEMI_ACTIVE, child);
}

void breed_by_scrambling(Breeder *breeder, Schedule schedule) {
  const Shop *shop = breeder->decoder->shop;
  double share = random_between(breeder->random, 0.2, 1);
  keys_from_schedule(shop, schedule, breeder->keys);
  for (size_t k = 0; k < 2 * shop->operation_count; k++)
    if (random_uniform(breeder->random) < share)
      breeder->keys[k] = random_uniform(breeder->random);
  decode(breeder, DECODE_SEMI_ACTIVE, schedule);
}

void breeder_tidy(Breeder *breeder, Schedule schedule) {
  keys_from_schedule(breeder->decoder->shop, schedule, breeder->keys);
  decoder_decode(breeder->decoder, breeder->keys);
  decoder_schedule(breeder->decoder, schedule);
}
