/* How many moves a share of the budget buys, whether that is of time, evaluations or iterations. */
#ifndef STARLING_SHOP_ANNEAL_SPEEDOMETER_H
#define STARLING_SHOP_ANNEAL_SPEEDOMETER_H

#include <math.h>

/* All zeros knows nothing yet. */
typedef struct {
  double moves, shares; /* sums in which earlier iterations fade */
  double share;         /* when this iteration began */
  double new_moves;     /* in this iteration; the owner counts them */
} Speedometer;

/* Begins an iteration. When a limit is raised the share falls, and the speed is measured afresh. */
static inline void speedometer_lap(Speedometer *meter, double share) {
  const double fading = 0.9;
  if (share < meter->share) {
    *meter = (Speedometer){0};
  } else if (meter->new_moves > 0) {
    meter->moves = fading * meter->moves + meter->new_moves;
    meter->shares = fading * meter->shares + (share - meter->share);
  }
  meter->share = share;
  meter->new_moves = 0;
}

/* From the beginning of this iteration until a share; NaN while the speed is not known. */
static inline double speedometer_moves_until(const Speedometer *meter, double share) {
  if (!(meter->moves > 0))
    return NAN;
  return fmax(0, share - meter->share) * meter->moves / fmax(meter->shares, 1e-100);
}

#endif
