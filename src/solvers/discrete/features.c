#include "solvers/discrete/features.h"

size_t features_capacity(size_t size) { return 2 * (size + MOST_PIECES + MOST_CHANGES); }

size_t order_feature_count(size_t size) { return (size + 1) * (size + 1); }

/* The depot is the item `size`. */
static size_t link_between(size_t from, size_t to, size_t size, bool one_way) {
  return one_way || from < to ? from * (size + 1) + to : to * (size + 1) + from;
}

/* A link that is cut and then joined again has not changed. */
static void join(Features *features, size_t link) {
  for (size_t k = 0; k < features->count; k++) {
    if (features->list[k].index == link && features->list[k].amount < 0) {
      features->list[k] = features->list[--features->count];
      return;
    }
  }
  features_add(features, link, 1);
}

static void add_joints(const KeyedItem *order, size_t size, const Rearrangement *move, bool ring,
                       bool one_way, Features *features) {
  size_t after_last = ring ? order[0].item : size;
  if (!ring)
    features_add(features, link_between(size, order[0].item, size, one_way), -1);
  for (size_t k = 0; k < move->count; k++) {
    Piece piece = move->pieces[k];
    size_t end = piece.from < piece.to ? piece.to : piece.from;
    size_t next = end + 1 < size ? order[end + 1].item : after_last;
    features_add(features, link_between(order[end].item, next, size, one_way), -1);
  }

  size_t previous = ring ? order[move->pieces[move->count - 1].to].item : size;
  for (size_t k = 0; k < move->count; k++) {
    join(features, link_between(previous, order[move->pieces[k].from].item, size, one_way));
    previous = order[move->pieces[k].to].item;
  }
  if (!ring)
    join(features, link_between(previous, size, size, one_way));
}

static void add_turned_links(const KeyedItem *order, size_t size, const Rearrangement *move,
                             Features *features) {
  for (size_t k = 0; k < move->count; k++) {
    for (size_t place = move->pieces[k].to; place < move->pieces[k].from; place++) {
      features_add(features, link_between(order[place].item, order[place + 1].item, size, true),
                   -1);
      features_add(features, link_between(order[place + 1].item, order[place].item, size, true), 1);
    }
  }
}

static void add_places(const KeyedItem *order, size_t size, const Rearrangement *move,
                       Features *features) {
  size_t start = 0;
  for (size_t k = 0; k < move->count; k++) {
    Piece piece = move->pieces[k];
    bool stays = piece.from == start && piece.to >= piece.from;
    for (size_t offset = 0; !stays && offset < piece_length(piece); offset++) {
      size_t old = piece_place(piece, offset);
      if (old == start + offset)
        continue;
      features_add(features, order[old].item * size + old, -1);
      features_add(features, order[old].item * size + start + offset, 1);
    }
    start += piece_length(piece);
  }
}

/* Each item of the one piece that now comes before one of the other, and did not. They may be the
 * same piece. */
static bool add_overtakings(const KeyedItem *order, size_t size, Piece one, Piece other,
                            Features *features) {
  size_t other_first = other.from < other.to ? other.from : other.to;
  size_t other_end = other_first + piece_length(other);
  for (size_t offset = 0; offset < piece_length(one); offset++) {
    size_t place = piece_place(one, offset);
    for (size_t passed = other_first; passed < other_end && passed < place; passed++) {
      if (features->count == 2 * size)
        return false;
      size_t a = order[place].item;
      size_t b = order[passed].item;
      features_add(features, link_between(a, b, size, false), a < b ? 1 : -1);
    }
  }
  return true;
}

static bool add_precedences(const KeyedItem *order, size_t size, const Rearrangement *move,
                            Features *features) {
  for (size_t k = 0; k < move->count; k++) {
    for (size_t later = k; later < move->count; later++) {
      Piece one = move->pieces[k];
      Piece other = move->pieces[later];
      if (one.from > other.to && !add_overtakings(order, size, one, other, features))
        return false;
    }
  }
  return true;
}

bool order_features(OrderView view, const KeyedItem *order, size_t size, const Rearrangement *move,
                    Features *features) {
  features->count = 0;
  if (view == VIEW_PRECEDENCE)
    return add_precedences(order, size, move, features);
  if (view == VIEW_PLACES) {
    add_places(order, size, move, features);
    return true;
  }

  bool ring = view == VIEW_RING || view == VIEW_ONE_WAY_RING;
  bool one_way = view == VIEW_ONE_WAY_RING || view == VIEW_ONE_WAY_PATH;
  add_joints(order, size, move, ring, one_way, features);
  if (one_way)
    add_turned_links(order, size, move, features);
  return true;
}

size_t value_feature_count(ValueView view, const Values *values) {
  return view == VIEW_LEVELS ? values->count * values->levels : values->count;
}

/* In a wide range, values share features. */
static size_t level_of(const Values *values, size_t index, double value) {
  size_t level = (size_t)(int64_t)(value - values->least[index]);
  return index * values->levels + (level < values->levels ? level : level % values->levels);
}

void value_features(ValueView view, const Values *values, const double *list, const Changes *move,
                    Features *features) {
  features->count = 0;
  for (size_t k = 0; k < move->count; k++) {
    Change change = move->changes[k];
    if (view == VIEW_SLOPES) {
      features_add(features, change.index, change.value - list[change.index]);
    } else {
      features_add(features, level_of(values, change.index, list[change.index]), -1);
      features_add(features, level_of(values, change.index, change.value), 1);
    }
  }
}
