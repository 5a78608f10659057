#include "core/random.h"

#include <math.h>

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

uint64_t random_at(uint64_t seed, uint64_t position) {
  return mix(mix(seed) + (position + 1) * 0x9e3779b97f4a7c15U);
}

void random_seed(Random *random, uint64_t seed) {
  uint64_t position = 0;
  for (size_t word = 0; word < 4; word++) {
    random->scalar[word] = random_at(seed, position++);
    for (size_t lane = 0; lane < SIMD_WIDTH; lane++)
      random->lanes[word][lane] = random_at(seed, position++);
  }
}

double random_between(Random *random, double low, double high) {
  double share = random_uniform(random);
  double value = low * (1 - share) + high * share;
  return value < low ? low : value > high ? high : value;
}

double random_normal(Random *random) {
  double radius = sqrt(-2 * log(1 - random_uniform(random)));
  return radius * cos(2 * M_PI * random_uniform(random));
}

void random_distinct(Random *random, size_t count, size_t *indices, size_t given, size_t wanted) {
  while (given < wanted) {
    size_t drawn = random_below(random, count);
    bool fresh = true;
    for (size_t k = 0; k < given; k++)
      fresh &= indices[k] != drawn;
    indices[given] = drawn;
    given += fresh;
  }
}

size_t random_weighted(Random *random, const double *weights, size_t count) {
  double left = 0;
  size_t drawn = 0;
  for (size_t i = 0; i < count; i++)
    left += weights[i];
  left *= random_uniform(random);
  for (size_t i = 0; i < count && left >= 0; i++) {
    drawn = weights[i] > 0 ? i : drawn;
    left -= weights[i];
  }
  return drawn;
}

void random_weighted_many(Random *random, double *weights, size_t count, size_t *drawn,
                          size_t draws) {
  for (size_t i = 1; i < count; i++)
    weights[i] += weights[i - 1];
  double total = count ? weights[count - 1] : 0;
  for (size_t k = 0; k < draws; k++) {
    double place = total * random_uniform(random);
    size_t first = 0;
    for (size_t left = count; left > 1; left -= left / 2)
      first += weights[first + left / 2 - 1] <= place ? left / 2 : 0;
    drawn[k] = first;
  }
}

void random_shuffle(Random *random, size_t *items, size_t count) {
  for (; count > 1; count--) {
    size_t other = random_below(random, count), item = items[other];
    items[other] = items[count - 1];
    items[count - 1] = item;
  }
}
