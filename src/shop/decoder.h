/* Turns 2L keys in [0, 1] into a schedule of a shop's L operations.
 * The first L keys order the list that has each job once per operation; the h-th occurrence of a
 * job is its h-th operation. Key L + o picks the ceil(key n)-th of operation o's n machines. */
#ifndef STARLING_SHOP_DECODER_H
#define STARLING_SHOP_DECODER_H

#include "core/objective.h"
#include "shop/key_sort.h"
#include "shop/shop.h"

typedef enum {
  DECODE_EARLIEST,   /* the gap on any machine where it ends first; the key breaks ties */
  DECODE_ACTIVE,     /* the earliest gap that fits on the keyed machine */
  DECODE_SEMI_ACTIVE /* after everything on the keyed machine */
} DecodeRule;

typedef struct Timeline Timeline;

/* As an objective, it gives the makespan in the units of the shop's file. */
typedef struct {
  Objective objective;
  const Shop *shop;
  DecodeRule rule;
  double ticks_per_unit;
  KeySort sort;
  Timeline *timelines;
  uint32_t *next_operation; /* of each job */
  Time *job_ready;
  Placement *schedule; /* from the last decoder_run */
} Decoder;

/* NULL if memory ran out. The shop must outlive the decoder. */
Decoder *decoder_create(Store *store, const Shop *shop, DecodeRule rule, double ticks_per_unit);

/* Returns the makespan. */
Time decoder_run(Decoder *decoder, const double *keys);

#endif
