/* A decoder's two ways of placing operations. Both begin with the order keys sorted. */
#ifndef STARLING_SHOP_DECODER_PARTS_H
#define STARLING_SHOP_DECODER_PARTS_H

#include "shop/decoder.h"

/* How much a mode's duration adds to its finish, where the rule chooses among machines. */
static inline Time rule_surcharge(DecodeRule rule) { return rule == DECODE_LEAST_WORK ? 2 : 0; }

static inline bool rule_chooses_machines(DecodeRule rule) {
  return rule == DECODE_EARLIEST || rule == DECODE_LEAST_WORK;
}

/* The fast path of a plain shop. Of the totals, it gives the jobs' ends. */
void plain_decoder_create(Decoder *decoder, Arena *arena);
void plain_decoder_place(Decoder *decoder, DecodeRule rule, const double *keys);

/* For any shop. It gives all totals. */
void general_decoder_create(Decoder *decoder, Arena *arena);
void general_decoder_place(Decoder *decoder, DecodeRule rule, const double *keys);

#endif
