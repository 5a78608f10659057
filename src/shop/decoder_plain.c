/* Decodes the keys of a plain shop, where a machine is only its gaps. */
#include "shop/decoder_parts.h"
#include "shop/keys.h"

typedef struct {
  Time start, end;
} Gap;

/* A machine's idle time. Gaps too short for any of its operations are forgotten. */
typedef struct {
  Time busy_until, shortest;
  Gap *gaps; /* in order; gaps[0] is a sentinel that ends before time 0 */
  uint32_t last_gap;
} Timeline;

struct PlainDecoder {
  Timeline *timelines;
  uint32_t *next_operation; /* of each job */
};

typedef struct {
  Time start;
  uint32_t gap; /* 0 for the open end of the timeline */
} Slot;

static inline Slot open_end(const Timeline *line, Time ready) {
  return (Slot){line->busy_until > ready ? line->busy_until : ready, 0};
}

/* Searches backwards, because most operations are ready only near the end of the timeline. */
static inline Slot earliest_slot(const Timeline *line, Time ready, Time duration) {
  Slot slot = open_end(line, ready);
  for (uint32_t at = line->last_gap; line->gaps[at].end >= ready + duration; at--) {
    Gap gap = line->gaps[at];
    if (gap.end - gap.start >= duration)
      slot = (Slot){gap.start > ready ? gap.start : ready, at};
  }
  return slot;
}

static inline void occupy(Timeline *line, Slot slot, Time duration) {
  Time finish = slot.start + duration;
  if (slot.gap == 0) {
    line->gaps[line->last_gap + 1] = (Gap){line->busy_until, slot.start};
    line->last_gap += slot.start - line->busy_until >= line->shortest;
    line->busy_until = finish;
    return;
  }
  Gap *gap = &line->gaps[slot.gap], before = {gap->start, slot.start}, after = {finish, gap->end};
  uint32_t keeps_before = before.end - before.start >= line->shortest;
  uint32_t keeps_after = after.end - after.start >= line->shortest;
  if (keeps_before == keeps_after)
    memmove(gap + keeps_before + keeps_after, gap + 1, (line->last_gap - slot.gap) * sizeof *gap);
  if (keeps_before)
    *gap++ = before;
  if (keeps_after)
    *gap = after;
  line->last_gap += keeps_before + keeps_after - 1;
}

/* Tries the machines from the keyed one round, so that the key decides among equals. */
static inline uint32_t earliest_mode(const Decoder *decoder, DecodeRule rule, uint32_t first,
                                     uint32_t count, uint32_t keyed, Time ready, Slot *slot) {
  const Mode *modes = decoder->shop->modes + first;
  Time weight = 1 + rule_surcharge(rule);
  Time finish = slot->start + weight * modes[keyed].duration;
  uint32_t best = keyed, at = keyed;
  for (uint32_t tried = 1; tried < count; tried++) {
    at = at + 1 == count ? 0 : at + 1;
    if (ready + weight * modes[at].duration >= finish)
      continue;
    Slot other =
        earliest_slot(&decoder->plain->timelines[modes[at].machine], ready, modes[at].duration);
    if (other.start + weight * modes[at].duration < finish) {
      finish = other.start + weight * modes[at].duration;
      *slot = other;
      best = at;
    }
  }
  return first + best;
}

static void clear(Decoder *decoder) {
  const Shop *shop = decoder->shop;
  memcpy(decoder->plain->next_operation, shop->first_operation, shop->job_count * sizeof(uint32_t));
  memcpy(decoder->totals.job_ends, shop->releases, shop->job_count * sizeof(Time));
  for (size_t m = 0; m < shop->machine_count; m++) {
    decoder->plain->timelines[m].busy_until = 0;
    decoder->plain->timelines[m].last_gap = 0;
  }
}

static inline __attribute__((always_inline)) void
place(Decoder *decoder, DecodeRule rule, uint32_t job, uint32_t op, uint32_t chosen) {
  const Shop *shop = decoder->shop;
  Timeline *timelines = decoder->plain->timelines;
  Time *job_end = &decoder->totals.job_ends[job];
  Time ready = *job_end;
  uint32_t first = shop->first_mode[op];

  const Timeline *line = &timelines[shop->modes[chosen].machine];
  Slot slot = rule == DECODE_SEMI_ACTIVE ? open_end(line, ready)
                                         : earliest_slot(line, ready, shop->modes[chosen].duration);
  if (rule_chooses_machines(rule))
    chosen = earliest_mode(decoder, rule, first, shop_mode_count(shop, op), chosen - first, ready,
                           &slot);

  Mode mode = shop->modes[chosen];
  occupy(&timelines[mode.machine], slot, mode.duration);
  *job_end = slot.start + mode.duration;
  decoder->placements[op] = (Placement){slot.start, *job_end, 0, chosen};
}

void plain_decoder_place(Decoder *decoder, DecodeRule rule, const double *keys) {
  const Shop *shop = decoder->shop;
  const Keyed *sorted = decoder->sort.sort.sorted;
  clear(decoder);

  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t job = shop->job_of[sorted[rank].index];
    uint32_t op = decoder->plain->next_operation[job]++;
    place(decoder, rule, job, op, keys_mode(shop, keys, op));
  }
}

void decoder_place_plain(Decoder *decoder, DecodeRule rule, Schedule schedule) {
  const Shop *shop = decoder->shop;
  clear(decoder);
  decoder->has_all_totals = false;

  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    uint32_t op = schedule.order[rank];
    place(decoder, rule, shop->job_of[op], op, schedule.modes[op]);
  }
}

/* Each operation adds at most one gap to its machine. */
static void lay_out_timelines(Decoder *decoder, Gap *gaps) {
  const Shop *shop = decoder->shop;
  for (size_t k = 0; k < shop->mode_count; k++) {
    Timeline *line = &decoder->plain->timelines[shop->modes[k].machine];
    if (line->last_gap++ == 0 || shop->modes[k].duration < line->shortest)
      line->shortest = shop->modes[k].duration;
  }
  for (size_t m = 0; m < shop->machine_count; m++) {
    decoder->plain->timelines[m].gaps = gaps;
    gaps->end = -1;
    gaps += decoder->plain->timelines[m].last_gap + 1;
  }
}

void plain_decoder_create(Decoder *decoder, Arena *arena) {
  const Shop *shop = decoder->shop;
  PlainDecoder *plain = arena_alloc(arena, 1, sizeof *plain);
  if (!plain)
    return;

  decoder->plain = plain;
  decoder->placements = arena_alloc(arena, shop->operation_count, sizeof(Placement));
  decoder->placed = shop->order;
  plain->timelines = arena_alloc(arena, shop->machine_count, sizeof(Timeline));
  plain->next_operation = arena_alloc(arena, shop->job_count, sizeof(uint32_t));
  Gap *gaps = arena_alloc(arena, shop->mode_count + shop->machine_count, sizeof *gaps);
  if (!arena->exhausted)
    lay_out_timelines(decoder, gaps);
}
