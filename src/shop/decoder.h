/* Turns keys, as keys.h describes them, into times. */
#ifndef STARLING_SHOP_DECODER_H
#define STARLING_SHOP_DECODER_H

#include "core/objective.h"
#include "shop/baseline.h"
#include "shop/schedule.h"

typedef enum {
  DECODE_EARLIEST,    /* the gap on any machine where it ends first; the key breaks ties */
  DECODE_ACTIVE,      /* the earliest gap that fits on the keyed machine */
  DECODE_SEMI_ACTIVE, /* after everything on the keyed machine */
  DECODE_LEAST_WORK   /* as the first, but a longer duration counts against a machine twice more */
} DecodeRule;

typedef struct PlainDecoder PlainDecoder;
typedef struct GeneralDecoder GeneralDecoder;

/* As an objective, it gives its goals, at first just the makespan, in the shop's own units. */
typedef struct {
  Objective objective;
  const Shop *shop;
  DecodeRule rule;
  Goal goals[GOALS];
  size_t goal_count;
  double ticks_per_unit;
  TimeSort sort;
  PlainDecoder *plain; /* it has one of these two */
  GeneralDecoder *general;

  /* From the last decoder_decode. */
  Placement *placements;
  const uint32_t *placed; /* an order that settles ties, for schedule_from_placements */
  Totals totals;
  bool has_all_totals; /* or only the jobs' ends */
} Decoder;

/* NULL if memory ran out. The shop must outlive the decoder. */
Decoder *decoder_create(Arena *arena, const Shop *shop, DecodeRule rule, double ticks_per_unit);

/* NULL unless the objective is a decoder. */
const Decoder *decoder_of(const Objective *objective);

/* By its own rule, unless the keys were made from a schedule. */
void decoder_decode(Decoder *decoder, const double *keys);

void decoder_decode_by(Decoder *decoder, DecodeRule rule, const double *keys);

/* The same for a plain shop's schedule, whose order and modes stand for the keys. */
void decoder_place_plain(Decoder *decoder, DecodeRule rule, Schedule schedule);

/* Of the last keys, in ticks. */
double decoder_measure(Decoder *decoder, Goal goal);

/* Of the last keys: what decides among equal values. Without a baseline, it is the makespan. */
double decoder_tie(Decoder *decoder);

/* From then on, as an objective, it gives that alone. */
void decoder_give_ties(Decoder *decoder);

/* The schedule of the last keys. */
void decoder_schedule(Decoder *decoder, Schedule schedule);

#endif
