/* Variables that move together: one permutation, or all binaries, choices and whole numbers. A
 * group has several kinds of move, and several views of what a move changes. */
#ifndef STARLING_SOLVERS_DISCRETE_GROUP_H
#define STARLING_SOLVERS_DISCRETE_GROUP_H

#include "solvers/discrete/features.h"

enum { MOST_KINDS = 2 * ORDER_MOVES, MOST_VIEWS = ORDER_VIEWS };

typedef union {
  Rearrangement rearrangement;
  Changes changes;
} Move;

typedef struct {
  Values *values; /* NULL for a permutation */
  size_t first;   /* a permutation's first key */
  size_t size, kind_count, view_count;

  /* Scratch: the point that moves start from, as one or the other; and room for a second. */
  KeyedItem *order, *other_order;
  double *list, *other_list;
  size_t *places;
} Group;

/* The groups of a domain, in the arena. NULL if memory ran out. */
Group *groups_create(const Domain *domain, Arena *arena, Random *random, size_t *count);

size_t group_feature_count(const Group *group, size_t view);

/* Roughly how many different moves of that kind each variable takes part in. */
double group_breadth(const Group *group, size_t kind);

/* Whether the points are equal in all other variables. */
bool group_holds_difference(const Group *group, const Domain *domain, const double *one,
                            const double *other);

/* Moves start from this point, from now on. */
void group_read(Group *group, const double *x);

/* Writes it back, in the one form that each setting has. */
void group_write(const Group *group, double *x);

void group_draw(const Group *group, Random *random, size_t kind, Move *move);

/* `x` is a copy of the point that was read. */
void group_apply(const Group *group, const Move *move, double *x);

/* The move that leads to `x`; false if that is too far. */
bool group_compare(Group *group, const double *x, Move *move);

/* False if there are too many. */
bool group_features(const Group *group, size_t view, const Move *move, Features *features);

#endif
