/* An annealer's temperature, and the price that it puts on violation. Neither has a scale to begin
 * with, so both are steered: the one by how often the walk goes uphill, and the other by how often
 * it is feasible. */
#ifndef STARLING_SOLVERS_DISCRETE_THERMOSTAT_H
#define STARLING_SOLVERS_DISCRETE_THERMOSTAT_H

#include "core/score.h"

/* The geometric mean of the first few sizes. */
typedef struct {
  double log_mean, count;
} Scale;

/* The cost of a violation v is price * v * (1 + PENALTY_BEND * v / usual). Without the bend, an
 * objective that gains ever faster beyond a constraint would draw the walk far away. */
typedef struct {
  double price;
  double usual; /* change of violation by a move */
} Penalty;

static const double PENALTY_BEND = 0.2;

static inline double penalty_change(Penalty penalty, double before, double after) {
  if (before == after)
    return 0;
  return penalty.price * (after - before) * (1 + PENALTY_BEND * (before + after) / penalty.usual);
}

/* Plain data, which starts as all zeros. */
typedef struct {
  Scale rises, value_changes, violation_changes;
  double log_heat, log_price; /* relative to those scales */
  double climbs;              /* expected and made, so far */
  double temperature;
  Penalty penalty;
} Thermostat;

/* The change of f plus that of the penalty. It may be infinite or NaN. */
double thermostat_rise(const Thermostat *thermostat, Score from, Score to);

/* Call this with each trial, before its rise is asked for. */
void thermostat_steer_price(Thermostat *thermostat, Score from, Score to, double rate);

/* After a discrete trial: `expected` is how many uphill moves its candidates should have given. */
void thermostat_steer_heat(Thermostat *thermostat, double rise, bool climbed, double expected);

#endif
