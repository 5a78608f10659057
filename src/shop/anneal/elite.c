#include "shop/anneal/elite.h"

#include "shop/keys.h"

enum { LARGEST_POOL = 32, MOST_OPERATIONS_IN_POOL = 50000, SPARE_IN_FRONT = 4 };

bool elite_init(Elite *elite, SolverContext *context, size_t front_size) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  const Shop *shop = model->shop;
  size_t dim = 2 * shop->operation_count;
  *elite = (Elite){.shop = shop, .best_cost = NO_COST, .has_front = context->objectives > 1};
  elite->decoder = decoder_create(arena, shop, model->rule, model->ticks_per_unit);
  elite->best_keys = points_state(arena, 1, dim);
  elite->keys = points_alloc(arena, 2, dim);
  elite->ranks = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  arena_keep(arena, &elite->best_cost, sizeof elite->best_cost);
  arena_keep_indices(arena, &elite->is_news, 1, 2);

  if (elite->has_front)
    archive_init(&elite->front, arena, front_size, SPARE_IN_FRONT, dim, context->objectives);
  else
    elite->pool_capacity =
        (size_t)fmin(LARGEST_POOL, (double)MOST_OPERATIONS_IN_POOL / (double)shop->operation_count);
  elite->pool = arena_alloc(arena, elite->pool_capacity, sizeof(Schedule));
  elite->costs = arena_state(arena, elite->pool_capacity, sizeof(Cost));
  arena_keep_indices(arena, &elite->pool_count, 1, elite->pool_capacity + 1);
  if (arena->exhausted)
    return false;

  for (size_t k = 0; k < elite->pool_capacity; k++)
    elite->pool[k] = schedule_state(arena, shop);
  memcpy(elite->decoder->goals, model->goals, sizeof model->goals);
  elite->decoder->goal_count = model->goal_count;
  return !arena->exhausted;
}

void elite_offer(Elite *elite, const double *keys, Outcomes outcomes, size_t index) {
  Score score = outcomes.scores[index];
  if (score_failed(score))
    return;
  if (elite->has_front)
    archive_offer(&elite->front, keys, outcomes, index, 0);
  if (score.f > elite->best_cost.value)
    return;

  decoder_decode(elite->decoder, keys);
  Cost cost = {score.f, decoder_measure(elite->decoder, GOAL_MAKESPAN)};
  if (cost_better(cost, elite->best_cost)) {
    elite->best_cost = cost;
    elite->is_news = 1;
    points_set(elite->best_keys, 0, keys);
  }
}

void elite_offer_keys(Elite *elite, const double *keys) {
  Objective *objective = &elite->decoder->objective;
  double vector[GOALS];
  Points point = {.data = (double *)keys, .count = 1, .dim = elite->keys.dim};
  objective->evaluate(objective, point, (Noise){0}, vector);

  Score score = {vector[0]};
  elite_offer(elite, keys, (Outcomes){vector, &score, elite->decoder->goal_count}, 0);
}

void elite_offer_schedule(Elite *elite, Schedule schedule) {
  keys_from_schedule(elite->shop, schedule, elite->keys.data);
  elite_offer_keys(elite, elite->keys.data);
}

/* About the share of operations that are on another machine, or in another place on theirs. The
 * ranks are those of the first schedule. */
static double distance(const Elite *elite, Schedule first, Schedule second) {
  const Shop *shop = elite->shop;
  double per_rank = 0.5 / (double)shop->machine_count;
  double sum = 0;
  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t op = second.order[rank];
    double places = fabs((double)rank - elite->ranks[op]) * per_rank;
    sum += first.modes[op] != second.modes[op] ? 1 : fmin(1, places);
  }
  return sum / (double)shop->operation_count;
}

void elite_pool(Elite *elite, Schedule schedule, Cost cost, size_t size) {
  keys_from_schedule(elite->shop, schedule, elite->keys.data);
  decoder_decode(elite->decoder, elite->keys.data);
  decoder_schedule(elite->decoder, schedule);
  for (uint32_t rank = 0; rank < elite->shop->operation_count; rank++)
    elite->ranks[schedule.order[rank]] = rank;

  size_t worst = 0;
  size_t nearest = SIZE_MAX;
  double least = 0.15;
  for (size_t k = 0; k < elite->pool_count; k++) {
    double apart = distance(elite, schedule, elite->pool[k]);
    worst = cost_better(elite->costs[worst], elite->costs[k]) ? k : worst;
    nearest = apart < least ? k : nearest;
    least = fmin(least, apart);
  }

  size_t place = nearest != SIZE_MAX ? nearest : worst;
  if (nearest == SIZE_MAX && elite->pool_count < size && elite->pool_count < elite->pool_capacity)
    place = elite->pool_count++;
  else if (elite->pool_count == 0 || cost_better(elite->costs[place], cost))
    return;
  schedule_copy(elite->shop, elite->pool[place], schedule);
  elite->costs[place] = cost;
}

void elite_cross(Elite *elite, Random *random, Schedule child) {
  const Shop *shop = elite->shop;
  size_t count = shop->operation_count;
  size_t parents[2];
  random_distinct(random, elite->pool_count, parents, 0, 2);
  double *keys = points_row(elite->keys, 0);
  double *others = points_row(elite->keys, 1);
  keys_from_schedule(shop, elite->pool[parents[0]], keys);
  keys_from_schedule(shop, elite->pool[parents[1]], others);

  for (size_t job = 0; job < shop->job_count; job++) {
    if (random_below(random, 2))
      continue;
    for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
      keys[op] = others[op];
      keys[count + op] = others[count + op];
    }
  }
  decoder_decode(elite->decoder, keys);
  decoder_schedule(elite->decoder, child);
}

static const double *best_of_front(const Elite *elite, const double *weights) {
  Outcomes outcomes = elite->front.outcomes;
  size_t best = 0;
  double least = INFINITY;
  for (size_t member = 0; member < elite->front.count; member++) {
    double sum = 0;
    for (size_t k = 0; k < outcomes.objectives; k++)
      sum += weights[k] * outcomes_vector(outcomes, member)[k];
    best = sum < least ? member : best;
    least = fmin(least, sum);
  }
  return points_row(elite->front.x, best);
}

void elite_best(Elite *elite, const double *weights, Schedule schedule) {
  bool by_weights = elite->has_front && elite->front.count > 0;
  decoder_decode(elite->decoder,
                 by_weights ? best_of_front(elite, weights) : elite->best_keys.data);
  decoder_schedule(elite->decoder, schedule);
}
