/* An objective computed in C. Implementations embed this as their first member. */
#ifndef STARLING_CORE_OBJECTIVE_H
#define STARLING_CORE_OBJECTIVE_H

#include "core/points.h"
#include "core/random.h"

/* Where a batch stands in its run. Noise depends on nothing else, so a run splits anywhere. */
typedef struct {
  uint64_t seed;
  uint64_t first; /* how many evaluations came before the batch */
} Noise;

static inline uint64_t noise_bits(Noise noise, size_t index) {
  /* The complement keeps noise apart from the stream that seeds the solver. */
  return random_at(~noise.seed, noise.first + index);
}

typedef struct Objective Objective;
struct Objective {
  /* Writes each point's values, one per objective. It uses scratch memory: one caller at a time. */
  void (*evaluate)(Objective *objective, Points points, Noise noise, double *values);
};

#endif
