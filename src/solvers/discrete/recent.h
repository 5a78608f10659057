/* The points that a walk has tried lately. The driver answers a repeat without saying so, and a
 * walk that goes round in circles must not take that for progress. */
#ifndef STARLING_SOLVERS_DISCRETE_RECENT_H
#define STARLING_SOLVERS_DISCRETE_RECENT_H

#include "core/arena.h"

#include <stdint.h>

typedef struct {
  uint32_t *hashes;
  double repeat_share; /* of the last hundred points or so */
} Recent;

void recent_init(Recent *recent, Arena *arena);

/* Notes the point, and says whether it is new. */
bool recent_add(Recent *recent, const double *x, size_t dim);

#endif
