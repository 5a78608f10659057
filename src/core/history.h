/* The improvements of a run, thinned so that memory is bounded: all of the first 63 evaluations,
 * and then the last improvement in each of 32 equal stretches per doubling of the count.
 * The last improvement up to each milestone is kept too, so the best value there is exact. */
#ifndef STARLING_CORE_HISTORY_H
#define STARLING_CORE_HISTORY_H

#include "core/arena.h"
#include "core/score.h"

#include <stdint.h>

enum { HISTORY_STRETCHES = 32, MOST_MILESTONES = 1000 };
enum { HISTORY_CAPACITY = HISTORY_STRETCHES * 60 + MOST_MILESTONES };

typedef struct {
  int64_t evals, iterations;
  Score score;
} Improvement;

typedef struct {
  size_t count, milestone_count;
  int64_t milestones[MOST_MILESTONES]; /* counts of evaluations, in order */
  Improvement *entries;
  size_t room;
} History;

/* The entries get their room as they come, since most runs and parts have few. If the arena runs
 * out, nothing is recorded. */
void history_record(History *history, Arena *arena, Improvement improvement);

#endif
