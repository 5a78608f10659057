/* Ways to see a move as a change of features. Nobody says what a permutation stands for, so there
 * is a view for each usual meaning, and the one that predicts best is used. */
#ifndef STARLING_SOLVERS_DISCRETE_FEATURES_H
#define STARLING_SOLVERS_DISCRETE_FEATURES_H

#include "solvers/discrete/effects.h"
#include "solvers/shared/order_moves.h"
#include "solvers/shared/value_moves.h"

typedef enum {
  VIEW_RING,         /* which items are neighbours, the last and the first among them */
  VIEW_PATH,         /* the same, but the ends are neighbours of a depot */
  VIEW_ONE_WAY_RING, /* which item follows which */
  VIEW_ONE_WAY_PATH,
  VIEW_PLACES,     /* which item is where */
  VIEW_PRECEDENCE, /* which items come before which */
  ORDER_VIEWS
} OrderView;

typedef enum {
  VIEW_LEVELS, /* which value each variable has */
  VIEW_SLOPES, /* how large each is */
  VALUE_VIEWS
} ValueView;

/* The room that `Features` needs, for permutations up to this size and for any values. */
size_t features_capacity(size_t size);

size_t order_feature_count(size_t size);

/* False if there are too many. */
bool order_features(OrderView view, const KeyedItem *order, size_t size, const Rearrangement *move,
                    Features *features);

size_t value_feature_count(ValueView view, const Values *values);

void value_features(ValueView view, const Values *values, const double *list, const Changes *move,
                    Features *features);

#endif
