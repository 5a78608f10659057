#include "evaluation/failures.h"

#include <string.h>

static bool same_reason(const Reason *a, const Reason *b) {
  return a->kind == b->kind && (a->kind || strcmp(a->text, b->text) == 0);
}

void failures_count(Failures *failures, const Reason *reason, int64_t times) {
  size_t index = 0;
  while (index < failures->reason_count && !same_reason(&failures->reasons[index], reason))
    index++;

  if (index == MOST_REASONS) {
    failures->other_reasons += times;
    return;
  }
  if (index == failures->reason_count)
    failures->reasons[failures->reason_count++] = *reason;
  failures->counts[index] += times;
}

/* A quick look, which spares a native run the loop below. */
static bool may_hold_failure(const Answers *answers) {
  bool unordered = false;
  for (size_t i = 0; answers->objectives == 1 && i < answers->count; i++)
    unordered |= isunordered(answers->values[i], answers->violations[i]);
  return unordered || answers->objectives > 1;
}

size_t failures_admit(Failures *failures, const Answers *answers) {
  bool explained = answers_have_reason(*answers);
  if (!(failures->most_in_a_row || explained) || !may_hold_failure(answers)) {
    failures->in_a_row = 0;
    return answers->count;
  }

  for (size_t i = 0; i < answers->count; i++) {
    bool failed = answers_failed(*answers, i);
    if (failed && explained)
      failures_count(failures, answers->reason, 1);

    failures->in_a_row = failed && failures->most_in_a_row ? failures->in_a_row + 1 : 0;
    if (failures->in_a_row && failures->in_a_row >= failures->most_in_a_row) {
      failures->at_limit = true;
      failures->last = explained ? *answers->reason : (Reason){"NaN"};
      return i + 1;
    }
  }
  return answers->count;
}
