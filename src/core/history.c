#include "core/history.h"

#include <string.h>

enum { FIRST_ROOM = 64 };

static bool same_stretch(int64_t earlier, int64_t later) {
  int shift = 0;
  while ((later >> shift) >= 2 * (int64_t)HISTORY_STRETCHES)
    shift++;
  return (earlier >> shift) == (later >> shift);
}

/* Whether the earlier improvement is the best at some milestone. */
static bool milestone_between(const History *history, int64_t earlier, int64_t later) {
  for (size_t k = 0; k < history->milestone_count && history->milestones[k] < later; k++)
    if (history->milestones[k] >= earlier)
      return true;
  return false;
}

static bool replaces_last(const History *history, int64_t evals) {
  if (history->count <= 1 || history->count == HISTORY_CAPACITY)
    return history->count > 1;

  int64_t last = history->entries[history->count - 1].evals;
  return same_stretch(last, evals) && !milestone_between(history, last, evals);
}

static bool add_entry(History *history, Arena *arena) {
  if (history->count == history->room) {
    size_t room = history->room ? 2 * history->room : FIRST_ROOM;
    Improvement *entries = arena_alloc(arena, room, sizeof *entries);
    if (!entries)
      return false;

    if (history->count)
      memcpy(entries, history->entries, history->count * sizeof *entries);
    history->entries = entries;
    history->room = room;
  }

  history->count++;
  return true;
}

void history_record(History *history, Arena *arena, Improvement improvement) {
  if (!replaces_last(history, improvement.evals) && !add_entry(history, arena))
    return;
  history->entries[history->count - 1] = improvement;
}
