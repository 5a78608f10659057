/* The closing of a noisy run. The best sample is mostly a lucky one, so a few candidates race by
 * successive halving. The winner is then evaluated afresh, which keeps luck out of its mean. */
#ifndef STARLING_CORE_REPEATS_H
#define STARLING_CORE_REPEATS_H

#include "core/closing.h"

typedef struct {
  const double *x;
  Score mean;
  double standard_error; /* NaN after a single repeat */
  int64_t repeats;       /* 0 if there is no estimate */
  Terms terms;           /* their means */
} Estimate;

extern const ClosingClass repeats_closing;

/* It is complete once the closing is done, and there is none before its last round. */
Estimate repeats_estimate(const void *closing);

#endif
