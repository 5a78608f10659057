#include "core/shifted.h"

#include <math.h>

/* Loops over a fixed number of floats are vectorised on every target. */
enum { BLOCK = 16 };

/* The power s is 4 up to this many objectives, and else 6. One that is far below the front's
 * dimension would drive the points to its rim. */
enum { MOST_FOR_LOW_POWER = 6 };

/* An objective's unit is the range of the bulk of the points, which is all but this share. With its
 * whole range, one far-off point would make the differences among the rest vanish. */
static const double BEYOND_BULK = 0.02;

/* Scaled values count from 1, since tiny ones would be slow. The limits keep floats finite. */
static const double ORIGIN = 1, FARTHEST = 1e15;
static const float LEAST_LOSS = 1e-20F;

/* A stray is more than so many units beyond the bulk, and gains less than so much for each. */
static const double STRAY_EXCESS = 0.5, STRAY_GAIN = 0.05;

/* The sign of the gaps to another point that count as losses. */
typedef enum { TO_POINT = -1, FROM_POINT = 1 } Way;

void shifted_init(Shifted *shifted, Arena *arena, size_t capacity, size_t objectives) {
  size_t stride = (capacity + BLOCK - 1) / BLOCK * BLOCK;
  *shifted = (Shifted){.objectives = objectives, .stride = stride};
  shifted->columns = arena_alloc(arena, stride, objectives * sizeof(float));
  shifted->present = arena_alloc(arena, stride, sizeof(float));
  shifted->outward = arena_alloc(arena, stride, sizeof(float));
  shifted->inward = arena_alloc(arena, stride, sizeof(float));
  shifted->values = arena_alloc(arena, capacity, sizeof(double));
  shifted->largest = arena_alloc(arena, capacity, sizeof(double));
}

static float *column(const Shifted *shifted, size_t objective) {
  return shifted->columns + objective * shifted->stride;
}

/* Keeps the `wanted` largest finite values in falling order, and returns how many there are. */
static size_t find_largest(const Shifted *shifted, size_t wanted) {
  double *largest = shifted->largest;
  size_t found = 0;
  for (size_t i = 0; i < shifted->count; i++) {
    double value = shifted->values[i];
    if (!isfinite(value) || (found == wanted && value <= largest[found - 1]))
      continue;

    found += found < wanted;
    size_t place = found - 1;
    for (; place > 0 && largest[place - 1] < value; place--)
      largest[place] = largest[place - 1];
    largest[place] = value;
  }
  return found;
}

void shifted_set_objective(Shifted *shifted, size_t objective, size_t count) {
  const double *values = shifted->values;
  shifted->count = count;

  double low = INFINITY;
  for (size_t i = 0; i < count; i++)
    low = isfinite(values[i]) && values[i] < low ? values[i] : low;

  /* Where the whole bulk has the least value, the next one above it sets the scale. */
  size_t rank = find_largest(shifted, 1 + (size_t)(BEYOND_BULK * (double)count));
  while (rank > 0 && shifted->largest[rank - 1] == low)
    rank--;
  double half_width = rank > 0 ? shifted->largest[rank - 1] / 2 - low / 2 : 1;

  for (size_t i = 0; i < count; i++) {
    double scaled = (values[i] / 2 - low / 2) / half_width;
    double limited = scaled < FARTHEST ? fmax(scaled, -1) : FARTHEST;
    column(shifted, objective)[i] = (float)(ORIGIN + limited);
  }
}

static void add_losses(float *restrict losses, const float *restrict values, float own, Way way) {
  for (size_t i = 0; i < BLOCK; i++) {
    float gap = values[i] - own;
    float twice_loss = fabsf(gap) + (float)way * gap;
    losses[i] += twice_loss * twice_loss;
  }
}

/* Sets 1 / (2 d)^2 for the distances between a point and the others that are present. */
static void measure_nearness(Shifted *shifted, size_t point, Way way, float *restrict nearness) {
  for (size_t first = 0; first < shifted->count; first += BLOCK) {
    float losses[BLOCK];
    for (size_t i = 0; i < BLOCK; i++)
      losses[i] = LEAST_LOSS;
    for (size_t k = 0; k < shifted->objectives; k++)
      add_losses(losses, column(shifted, k) + first, column(shifted, k)[point], way);
    for (size_t i = 0; i < BLOCK; i++)
      nearness[first + i] = shifted->present[first + i] / losses[i];
  }
  nearness[point] = 0;
}

static double pair_energy(const Shifted *shifted, float nearness) {
  double square = (double)nearness * nearness;
  return shifted->objectives <= MOST_FOR_LOW_POWER ? square : square * nearness;
}

static double measure_energy(Shifted *shifted, size_t point) {
  measure_nearness(shifted, point, FROM_POINT, shifted->outward);
  double energy = 0;
  for (size_t other = 0; other < shifted->count; other++)
    energy += pair_energy(shifted, shifted->outward[other]);
  return energy;
}

static void gather(Shifted *shifted) {
  for (size_t i = 0; i < shifted->stride; i++)
    shifted->present[i] = i < shifted->count ? 1 : 0;
}

/* Where most of an energy goes, what subtraction leaves of it could be rounding. */
static void withdraw(Shifted *shifted, size_t point, double *energies) {
  shifted->present[point] = 0;
  energies[point] = -INFINITY;
  measure_nearness(shifted, point, TO_POINT, shifted->inward);

  for (size_t other = 0; other < shifted->count; other++) {
    double lost = pair_energy(shifted, shifted->inward[other]);
    energies[other] -= lost;
    if (lost > 0 && lost > 16 * energies[other])
      energies[other] = measure_energy(shifted, other);
  }
}

void shifted_thin(Shifted *shifted, size_t keep, bool *gone, double *room) {
  double *energies = room;
  gather(shifted);
  for (size_t i = 0; i < shifted->count; i++)
    energies[i] = measure_energy(shifted, i);

  for (size_t left = shifted->count; left > keep; left--) {
    size_t highest = 0;
    for (size_t i = 1; i < shifted->count; i++)
      highest = energies[i] > energies[highest] ? i : highest;
    gone[highest] = true;
    withdraw(shifted, highest, energies);
  }

  for (size_t i = 0; i < shifted->count; i++)
    room[i] = 1 / energies[i];
}

static bool is_stray(Shifted *shifted, size_t point) {
  double farthest = 0;
  for (size_t k = 0; k < shifted->objectives; k++)
    farthest = fmax(farthest, column(shifted, k)[point]);
  double excess = farthest - ORIGIN - 1;
  if (excess <= STRAY_EXCESS)
    return false;

  double nearest = 0;
  measure_nearness(shifted, point, FROM_POINT, shifted->outward);
  for (size_t other = 0; other < shifted->count; other++)
    nearest = fmax(nearest, shifted->outward[other]);
  double gain = 0.5 / sqrt(nearest);
  return gain < STRAY_GAIN * excess;
}

void shifted_drop_strays(Shifted *shifted, size_t keep, bool *gone) {
  gather(shifted);
  size_t left = shifted->count;
  for (size_t i = 0; i < shifted->count && left > keep; i++) {
    if (is_stray(shifted, i)) {
      gone[i] = true;
      shifted->present[i] = 0;
      left--;
    }
  }
}
