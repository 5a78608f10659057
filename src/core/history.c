#include "core/history.h"

static bool same_stretch(int64_t earlier, int64_t later) {
  int shift = 0;
  while ((later >> shift) >= 2 * (int64_t)HISTORY_STRETCHES)
    shift++;
  return (earlier >> shift) == (later >> shift);
}

void history_record(History *history, Improvement improvement) {
  size_t count = history->count;
  bool replaces = count == HISTORY_CAPACITY ||
                  (count > 1 && same_stretch(history->entries[count - 1].evals, improvement.evals));
  if (!replaces)
    history->count++;
  history->entries[history->count - 1] = improvement;
}
