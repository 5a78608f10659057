#include "solvers/gradient/bracket.h"

#include <math.h>
#include <stdbool.h>

/* Factors on a length. */
static const double LEAST_CUT = 0.5, DEEPEST_CUT = 0.05, BLIND_CUT = 0.2, CUT_TO_KINK = 0.005;
static const double BLIND_GROWTH = 5, MOST_GROWTH = 100, FAR = 4;

static const Sample ORIGIN = {0, 0}, UNTRIED = {INFINITY, INFINITY};

/* The change is best.change + slope t + bend t^2, at t beyond the best length. */
typedef struct {
  double slope, bend;
} Parabola;

Bracket bracket_open(double slope) { return (Bracket){slope, ORIGIN, ORIGIN, UNTRIED, UNTRIED}; }

static void take_lead(Bracket *bracket, Sample sample) {
  if (sample.length > bracket->best.length)
    bracket->shorter = bracket->best;
  else if (sample.length < bracket->best.length)
    bracket->longer = bracket->best;

  if (bracket->longer.length <= sample.length)
    bracket->longer = UNTRIED;
  if (bracket->shorter.length >= sample.length)
    bracket->shorter = ORIGIN;
  bracket->best = sample;
}

void bracket_add(Bracket *bracket, Sample sample) {
  if (sample.change < bracket->best.change) {
    take_lead(bracket, sample);
  } else if (sample.length > bracket->best.length && sample.length <= bracket->longer.length) {
    bracket->former = bracket->longer;
    bracket->longer = sample;
  } else if (sample.length < bracket->best.length && sample.length >= bracket->shorter.length) {
    bracket->shorter = sample;
  }
}

static double chord(Sample a, Sample b) { return (b.change - a.change) / (b.length - a.length); }

static double bend_towards(const Bracket *bracket, Sample sample) {
  return (chord(ORIGIN, sample) - bracket->slope) / sample.length;
}

/* A distant sample says less than the slope does. */
static Parabola parabola_of(const Bracket *bracket) {
  Sample shorter = bracket->shorter;
  Sample best = bracket->best;
  Sample longer = bracket->longer;
  bool is_enclosed = isfinite(longer.change) && longer.length < FAR * best.length;
  if (!is_enclosed && shorter.length == 0) {
    double bend = bend_towards(bracket, best);
    return (Parabola){bracket->slope + 2 * bend * best.length, bend};
  }

  Sample third = is_enclosed ? longer : ORIGIN;
  double bend = (chord(best, third) - chord(shorter, best)) / (third.length - shorter.length);
  return (Parabola){chord(shorter, best) + bend * (best.length - shorter.length), bend};
}

/* Failures that rise in a straight line point to a kink, or to a slope that is wrong. */
static double cut_of(const Bracket *bracket) {
  Sample failed = bracket->longer;
  if (!isfinite(failed.change))
    return BLIND_CUT;

  double rise = chord(failed, bracket->former);
  double mean_rise = chord(ORIGIN, failed);
  if (rise > 0.9 * mean_rise && rise < 1.5 * mean_rise)
    return fmax((rise - mean_rise) / (rise - bracket->slope), CUT_TO_KINK);
  return fmax(-bracket->slope / (2 * (mean_rise - bracket->slope)), DEEPEST_CUT);
}

static Sample retreat(const Bracket *bracket) {
  double length = fmin(cut_of(bracket), LEAST_CUT) * bracket->longer.length;
  return (Sample){length, bracket->slope * length};
}

Sample bracket_next(const Bracket *bracket) {
  Sample best = bracket->best;
  if (best.length == 0)
    return retreat(bracket);

  Parabola parabola = parabola_of(bracket);
  double beyond =
      parabola.bend > 0 ? -parabola.slope / (2 * parabola.bend) : (BLIND_GROWTH - 1) * best.length;
  beyond =
      fmin(beyond, fmin(MOST_GROWTH * best.length, (bracket->longer.length - best.length) / 2));
  beyond = fmax(beyond, 0.9 * (bracket->shorter.length - best.length));
  return (Sample){best.length + beyond,
                  best.change + (parabola.slope + parabola.bend * beyond) * beyond};
}
