/* CMA-ES under noise. Some samples are drawn twice, and how far apart the twins rank shows how much
 * of a generation's order is noise. Where that is much and progress has stalled, the population
 * grows and the steps stay long enough to see past it. The means then jitter about the optimum, and
 * their average is nearer to it than any one of them. */
#ifndef STARLING_SOLVERS_SHARED_NOISE_CONTROL_H
#define STARLING_SOLVERS_SHARED_NOISE_CONTROL_H

#include "core/score.h"
#include "solvers/shared/gaussian.h"

/* Sums over the samples of some generations. */
typedef struct {
  double samples;
  double below_last; /* those better than the last window's median */
  Score medians;
  double ranges; /* between the quartiles */
} NoiseWindow;

typedef struct {
  double disorder, pairs; /* fading sums over the twins */
  double average_weight;
  double samples;    /* of the whole descent */
  double population; /* before rounding */
  NoiseWindow window;
  Score last_median;
  double pace; /* a fading mean of the share below the last median; a half is a standstill */
  double highest_median; /* up to which the steps may be lengthened */
} NoiseState;

typedef struct {
  NoiseState state;
  double *average;
  size_t *ranks; /* scratch */
} NoiseControl;

typedef struct {
  Points x;
  const Score *scores;
  size_t *ranking; /* best first */
} Generation;

void noise_control_init(NoiseControl *control, Arena *arena, size_t dim, size_t most_samples);

/* At the start of a descent. */
void noise_control_reset(NoiseControl *control, const Gaussian *gaussian);

/* Whether a generation's k-th sample repeats the one before it. */
bool noise_control_repeats(const NoiseControl *control, size_t k);

/* Before the distribution's update. Ranking by f draws the mean beyond a constraint, to where only
 * lucky samples meet it. So while too few are feasible, those are put in a random order. */
void noise_control_lean_inwards(Generation generation, double tolerance, Random *random);

/* After the distribution's update. The population stays from `least` to `most`, and is a multiple
 * of `least`. */
void noise_control_adapt(NoiseControl *control, Gaussian *gaussian, Generation generation,
                         size_t least, size_t most);

#endif
