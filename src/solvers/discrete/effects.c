#include "solvers/discrete/effects.h"

#include <math.h>

/* In units of an effect's first variance. */
static const double NOISE = 0.01, LEAST_VARIANCE = 0.03;

void effects_init(Effects *effects, Arena *arena, size_t count) {
  *effects = (Effects){.count = count, .on_value = arena_state(arena, count, sizeof(Effect))};
}

void effects_add_terms(Effects *effects, Arena *arena, size_t term_count) {
  effects->term_count = term_count;
  effects->on_terms = arena_state(arena, effects->count, term_count * sizeof(double));
}

double effects_predict(const Effects *effects, const Features *features, double *changes) {
  double change = 0;
  double variance = NOISE;
  for (size_t k = 0; k < features->count; k++) {
    Feature feature = features->list[k];
    Effect effect = effects->on_value[feature.index];
    change += feature.amount * effect.mean;
    variance += feature.amount * feature.amount * (1 - effect.certainty);
  }
  changes[0] = change;

  for (size_t term = 0; term < effects->term_count; term++) {
    double sum = 0;
    for (size_t k = 0; k < features->count; k++) {
      Feature feature = features->list[k];
      sum += feature.amount * effects->on_terms[feature.index * effects->term_count + term];
    }
    changes[1 + term] = sum;
  }
  return variance;
}

static void correct(double *mean, double correction) {
  if (isfinite(*mean + correction))
    *mean += correction;
}

void effects_learn(Effects *effects, const Features *features, const double *errors,
                   double variance) {
  for (size_t k = 0; k < features->count; k++) {
    Feature feature = features->list[k];
    Effect *effect = &effects->on_value[feature.index];
    double own = 1 - effect->certainty;
    double gain = own * feature.amount / variance;

    correct(&effect->mean, gain * errors[0]);
    for (size_t term = 0; term < effects->term_count; term++)
      correct(&effects->on_terms[feature.index * effects->term_count + term],
              gain * errors[1 + term]);

    double left = own * (1 - gain * feature.amount);
    effect->certainty = 1 - (left > LEAST_VARIANCE ? left : LEAST_VARIANCE);
  }
}
