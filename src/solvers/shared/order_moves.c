#include "solvers/shared/order_moves.h"

enum { LONGEST_SHORT_SEGMENT = 3 };

/* Adds the places from `first` up to `end`, if there are any. */
static void add_piece(Rearrangement *rearrangement, size_t first, size_t end, bool reversed) {
  if (first < end)
    rearrangement->pieces[rearrangement->count++] =
        reversed ? (Piece){end - 1, first} : (Piece){first, end - 1};
}

/* Some items go from one end of the stretch to the other. */
static void add_shift(Random *random, size_t first, size_t end, size_t items, bool reversed,
                      Rearrangement *drawn) {
  if (random_below(random, 2)) {
    add_piece(drawn, first + items, end, false);
    add_piece(drawn, first, first + items, reversed);
  } else {
    add_piece(drawn, end - items, end, reversed);
    add_piece(drawn, first, end - items, false);
  }
}

static void add_segment(Random *random, size_t first, size_t end, Rearrangement *drawn) {
  size_t most = end - first - 1;
  bool is_short = most > LONGEST_SHORT_SEGMENT && random_below(random, 2);
  size_t items = is_short ? 2 + random_below(random, LONGEST_SHORT_SEGMENT - 1)
                          : 1 + random_below(random, most);
  add_shift(random, first, end, items, random_below(random, 2), drawn);
}

/* The stretch that a move changes: at least two places. */
static void draw_stretch(Random *random, bool near, size_t size, size_t *first, size_t *end) {
  if (near) {
    double share = random_uniform(random);
    size_t distance = 1 + (size_t)(share * share * share * (double)(size - 1) / 2);
    *first = random_below(random, size - distance);
    *end = *first + distance + 1;
    return;
  }

  size_t one = random_below(random, size);
  size_t other = random_below(random, size - 1);
  *first = other < one ? other : one;
  *end = (other < one ? one : other + 1) + 1;
}

void order_draw(Random *random, OrderMove move, bool near, size_t size, Rearrangement *drawn) {
  size_t first;
  size_t end;
  draw_stretch(random, near, size, &first, &end);

  drawn->count = 0;
  add_piece(drawn, 0, first, false);
  if (move == ORDER_REVERSAL) {
    add_piece(drawn, first, end, true);
  } else if (move == ORDER_SWAP) {
    add_piece(drawn, end - 1, end, false);
    add_piece(drawn, first + 1, end - 1, false);
    add_piece(drawn, first, first + 1, false);
  } else if (move == ORDER_INSERTION) {
    add_shift(random, first, end, 1, false, drawn);
  } else {
    add_segment(random, first, end, drawn);
  }
  add_piece(drawn, end, size, false);
}

void order_rearrange(const KeyedItem *order, const Rearrangement *rearrangement, double *keys) {
  size_t place = 0;
  for (size_t k = 0; k < rearrangement->count; k++) {
    Piece piece = rearrangement->pieces[k];
    for (size_t offset = 0; offset < piece_length(piece); offset++)
      keys[order[piece_place(piece, offset)].item] = (double)++place;
  }
}

bool order_compare(const KeyedItem *before, const KeyedItem *after, size_t size, size_t *places,
                   Rearrangement *found) {
  for (size_t place = 0; place < size; place++)
    places[before[place].item] = place;

  found->count = 0;
  for (size_t place = 0; place < size; place++) {
    size_t old = places[after[place].item];
    Piece *last = found->count ? &found->pieces[found->count - 1] : NULL;
    if (last && (old == last->to + 1 || old + 1 == last->to))
      last->to = old;
    else if (found->count == MOST_PIECES)
      return false;
    else
      found->pieces[found->count++] = (Piece){old, old};
  }
  return true;
}
