#include "solvers/discrete/thermostat.h"

enum { SCALE_SAMPLES = 32 };

static const double FEASIBLE_SHARE = 0.3;   /* of its time that the walk should be feasible */
static const double LOWEST_IDLE_PRICE = -3; /* logarithm, while no constraint is in sight */

/* As shares of a usual rise. */
static const double FIRST_HEAT = 0.05, FULL_CLIMB = 0.3;

static const double LEAST_GAIN = 0.05;
static const double FARTHEST = 60; /* of the logarithms */

static void scale_add(Scale *scale, double size) {
  if (!(size > 0 && isfinite(size) && scale->count < SCALE_SAMPLES))
    return;
  scale->count++;
  scale->log_mean += (log(size) - scale->log_mean) / scale->count;
}

static double bounded(double logarithm) { return fmin(fmax(logarithm, -FARTHEST), FARTHEST); }

double thermostat_rise(const Thermostat *thermostat, Score from, Score to) {
  double rise = to.f == from.f ? 0 : to.f - from.f;
  return rise + penalty_change(thermostat->penalty, from.violation, to.violation);
}

void thermostat_steer_price(Thermostat *thermostat, Score from, Score to, double rate) {
  scale_add(&thermostat->value_changes, fabs(to.f - from.f));
  scale_add(&thermostat->violation_changes, fabs(to.violation - from.violation));
  bool is_in_sight = from.violation > 0 || (to.violation > 0 && !score_failed(to));
  bool may_fall =
      thermostat->violation_changes.count > 0 && thermostat->log_price > LOWEST_IDLE_PRICE;
  if (!is_in_sight && !may_fall)
    return;

  double pull = from.violation > 0 ? FEASIBLE_SHARE : FEASIBLE_SHARE - 1;
  thermostat->log_price = bounded(thermostat->log_price + rate * pull);
  thermostat->penalty.usual = exp(thermostat->violation_changes.log_mean);
  thermostat->penalty.price = exp(thermostat->log_price + thermostat->value_changes.log_mean -
                                  thermostat->violation_changes.log_mean);
}

/* A rise far below the temperature counts for little, or a few loose variables would make the walk
 * seem hot while the others are frozen. */
static double weight_of_climb(const Thermostat *thermostat, double rise) {
  double full = fmin(thermostat->temperature, FULL_CLIMB * exp(thermostat->rises.log_mean));
  return rise < full ? rise / full : 1;
}

void thermostat_steer_heat(Thermostat *thermostat, double rise, bool climbed, double expected) {
  scale_add(&thermostat->rises, rise);
  if (thermostat->rises.count == 0)
    return;

  double gain = fmax(LEAST_GAIN, 1 / sqrt(4 + thermostat->climbs));
  double climb = climbed ? weight_of_climb(thermostat, rise) : 0;
  thermostat->climbs += expected + climb;
  thermostat->log_heat = bounded(thermostat->log_heat + gain * (fmin(expected, 1) - climb));
  thermostat->temperature = FIRST_HEAT * exp(thermostat->log_heat + thermostat->rises.log_mean);
}
