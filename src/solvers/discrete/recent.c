#include "solvers/discrete/recent.h"

#include "core/seen.h"

enum { SLOTS = 1 << 15 };

static const double RATE = 0.01;

void recent_init(Recent *recent, Arena *arena) {
  *recent = (Recent){.hashes = arena_state(arena, SLOTS, sizeof(uint32_t))};
  arena_keep(arena, &recent->repeat_share, sizeof recent->repeat_share);
}

bool recent_add(Recent *recent, const double *x, size_t dim) {
  uint64_t hash = seen_hash(x, dim);
  uint32_t *slot = &recent->hashes[hash % SLOTS];
  bool is_new = *slot != (uint32_t)(hash >> 32);
  *slot = (uint32_t)(hash >> 32);
  recent->repeat_share += RATE * (!is_new - recent->repeat_share);
  return is_new;
}
