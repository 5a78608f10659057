/* Decodes the keys of any shop. */
#include "shop/decoder_parts.h"
#include "shop/keys.h"
#include "shop/precedence.h"
#include "shop/timetable.h"

struct GeneralDecoder {
  Timetable timetable;
  uint32_t *chain_of; /* the first operation of each one's chain */
  uint32_t *called;   /* by chain: how many of its operations have had their turn */
  uint32_t *released; /* a stack of operations that can be placed now */

  /* Only with a baseline. */
  Holding holding;
  Schedule by_time;
  TimeSort sort;
};

void general_decoder_create(Decoder *decoder, Arena *arena) {
  const Shop *shop = decoder->shop;
  GeneralDecoder *general = arena_alloc(arena, 1, sizeof *general);
  if (!general)
    return;

  general->chain_of = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  general->called = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  general->released = arena_alloc(arena, shop->operation_count, sizeof(uint32_t));
  if (shop_has_baseline(shop)) {
    holding_init(&general->holding, arena, shop);
    general->by_time = schedule_alloc(arena, shop);
    time_sort_init(&general->sort, arena, shop);
  }
  if (!timetable_init(&general->timetable, arena, shop))
    return;

  for (uint32_t op = 0; op < shop->operation_count; op++)
    general->chain_of[op] = precedence_continues_chain(shop, op) ? general->chain_of[op - 1] : op;
  decoder->general = general;
  decoder->placements = general->timetable.placements;
  decoder->placed = general->timetable.placed;
}

/* Tries the machines from the keyed one round, so that the key decides among equals. */
static Slot choose_slot(const Timetable *timetable, DecodeRule rule, uint32_t op, uint32_t keyed) {
  const Shop *shop = timetable->shop;
  if (rule == DECODE_SEMI_ACTIVE)
    return timetable_last_slot(timetable, op, keyed);

  Slot best = timetable_first_slot(timetable, op, keyed);
  Time least = best.placement.finish + rule_surcharge(rule) * shop->modes[keyed].duration;
  uint32_t count = rule_chooses_machines(rule) ? shop_mode_count(shop, op) : 1;
  for (uint32_t tried = 1, mode = keyed; tried < count; tried++) {
    mode = mode + 1 == shop->first_mode[op + 1] ? shop->first_mode[op] : mode + 1;
    Time surcharge = rule_surcharge(rule) * shop->modes[mode].duration;
    if (timetable->ready[op] + shop->modes[mode].duration + surcharge >= least)
      continue;

    Slot slot = timetable_first_slot(timetable, op, mode);
    if (slot.placement.finish + surcharge < least) {
      least = slot.placement.finish + surcharge;
      best = slot;
    }
  }
  return best;
}

static bool has_had_turn(const GeneralDecoder *general, uint32_t op) {
  uint32_t chain = general->chain_of[op];
  return op < chain + general->called[chain];
}

/* Places the operation, and then all those that had their turn and were waiting for it. */
static void place_with_followers(GeneralDecoder *general, DecodeRule rule, const double *keys,
                                 uint32_t first) {
  Timetable *timetable = &general->timetable;
  const Shop *shop = timetable->shop;
  general->released[0] = first;
  for (size_t count = 1; count > 0;) {
    uint32_t op = general->released[--count];
    timetable_place(timetable, op, choose_slot(timetable, rule, op, keys_mode(shop, keys, op)));

    for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++) {
      uint32_t next = shop->successors.operations[k];
      if (timetable->awaited[next] == 0 && has_had_turn(general, next)) {
        timetable->awaited[next] = UINT32_MAX; /* so that a repeated arc cannot release it again */
        general->released[count++] = next;
      }
    }
  }
}

/* Where gaps were filled, the machines' sequences follow only from the times. */
static void hold_to_baseline(Decoder *decoder, DecodeRule rule) {
  GeneralDecoder *general = decoder->general;
  TimedPlan plan = {decoder->placements, decoder->placed, &decoder->totals, decoder->goals,
                    decoder->goal_count};
  if (rule != DECODE_SEMI_ACTIVE) {
    schedule_from_placements(decoder->shop, decoder->placements, decoder->placed, &general->sort,
                             general->by_time);
    plan.order = general->by_time.order;
  }

  baseline_hold(decoder->shop, plan, &general->holding);
  totals_gather(&decoder->totals, decoder->shop, decoder->placements);
}

void general_decoder_place(Decoder *decoder, DecodeRule rule, const double *keys) {
  const Shop *shop = decoder->shop;
  GeneralDecoder *general = decoder->general;
  timetable_clear(&general->timetable);
  memset(general->called, 0, shop->operation_count * sizeof *general->called);
  for (size_t rank = 0; rank < shop->frozen_count; rank++)
    general->called[general->chain_of[shop->order[rank]]]++;

  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t keyed = decoder->sort.sort.sorted[rank].index;
    if (shop->operations[keyed].is_frozen)
      continue;

    uint32_t chain = general->chain_of[keyed];
    uint32_t op = chain + general->called[chain]++;
    if (general->timetable.awaited[op] == 0)
      place_with_followers(general, rule, keys, op);
  }
  totals_gather(&decoder->totals, shop, decoder->placements);
  if (shop_has_baseline(shop))
    hold_to_baseline(decoder, rule);
}
