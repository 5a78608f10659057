#include "shop/plain/incumbent.h"

#include "shop/keys.h"

bool incumbent_check(const SolverContext *context, Error *error) {
  const Decoder *decoder = decoder_of(context->model);
  return (decoder && decoder->shop->is_plain && decoder->goal_count == 1 &&
          decoder->goals[0] == GOAL_MAKESPAN) ||
         error_set(error, "it works only on a shop's makespan; choose auto");
}

bool incumbent_init(Incumbent *best, SolverContext *context) {
  const Decoder *model = decoder_of(context->model);
  *best = (Incumbent){context, model->shop, .quality = NO_QUALITY};
  best->decoder = decoder_create(context->arena, model->shop, DECODE_ACTIVE, model->ticks_per_unit);
  best->keys = points_state(context->arena, 1, context->domain.dim);
  arena_keep(context->arena, &best->quality, sizeof best->quality);
  arena_keep_indices(context->arena, &best->is_news, 1, 2);
  return !context->arena->exhausted;
}

Quality incumbent_settle(Incumbent *best, DecodeRule rule, double *keys) {
  Decoder *decoder = best->decoder;
  decoder->rule = rule;
  decoder_decode(decoder, keys);
  Quality quality = {(Time)decoder_measure(decoder, GOAL_MAKESPAN),
                     (Time)decoder_measure(decoder, GOAL_TOTAL_WORKLOAD)};
  keys_from_placements(best->shop, decoder->placements, &decoder->sort.sort, keys);
  return quality;
}

Quality incumbent_adopt(Incumbent *best, const double *x, double *keys) {
  memcpy(keys, x, best->keys.dim * sizeof *keys);
  Quality quality = incumbent_settle(best, decoder_of(best->context->model)->rule, keys);
  incumbent_offer(best, keys, quality);
  return quality;
}

void incumbent_draft(Incumbent *best, double disorder, double *keys) {
  const Shop *shop = best->shop;
  double most = 1;
  for (size_t op = shop->operation_count; op-- > 0;) {
    bool last = op + 1 == shop->first_operation[shop->job_of[op] + 1];
    keys[op] = (last ? 0 : keys[op + 1]) + (double)shop_shortest_duration(shop, op);
    most = fmax(most, keys[op]);
  }
  for (size_t op = 0; op < shop->operation_count; op++) {
    keys[op] =
        (1 - disorder) * (1 - keys[op] / most) + disorder * random_uniform(best->context->random);
    keys[shop->operation_count + op] = random_uniform(best->context->random);
  }
  incumbent_settle(best, DECODE_LEAST_WORK, keys);
}

void incumbent_offer(Incumbent *best, const double *keys, Quality quality) {
  if (!quality_better(quality, best->quality))
    return;
  best->is_news |= quality.makespan < best->quality.makespan;
  best->quality = quality;
  points_set(best->keys, 0, keys);
}

/* Users get the active schedule of the keys, which may be shorter still: so that is what is
 * reported. */
MoveReport incumbent_report(Incumbent *best, int64_t evals, SolverPhase phase) {
  MoveReport report = {evals, phase};
  if (!best->is_news)
    return report;
  best->is_news = 0;
  best->decoder->rule = DECODE_ACTIVE;
  report.x = best->keys.data;
  decoder_decode(best->decoder, report.x);
  report.value = decoder_measure(best->decoder, GOAL_MAKESPAN) / best->decoder->ticks_per_unit;
  return report;
}

Member incumbent_member(const Incumbent *best, const double *keys, Quality quality) {
  return (Member){.x = keys,
                  .score = {(double)quality.makespan / best->decoder->ticks_per_unit},
                  .evaluated = quality.makespan < SHOP_HORIZON};
}

size_t incumbent_largest_batch(const SolverContext *context) {
  (void)context;
  return 1;
}
