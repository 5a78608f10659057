/* The outcomes of points that have been evaluated, by a hash of the point. When it is full, it
 * forgets them all. */
#ifndef STARLING_CORE_SEEN_H
#define STARLING_CORE_SEEN_H

#include "core/pareto.h"

#include <stdint.h>

enum { MOST_SEEN = 1 << 19 }; /* with one objective; more objectives share the same memory */

/* Starts as all zeros, but for the first field. */
typedef struct {
  size_t objectives;
  size_t count, capacity;
  double *entries; /* each has the bits of the hash, the violation, and then the vector */
  uint32_t *slots; /* twice the capacity; 0, or an entry's index + 1 */
} Seen;

static inline size_t seen_entry_bytes(const Seen *seen) {
  return (2 + seen->objectives) * sizeof(double);
}

uint64_t seen_hash(const double *x, size_t dim);

bool seen_has(const Seen *seen, uint64_t hash);

/* Copies the outcome, if there is one. */
bool seen_recall(const Seen *seen, uint64_t hash, Outcomes to, size_t index);

/* Without the memory for it, the point is not remembered. */
void seen_add(Seen *seen, uint64_t hash, Outcomes from, size_t index);

/* Adds entries as `entries` holds them. False if the bytes are not such. */
bool seen_load(Seen *seen, const char *bytes, size_t size);

void seen_release(Seen *seen);

#endif
