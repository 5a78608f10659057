#include "shop/mbo/birth.h"

static const double GLOBAL_CHANCE = 0.6, LOCAL_CHANCE = 0.3;

void births_init(Births *births, Swarm *swarm, const Shop *shop) {
  Arena *arena = swarm->context->arena;
  births->swarm = swarm;
  births->shop = shop;
  births->birds = arena_indices(arena, swarm->size, swarm->size);
  arena_keep_indices(arena, &births->count, 1, swarm->size + 1);
  births->candidates = points_state(arena, BIRTH_ORDERS * swarm->size, swarm->x.dim);
  births->jobs = arena_alloc(arena, shop->job_count, sizeof(size_t));
  births->loads = arena_alloc(arena, shop->machine_count, sizeof(Time));
}

void births_add(Births *births, size_t bird) {
  if (births->count < births->swarm->size) /* Only a damaged checkpoint can prevent this. */
    births->birds[births->count++] = bird;
}

/* The mode with the least load plus duration, and the fastest of those. */
static uint32_t least_loaded_mode(const Shop *shop, const Time *loads, size_t op) {
  uint32_t chosen = shop->first_mode[op];
  for (uint32_t mode = chosen + 1; mode < shop->first_mode[op + 1]; mode++) {
    Mode other = shop->modes[mode];
    Mode best = shop->modes[chosen];
    Time excess = loads[other.machine] + other.duration - loads[best.machine] - best.duration;
    if (excess < 0 || (excess == 0 && other.duration < best.duration))
      chosen = mode;
  }
  return chosen;
}

/* Global selection keeps the loads from job to job, and local selection forgets them. */
static void select_machines(Births *births, bool global, double *machine_keys) {
  const Shop *shop = births->shop;
  for (size_t job = 0; job < shop->job_count; job++)
    births->jobs[job] = job;
  random_shuffle(births->swarm->context->random, births->jobs, shop->job_count);

  for (size_t turn = 0; turn < shop->job_count; turn++) {
    if (turn == 0 || !global)
      memset(births->loads, 0, shop->machine_count * sizeof(Time));

    size_t job = births->jobs[turn];
    for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
      uint32_t mode = least_loaded_mode(shop, births->loads, op);
      births->loads[shop->modes[mode].machine] += shop->modes[mode].duration;
      machine_keys[op] = (mode - shop->first_mode[op] + 0.5) / shop_mode_count(shop, op);
    }
  }
}

/* The candidates for one bird share their machines. */
static void draw_candidates(Births *births, Points candidates) {
  const SolverContext *context = births->swarm->context;
  size_t operations = births->shop->operation_count;
  domain_sample(&context->domain, context->random, candidates);

  double *machine_keys = points_row(candidates, 0) + operations;
  double draw = random_uniform(context->random);
  if (draw < GLOBAL_CHANCE + LOCAL_CHANCE)
    select_machines(births, draw < GLOBAL_CHANCE, machine_keys);

  for (size_t k = 1; k < candidates.count; k++)
    memcpy(points_row(candidates, k) + operations, machine_keys, operations * sizeof(double));
}

Points births_ask(Births *births) {
  for (size_t k = 0; k < births->count; k++)
    draw_candidates(births, points_slice(births->candidates, k * BIRTH_ORDERS, BIRTH_ORDERS));
  return points_slice(births->candidates, 0, births->count * BIRTH_ORDERS);
}

void births_tell(Births *births, const Score *scores) {
  Swarm *swarm = births->swarm;
  for (size_t k = 0; k < births->count; k++) {
    size_t first = k * BIRTH_ORDERS;
    size_t best = first + score_best(scores + first, BIRTH_ORDERS, swarm->context->tolerance);
    size_t bird = births->birds[k];
    points_set(swarm->x, bird, points_row(births->candidates, best));
    swarm_note(swarm, bird, scores[best]);
    swarm_remember(swarm, bird);
  }
  births->count = 0;
}
