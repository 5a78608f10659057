#include "solvers/shared/noise_control.h"

enum { TWINS_EVERY = 12 };
enum { TWINS_WITHIN = 16 }; /* places of each other, in an asynchronous generation */
enum { WINDOW = 6 };        /* samples per variable */
enum { GENERATIONS = 15 };  /* a population is at most this small a part of the samples so far */

/* Paces: the least that is progress, the first, the least that needs no twins, and the most. */
static const double STALLED = 0.6, FIRST_PACE = 0.62, STEADY = 0.65, BRISK = 0.72;

/* Shares of noise above which the population grows, and the steps do. */
static const double CALM = 0.1, LOUD = 0.25;

static const double GROWTH = 0.6, NOISE_FADING = 0.75, AVERAGE_FADING = 0.9;
static const double WIDEST = 0.15; /* as a share of the box */
static const double ROOM = 0.7;
static const double LEAST_FEASIBLE = 0.54; /* as a share of the samples */

void noise_control_init(NoiseControl *control, Arena *arena, size_t dim, size_t most_samples) {
  control->average = arena_state(arena, dim, sizeof(double));
  control->ranks = arena_alloc(arena, most_samples, sizeof(size_t));
  arena_keep(arena, &control->state, sizeof control->state);
}

void noise_control_reset(NoiseControl *control, const Gaussian *gaussian) {
  control->state = (NoiseState){.pairs = 1,
                                .population = (double)gaussian->lambda,
                                .pace = FIRST_PACE,
                                .last_median = SCORE_FAILED,
                                .highest_median = INFINITY};
}

/* Twins would only slow a search that is doing well. */
bool noise_control_repeats(const NoiseControl *control, size_t k) {
  return k % TWINS_EVERY == 1 && control->state.pace < STEADY;
}

/* The share of the ranks' variance that is noise, from 0 to 1. */
static double measure_noise(NoiseControl *control, Generation generation) {
  NoiseState *state = &control->state;
  Points x = generation.x;
  for (size_t rank = 0; rank < x.count; rank++)
    control->ranks[generation.ranking[rank]] = rank;

  /* Twins without noise rank next to each other, and any two samples differ by this much. */
  double at_random = (double)x.count * ((double)x.count + 1) / 6 - 1;
  state->disorder *= NOISE_FADING;
  state->pairs *= NOISE_FADING;
  for (size_t k = 1; k < x.count; k++) {
    for (size_t back = 1; back <= k && back <= TWINS_WITHIN; back++) {
      if (memcmp(points_row(x, k), points_row(x, k - back), x.dim * sizeof(double)) != 0)
        continue;

      double gap = (double)control->ranks[k] - (double)control->ranks[k - back];
      state->disorder += (gap * gap - 1) / at_random;
      state->pairs++;
      break;
    }
  }
  return fmin(fmax(state->disorder / state->pairs, 0), 1);
}

static Score ranked(Generation generation, size_t rank) {
  return generation.scores[generation.ranking[rank]];
}

void noise_control_lean_inwards(Generation generation, double tolerance, Random *random) {
  size_t feasible = 0;
  while (feasible < generation.x.count && ranked(generation, feasible).violation <= tolerance)
    feasible++;

  if ((double)feasible < LEAST_FEASIBLE * (double)generation.x.count)
    random_shuffle(random, generation.ranking, feasible);
}

static Score median_of(Generation generation) {
  Score below = ranked(generation, (generation.x.count - 1) / 2);
  Score above = ranked(generation, generation.x.count / 2);
  return (Score){below.f / 2 + above.f / 2, below.violation / 2 + above.violation / 2};
}

/* Steps may be lengthened until the values are a few of their own ranges above the best so far. */
static void end_window(NoiseState *state, double dim) {
  NoiseWindow window = state->window;
  Score median = {window.medians.f / window.samples, window.medians.violation / window.samples};
  if (!score_failed(state->last_median))
    state->pace = (state->pace + fmin(window.below_last / window.samples, BRISK)) / 2;

  double room = ROOM * sqrt(dim) * window.ranges / window.samples;
  state->highest_median = fmin(state->highest_median, median.f + room);
  state->last_median = median;
  state->window = (NoiseWindow){0};
}

static void watch_progress(NoiseState *state, Generation generation) {
  NoiseWindow *window = &state->window;
  size_t count = generation.x.count;
  Score median = median_of(generation);
  double range = fabs(ranked(generation, count * 3 / 4).f - ranked(generation, count / 4).f);
  if (!isfinite(median.f + range))
    return;

  window->samples += (double)count;
  window->medians.f += (double)count * median.f;
  window->medians.violation += (double)count * median.violation;
  window->ranges += (double)count * range;
  for (size_t k = 0; k < count; k++)
    window->below_last += score_better(generation.scores[k], state->last_median, 0);

  double dim = (double)generation.x.dim;
  if (window->samples >= WINDOW * (dim + 2))
    end_window(state, dim);
}

static void average_means(NoiseControl *control, const Gaussian *gaussian, double noise) {
  NoiseState *state = &control->state;
  double weight = (double)gaussian->lambda;
  state->average_weight = AVERAGE_FADING * fmin(noise / LOUD, 1) * state->average_weight + weight;
  for (size_t d = 0; d < gaussian->dim; d++)
    control->average[d] +=
        (gaussian->mean[d] - control->average[d]) * weight / state->average_weight;
}

/* Noise alone can also drive the steps up, until the folds of the box hide every slope. */
static void adapt_steps(const NoiseState *state, Gaussian *gaussian, Score median, double noise) {
  if (noise <= LOUD)
    return;

  double squares = 0;
  for (size_t d = 0; d < gaussian->dim; d++)
    squares += pow(gaussian_spread(gaussian, d), 2) / (double)gaussian->dim;

  double factor = median.f < state->highest_median ? exp(noise - LOUD) : 1;
  gaussian->rates.sigma *= fmin(factor, WIDEST / sqrt(squares));
}

void noise_control_adapt(NoiseControl *control, Gaussian *gaussian, Generation generation,
                         size_t least, size_t most) {
  NoiseState *state = &control->state;
  double measured = measure_noise(control, generation);
  watch_progress(state, generation);

  double noise = state->pace < STALLED ? measured : 0;
  average_means(control, gaussian, noise);
  adapt_steps(state, gaussian, median_of(generation), noise);

  state->samples += (double)gaussian->lambda;
  double wanted =
      fmin(state->population * exp(GROWTH * (noise - CALM)), state->samples / GENERATIONS);
  state->population = fmin(fmax(wanted, (double)least), (double)most);
  gaussian_resize(gaussian, (size_t)state->population / least * least);
}
