/* A bounded set of mutually non-dominated points. */
#ifndef STARLING_CORE_ARCHIVE_H
#define STARLING_CORE_ARCHIVE_H

#include "core/pareto.h"
#include "core/points.h"
#include "core/random.h"

typedef struct {
  size_t capacity, count;
  Points x; /* its count is the room: the capacity, and what may be offered between two trims */
  Thinning overflow; /* for an offer that finds no room; at first, the rule for results */
  Outcomes outcomes;
  double *distances; /* of crowding, as of the last trim */
  Crowding crowding;
  size_t *members;
} Archive;

/* False if memory ran out. */
bool archive_init(Archive *archive, Arena *arena, size_t capacity, size_t spare, size_t dim,
                  size_t objectives);

/* Takes the point unless a member dominates it or has the same vector, and drops those it
 * dominates. */
void archive_offer(Archive *archive, const double *x, Outcomes outcomes, size_t index,
                   double tolerance);

/* The last member takes its place. */
void archive_remove(Archive *archive, size_t index);

/* Cuts the archive to its capacity, and measures its crowding. */
void archive_trim(Archive *archive, Thinning rule);

/* The less crowded of two members drawn at random. The archive is trimmed, and not empty. */
const double *archive_leader(const Archive *archive, Random *random);

#endif
