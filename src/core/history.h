/* The improvements of a run, thinned so that memory is bounded: all of the first 63 evaluations,
 * and then the last improvement in each of 32 equal stretches per doubling of the count. */
#ifndef STARLING_CORE_HISTORY_H
#define STARLING_CORE_HISTORY_H

#include "core/score.h"

#include <stdint.h>

enum { HISTORY_STRETCHES = 32, HISTORY_CAPACITY = HISTORY_STRETCHES * 60 };

typedef struct {
  int64_t evals, iterations;
  Score score;
} Improvement;

typedef struct {
  size_t count;
  Improvement entries[HISTORY_CAPACITY];
} History;

void history_record(History *history, Improvement improvement);

#endif
