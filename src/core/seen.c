#include "core/seen.h"

#include "core/random.h"

#include <stdlib.h>
#include <string.h>

enum { HASH, VIOLATION, VECTOR };
enum { FIRST_CAPACITY = 256 };

uint64_t seen_hash(const double *x, size_t dim) {
  uint64_t hash = 0;
  for (size_t d = 0; d < dim; d++) {
    double value = x[d] + 0.0; /* -0 is 0 */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = random_at(hash, 0) ^ random_at(bits, 0);
  }
  return random_at(hash, 0);
}

static double *entry_at(const Seen *seen, size_t index) {
  return seen->entries + index * (VECTOR + seen->objectives);
}

static uint64_t hash_of(const double *entry) {
  uint64_t hash;
  memcpy(&hash, &entry[HASH], sizeof hash);
  return hash;
}

/* The slot that has the hash, or else the empty one where it belongs. */
static uint32_t *slot_for(const Seen *seen, uint64_t hash) {
  size_t mask = 2 * seen->capacity - 1;
  size_t place = random_at(hash, 0) & mask;
  while (seen->slots[place] && hash_of(entry_at(seen, seen->slots[place] - 1)) != hash)
    place = (place + 1) & mask;
  return &seen->slots[place];
}

bool seen_has(const Seen *seen, uint64_t hash) { return seen->count && *slot_for(seen, hash); }

bool seen_recall(const Seen *seen, uint64_t hash, Outcomes to, size_t index) {
  uint32_t slot = seen->count ? *slot_for(seen, hash) : 0;
  if (!slot)
    return false;

  const double *entry = entry_at(seen, slot - 1);
  to.scores[index] = (Score){entry[VECTOR], entry[VIOLATION]};
  memcpy(outcomes_vector(to, index), entry + VECTOR, seen->objectives * sizeof *entry);
  return true;
}

static bool grow(Seen *seen) {
  size_t capacity = seen->capacity ? 2 * seen->capacity : FIRST_CAPACITY;
  double *entries = realloc(seen->entries, capacity * seen_entry_bytes(seen));
  if (!entries)
    return false;
  seen->entries = entries;

  uint32_t *slots = calloc(2 * capacity, sizeof *slots);
  if (!slots)
    return false;
  free(seen->slots);
  seen->slots = slots;
  seen->capacity = capacity;

  for (size_t index = 0; index < seen->count; index++)
    *slot_for(seen, hash_of(entry_at(seen, index))) = (uint32_t)index + 1;
  return true;
}

static bool make_room(Seen *seen) {
  if (seen->count < seen->capacity)
    return true;
  if (seen->capacity * (VECTOR + seen->objectives) < (size_t)MOST_SEEN * (VECTOR + 1))
    return grow(seen);

  seen->count = 0;
  memset(seen->slots, 0, 2 * seen->capacity * sizeof *seen->slots);
  return true;
}

static void add_entry(Seen *seen, uint64_t hash, double violation, const double *vector) {
  if (seen_has(seen, hash) || !make_room(seen))
    return;

  double *entry = entry_at(seen, seen->count++);
  *slot_for(seen, hash) = (uint32_t)seen->count;
  memcpy(&entry[HASH], &hash, sizeof hash);
  entry[VIOLATION] = violation;
  memcpy(entry + VECTOR, vector, seen->objectives * sizeof *vector);
}

void seen_add(Seen *seen, uint64_t hash, Outcomes from, size_t index) {
  add_entry(seen, hash, from.scores[index].violation, outcomes_vector(from, index));
}

bool seen_load(Seen *seen, const char *bytes, size_t size) {
  size_t entry_bytes = seen_entry_bytes(seen);
  if (size % entry_bytes)
    return false;

  for (size_t at = 0; at < size; at += entry_bytes) {
    double entry[VECTOR + MOST_OBJECTIVES] = {0};
    memcpy(entry, bytes + at, entry_bytes);
    for (size_t k = VIOLATION; k < VECTOR + seen->objectives; k++)
      if (isnan(entry[k]))
        return false;
    add_entry(seen, hash_of(entry), entry[VIOLATION], entry + VECTOR);
  }
  return true;
}

void seen_release(Seen *seen) {
  free(seen->entries);
  free(seen->slots);
  *seen = (Seen){0};
}
