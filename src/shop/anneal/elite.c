#include "shop/anneal/elite.h"

#include "shop/keys.h"

enum { SPARE_IN_FRONT = 4 };

bool elite_init(Elite *elite, SolverContext *context, size_t front_size) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  size_t dim = 2 * model->shop->operation_count;
  *elite = (Elite){.shop = model->shop, .best_cost = NO_COST, .has_front = context->objectives > 1};
  elite->decoder = decoder_create(arena, model->shop, model->rule, model->ticks_per_unit);
  elite->best_keys = points_state(arena, 1, dim);
  elite->keys = points_alloc(arena, 1, dim);
  arena_keep(arena, &elite->best_cost, sizeof elite->best_cost);
  arena_keep_indices(arena, &elite->is_news, 1, 2);
  if (elite->has_front)
    archive_init(&elite->front, arena, front_size, SPARE_IN_FRONT, dim, context->objectives);
  if (arena->exhausted)
    return false;

  memcpy(elite->decoder->goals, model->goals, sizeof model->goals);
  elite->decoder->goal_count = model->goal_count;
  return true;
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
  Cost cost = {score.f, decoder_tie(elite->decoder)};
  if (cost_better(cost, elite->best_cost)) {
    elite->best_cost = cost;
    elite->is_news = 1;
    points_set(elite->best_keys, 0, keys);
  }
}

void elite_offer_keys(Elite *elite, double *keys) {
  Objective *objective = &elite->decoder->objective;
  double vector[GOALS];
  Points point = {.data = keys, .count = 1, .dim = elite->keys.dim};
  objective->evaluate(objective, point, (Noise){0}, vector);

  Score score = {vector[0]};
  elite_offer(elite, keys, (Outcomes){vector, &score, elite->decoder->goal_count}, 0);
}

void elite_offer_schedule(Elite *elite, Schedule schedule) {
  keys_from_schedule(elite->shop, schedule, elite->keys.data);
  elite_offer_keys(elite, elite->keys.data);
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
