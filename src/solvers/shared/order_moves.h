/* Moves on a permutation. Each cuts the order into a few pieces, and joins those anew. */
#ifndef STARLING_SOLVERS_SHARED_ORDER_MOVES_H
#define STARLING_SOLVERS_SHARED_ORDER_MOVES_H

#include "core/keys.h"
#include "core/random.h"

#include <stdbool.h>

typedef enum {
  ORDER_REVERSAL,  /* of a stretch: suits a tour */
  ORDER_SWAP,      /* of two items: suits an assignment */
  ORDER_INSERTION, /* of one item elsewhere: suits a sequence of jobs */
  ORDER_SEGMENT,   /* several items move together: suits changeovers */
  ORDER_MOVES
} OrderMove;

enum { MOST_PIECES = 12 };

/* The places of its first and last item in the old order. It is reversed if `to` is the lower. */
typedef struct {
  size_t from, to;
} Piece;

typedef struct {
  size_t count;
  Piece pieces[MOST_PIECES];
} Rearrangement;

static inline size_t piece_length(Piece piece) {
  return (piece.from < piece.to ? piece.to - piece.from : piece.from - piece.to) + 1;
}

/* The old place of its item with this offset. */
static inline size_t piece_place(Piece piece, size_t offset) {
  return piece.from < piece.to ? piece.from + offset : piece.from - offset;
}

/* For two items or more. A near move is likelier to span few places than many. */
void order_draw(Random *random, OrderMove move, bool near, size_t size, Rearrangement *drawn);

/* Writes the keys of the new order, which are its places from 1. */
void order_rearrange(const KeyedItem *order, const Rearrangement *rearrangement, double *keys);

/* What turns one order into another; false if that takes too many pieces. `places` is scratch. */
bool order_compare(const KeyedItem *before, const KeyedItem *after, size_t size, size_t *places,
                   Rearrangement *found);

#endif
