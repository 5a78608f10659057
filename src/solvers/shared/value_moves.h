/* Moves on binaries, choices and whole numbers. Each gives a few of them new values. */
#ifndef STARLING_SOLVERS_SHARED_VALUE_MOVES_H
#define STARLING_SOLVERS_SHARED_VALUE_MOVES_H

#include "core/domain.h"

typedef enum {
  VALUE_STEP,     /* a flip, another choice, or a step of 1 */
  VALUE_LEAP,     /* the same, but a whole number goes any distance within the window's width */
  VALUE_EXCHANGE, /* two swap their values, or take steps in opposite directions */
  VALUE_SEVERAL,  /* an exchange, and then a step or another exchange */
  VALUE_REPAIRED, /* a step, to which the caller may add others that restore feasibility */
  VALUE_MOVES
} ValueMove;

enum { MOST_CHANGES = 12, MOST_LEVELS = 32, LIVELY_VALUES = 32 };

typedef struct {
  size_t index; /* among the values */
  double value;
} Change;

typedef struct {
  size_t count;
  Change changes[MOST_CHANGES];
} Changes;

bool changes_include(const Changes *changes, size_t index);

/* A domain's coordinates that round to whole numbers. Lists of values have one for each. */
typedef struct {
  const Domain *domain;
  size_t count;
  size_t *coordinates;
  double *least, *most;
  size_t levels;                /* the most values that any has, up to MOST_LEVELS */
  size_t lively[LIVELY_VALUES]; /* those that changed lately */
  double lively_share;          /* of the partners in an exchange that are drawn from those */
} Values;

static inline bool role_has_values(Role role) { return role != ROLE_REAL && role != ROLE_KEY; }

/* False if memory ran out. */
bool values_init(Values *values, const Domain *domain, Arena *arena, Random *random);

/* A point's values, within their limits. */
void values_read(const Values *values, const double *x, double *list);

void values_write(const Values *values, Change change, double *x);

/* One that differs from `value`. */
double values_step(const Values *values, Random *random, size_t index, double value, bool leaps);

/* There must be at least one value. The move changes at least one. */
void values_draw(const Values *values, Random *random, ValueMove move, const double *list,
                 Changes *drawn);

/* What turns one list into another; false if that takes too many changes. */
bool values_compare(const Values *values, const double *before, const double *after,
                    Changes *found);

void values_enliven(Values *values, Random *random, const Changes *made);

#endif
