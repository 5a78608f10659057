#include "shop/decoder_parts.h"
#include "shop/keys.h"

/* Filling a gap can only help in a plain shop. With setups, it might cost a later one more. */
static DecodeRule rule_for(const Decoder *decoder, const double *keys) {
  if (!keys_are_encoded(decoder->shop, keys))
    return decoder->rule;
  return decoder->shop->is_plain ? DECODE_ACTIVE : DECODE_SEMI_ACTIVE;
}

void decoder_decode_by(Decoder *decoder, DecodeRule rule, const double *keys) {
  key_sort(&decoder->sort.sort, keys);
  if (decoder->plain)
    plain_decoder_place(decoder, rule, keys);
  else
    general_decoder_place(decoder, rule, keys);
  decoder->has_all_totals = !decoder->plain;
}

void decoder_decode(Decoder *decoder, const double *keys) {
  decoder_decode_by(decoder, rule_for(decoder, keys), keys);
}

double decoder_measure(Decoder *decoder, Goal goal) {
  if (!decoder->has_all_totals && !goal_is_of_jobs(goal)) {
    totals_gather(&decoder->totals, decoder->shop, decoder->placements);
    decoder->has_all_totals = true;
  }
  return goal_value(decoder->shop, goal, &decoder->totals);
}

double decoder_tie(Decoder *decoder) {
  if (!shop_has_baseline(decoder->shop))
    return decoder_measure(decoder, GOAL_MAKESPAN);
  return baseline_tie(decoder->shop, decoder->placements);
}

static void evaluate_ties(Objective *objective, Points points, Noise noise, double *values) {
  (void)noise;
  Decoder *decoder = (Decoder *)objective;
  for (size_t i = 0; i < points.count; i++) {
    decoder_decode(decoder, points_row(points, i));
    values[i] = decoder_tie(decoder);
  }
}

void decoder_give_ties(Decoder *decoder) { decoder->objective.evaluate = evaluate_ties; }

void decoder_schedule(Decoder *decoder, Schedule schedule) {
  schedule_from_placements(decoder->shop, decoder->placements, decoder->placed, &decoder->sort,
                           schedule);
}

static void evaluate(Objective *objective, Points points, Noise noise, double *values) {
  (void)noise;
  Decoder *decoder = (Decoder *)objective;
  for (size_t i = 0; i < points.count; i++) {
    decoder_decode(decoder, points_row(points, i));
    for (size_t k = 0; k < decoder->goal_count; k++) {
      Goal goal = decoder->goals[k];
      *values++ = goal_in_units(goal, decoder_measure(decoder, goal), decoder->ticks_per_unit);
    }
  }
}

const Decoder *decoder_of(const Objective *objective) {
  return objective && objective->evaluate == evaluate ? (const Decoder *)objective : NULL;
}

Decoder *decoder_create(Arena *arena, const Shop *shop, DecodeRule rule, double ticks_per_unit) {
  Decoder *decoder = arena_alloc(arena, 1, sizeof *decoder);
  if (!decoder)
    return NULL;

  *decoder =
      (Decoder){{evaluate}, shop, rule, {GOAL_MAKESPAN}, 1, .ticks_per_unit = ticks_per_unit};
  time_sort_init(&decoder->sort, arena, shop);
  totals_init(&decoder->totals, arena, shop);
  if (shop->is_plain)
    plain_decoder_create(decoder, arena);
  else
    general_decoder_create(decoder, arena);
  return arena->exhausted ? NULL : decoder;
}
