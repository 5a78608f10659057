/* A model that takes a move's result for the sum of the effects of the features that it changes,
 * such as the legs of a tour. It has several outputs: a value, and perhaps each constraint's.
 *
 * It learns by a Kalman filter that keeps no covariances: an error is shared among the features in
 * proportion to how uncertain they are. None becomes certain, so the model follows a problem whose
 * effects depend on the point. */
#ifndef STARLING_SOLVERS_DISCRETE_EFFECTS_H
#define STARLING_SOLVERS_DISCRETE_EFFECTS_H

#include "core/arena.h"

typedef struct {
  size_t index;
  double amount; /* by which the move changes it */
} Feature;

typedef struct {
  size_t count;
  Feature *list;
} Features;

typedef struct {
  double mean, certainty; /* the variance is 1 - certainty, in units of the first */
} Effect;

typedef struct {
  size_t count, term_count;
  Effect *on_value;
  double *on_terms; /* a row for each feature */
} Effects;

static inline void features_add(Features *features, size_t index, double amount) {
  features->list[features->count++] = (Feature){index, amount};
}

void effects_init(Effects *effects, Arena *arena, size_t count);
void effects_add_terms(Effects *effects, Arena *arena, size_t term_count);

/* Writes the change of the value, and then of each term. Returns the variance, which has no unit.
 */
double effects_predict(const Effects *effects, const Features *features, double *changes);

/* Takes what was observed less what was predicted, and that variance. Only finite errors count. */
void effects_learn(Effects *effects, const Features *features, const double *errors,
                   double variance);

#endif
