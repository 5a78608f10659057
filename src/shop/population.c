#include "shop/population.h"

/* The distance to keep is 0 at this share of the budget. */
static const double CONVERGED_AT = 0.9;

/* Members that are nearer than this are as good as the same. */
static const double LEAST_DISTANCE = 0.5;

bool population_init(Population *population, Arena *arena, const Shop *shop, size_t capacity,
                     double first_distance) {
  size_t room = capacity + 1;
  *population = (Population){.shop = shop, .capacity = capacity, .first_distance = first_distance};
  population->members = arena_alloc(arena, room, sizeof(Solution));
  population->distances = arena_state(arena, room * room, sizeof(double));
  population->ranks = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  arena_keep_indices(arena, &population->count, 1, room);
  arena_keep(arena, &population->first_spread, sizeof population->first_spread);

  for (size_t k = 0; k < room && !arena->exhausted; k++)
    solution_init_state(&population->members[k], arena, shop);
  return !arena->exhausted;
}

/* About how many operations are elsewhere. One counts fully if it has another machine, or has moved
 * by two places on its own. The first schedule's order is given as each operation's rank. */
static double distance(const Shop *shop, const uint32_t *ranks, const uint32_t *modes,
                       Schedule other) {
  uint32_t far = 2 * (uint32_t)shop->machine_count;
  uint64_t sum = 0;
  for (uint32_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t op = other.order[rank];
    uint32_t shift = ranks[op] > rank ? ranks[op] - rank : rank - ranks[op];
    sum += modes[op] != other.modes[op] || shift > far ? far : shift;
  }
  return (double)sum / far;
}

static double *between(const Population *population, size_t a, size_t b) {
  return &population->distances[a * (population->capacity + 1) + b];
}

static void set_distance(Population *population, size_t a, size_t b, double apart) {
  *between(population, a, b) = apart;
  *between(population, b, a) = apart;
}

static void append(Population *population, const Solution *solution) {
  const Shop *shop = population->shop;
  size_t index = population->count++;
  solution_copy(shop, &population->members[index], solution);

  for (uint32_t rank = 0; rank < shop->operation_count; rank++)
    population->ranks[solution->schedule.order[rank]] = rank;
  for (size_t other = 0; other < index; other++) {
    double apart = distance(shop, population->ranks, solution->schedule.modes,
                            population->members[other].schedule);
    set_distance(population, index, other, apart);
  }
}

/* The last member takes its place. */
static void drop(Population *population, size_t index) {
  size_t last = --population->count;
  solution_copy(population->shop, &population->members[index], &population->members[last]);
  for (size_t other = 0; other < last; other++)
    if (other != index)
      set_distance(population, index, other, *between(population, last, other));
}

static size_t worse_of(const Population *population, size_t a, size_t b) {
  return cost_better(population->members[a].cost, population->members[b].cost) ? b : a;
}

/* The member that is nearest to a better one, if that is too near; else the worst. */
static size_t least_useful(const Population *population, double share) {
  size_t chosen = 0;
  for (size_t i = 1; i < population->count; i++)
    chosen = worse_of(population, i, chosen);
  if (!(population->first_spread > 0))
    return chosen;

  double to_keep =
      population->first_spread * population->first_distance * (1 - share / CONVERGED_AT);
  double nearest = fmax(LEAST_DISTANCE, to_keep);
  for (size_t i = 0; i < population->count; i++) {
    for (size_t j = i + 1; j < population->count; j++) {
      if (*between(population, i, j) < nearest) {
        nearest = *between(population, i, j);
        chosen = worse_of(population, i, j);
      }
    }
  }
  return chosen;
}

void population_add(Population *population, const Solution *solution, size_t size, double share) {
  size = size < population->capacity ? size : population->capacity;
  append(population, solution);

  /* The size may have fallen since the last call. */
  size_t count = population->count;
  if (count >= size && population->first_spread == 0)
    for (size_t i = 1; i < count; i++)
      population->first_spread += *between(population, i - 1, i) / (double)(count - 1);

  while (population->count > size)
    drop(population, least_useful(population, share));
}
