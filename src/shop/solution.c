#include "shop/solution.h"

void solution_init(Solution *solution, Arena *arena, const Shop *shop) {
  *solution = (Solution){schedule_alloc(arena, shop), {INFINITY, 0}};
}

static bool is_sound_cost(const void *subject) {
  const Cost *cost = subject;
  return !isnan(cost->value) && cost->tie >= 0;
}

void solution_init_state(Solution *solution, Arena *arena, const Shop *shop) {
  *solution = (Solution){schedule_state(arena, shop), {INFINITY, 0}};
  arena_keep(arena, &solution->cost, sizeof solution->cost);
  arena_require(arena, is_sound_cost, &solution->cost);
}

void solution_copy(const Shop *shop, Solution *to, const Solution *from) {
  schedule_copy(shop, to->schedule, from->schedule);
  to->cost = from->cost;
}
