/* The stage that counts failed evaluations by their reason, and limits those in a row. */
#ifndef STARLING_EVALUATION_FAILURES_H
#define STARLING_EVALUATION_FAILURES_H

#include "core/answers.h"

#include <stdint.h>

enum { MOST_REASONS = 10 };

typedef struct {
  int64_t most_in_a_row; /* 0 for no limit */
  int64_t in_a_row;      /* counted only under a limit */
  bool at_limit;
  Reason last; /* of the failure that reached the limit */
  Reason reasons[MOST_REASONS];
  int64_t counts[MOST_REASONS];
  size_t reason_count;
  int64_t other_reasons; /* failures whose reason found no room */
} Failures;

void failures_count(Failures *failures, const Reason *reason, int64_t times);

/* Takes in answers until the limit is reached, and returns how many it took. */
size_t failures_admit(Failures *failures, const Answers *answers);

#endif
