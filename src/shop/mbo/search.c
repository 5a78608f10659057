#include "shop/mbo/search.h"

#include "solvers/shared/item_keys.h"

enum { SWAP_ORDER, REDRAW_ORDER, CHANGE_MACHINE, NEIGHBOURHOODS };
enum { ROUNDS = 10, NEIGHBOURS_IN_ROUND = 10 };

/* False if the shop has no such neighbour. An order key can always be drawn again. */
static bool change_keys(const SolverContext *context, size_t neighbourhood, double *keys) {
  const Domain *domain = &context->domain;
  if (neighbourhood == SWAP_ORDER)
    return item_keys_swap(domain, context->random, keys);
  if (neighbourhood == CHANGE_MACHINE)
    return item_keys_choose_again(domain, context->random, keys);

  size_t op = random_below(context->random, domain->choice_keys);
  keys[op] = random_uniform(context->random);
  return true;
}

void bird_search_draw_neighbour(const SolverContext *context, double *keys) {
  bool changed = false;
  while (!changed)
    changed = change_keys(context, random_below(context->random, NEIGHBOURHOODS), keys);
}

void bird_search_init(BirdSearch *search, Swarm *swarm) {
  Arena *arena = swarm->context->arena;
  search->swarm = swarm;
  search->current = points_state(arena, 1, swarm->x.dim);
  search->trial = points_state(arena, 1, swarm->x.dim);
  arena_keep(arena, &search->current_score, sizeof search->current_score);
  arena_keep_indices(arena, &search->bird, 1, swarm->size);
  arena_keep_indices(arena, &search->round, 1, ROUNDS + 1);
  arena_keep_indices(arena, &search->tried, 1, NEIGHBOURS_IN_ROUND + 1);
  arena_keep_indices(arena, &search->neighbourhood, 1, NEIGHBOURHOODS);
}

void bird_search_begin(BirdSearch *search) {
  const Swarm *swarm = search->swarm;
  search->bird = score_best(swarm->scores, swarm->size, swarm->context->tolerance);
  search->round = 0;
  search->tried = 0;
  search->neighbourhood = SWAP_ORDER;
}

bool bird_search_over(const BirdSearch *search) { return search->round >= ROUNDS; }

static void pass_to_next_neighbourhood(BirdSearch *search) {
  search->neighbourhood = (search->neighbourhood + 1) % NEIGHBOURHOODS;
}

Points bird_search_ask(BirdSearch *search) {
  const Swarm *swarm = search->swarm;
  double *keys = points_row(search->trial, 0);
  if (search->tried > 0) {
    points_set(search->trial, 0, points_row(search->current, 0));
    bird_search_draw_neighbour(swarm->context, keys);
    return search->trial;
  }

  points_set(search->trial, 0, points_row(swarm->x, search->bird));
  while (!change_keys(swarm->context, search->neighbourhood, keys))
    pass_to_next_neighbourhood(search);
  return search->trial;
}

static bool end_round(BirdSearch *search) {
  Swarm *swarm = search->swarm;
  double tolerance = swarm->context->tolerance;
  Score before = swarm->scores[search->bird];
  if (!score_better(before, search->current_score, tolerance))
    swarm_place(swarm, search->bird, points_row(search->current, 0), search->current_score);

  bool improved = score_better(search->current_score, before, tolerance);
  if (improved)
    search->neighbourhood = SWAP_ORDER;
  else
    pass_to_next_neighbourhood(search);

  search->round++;
  search->tried = 0;
  return improved;
}

bool bird_search_tell(BirdSearch *search, Score score) {
  double tolerance = search->swarm->context->tolerance;
  if (search->tried == 0 || !score_better(search->current_score, score, tolerance)) {
    points_set(search->current, 0, points_row(search->trial, 0));
    search->current_score = score;
  }

  search->tried++;
  return search->tried > NEIGHBOURS_IN_ROUND && end_round(search);
}
