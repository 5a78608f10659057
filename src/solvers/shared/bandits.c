#include "solvers/shared/bandits.h"

static const double RANK_DEVIATION = 0.29; /* of a uniform rank */
static const double FAVOURED_RANK = -0.25, FAVOURED_COUNT = 4;

static size_t arms_of(const Domain *domain, size_t d) {
  bool is_unordered = domain->roles[d] == ROLE_BINARY || domain->roles[d] == ROLE_CHOICE;
  return is_unordered && !domain->logarithmic[d] ? domain_count(domain, d) : 0;
}

void bandits_init(Bandits *bandits, Arena *arena, const Domain *domain) {
  bandits->domain = domain;
  for (size_t d = 0; d < domain->dim; d++)
    bandits->arm_count += arms_of(domain, d);

  bandits->arms = arena_state(arena, bandits->arm_count, sizeof(Arm));
  arena_keep(arena, &bandits->samples, sizeof bandits->samples);
}

/* Without `random`, each arm is judged one standard error worse than its mean. */
static void choose(const Bandits *bandits, Random *random, double *x) {
  const Domain *domain = bandits->domain;
  const Arm *arm = bandits->arms;
  for (size_t d = 0; bandits->arm_count && d < domain->dim; d++) {
    double least = INFINITY;
    for (size_t value = 0; value < arms_of(domain, d); value++, arm++) {
      double count = arm->count + 0.5;
      double errors = random ? random_normal(random) : 1;
      double rank = arm->ranks / count + errors * RANK_DEVIATION / sqrt(count);
      if (rank < least) {
        least = rank;
        x[d] = domain->floor[d] + 0.5 + (double)value;
      }
    }
  }
}

void bandits_draw(const Bandits *bandits, Random *random, double *x) { choose(bandits, random, x); }
void bandits_recommend(const Bandits *bandits, double *x) { choose(bandits, NULL, x); }

static void credit(Bandits *bandits, const double *x, double rank, double count) {
  const Domain *domain = bandits->domain;
  Arm *arms = bandits->arms;
  for (size_t d = 0; d < domain->dim; d++) {
    size_t values = arms_of(domain, d);
    if (values == 0)
      continue;

    Arm *arm = &arms[(size_t)fmin(fmax(x[d] - domain->floor[d], 0), (double)values - 1)];
    arm->ranks += rank * count;
    arm->count += count;
    arms += values;
  }
}

void bandits_learn(Bandits *bandits, Points x, const size_t *ranking) {
  double count = (double)x.count;
  double kept = (bandits->samples + 1) / (bandits->samples + 1 + count);
  bandits->samples += count;
  for (size_t k = 0; k < bandits->arm_count; k++)
    bandits->arms[k] = (Arm){kept * bandits->arms[k].ranks, kept * bandits->arms[k].count};

  for (size_t rank = 0; bandits->arm_count && rank < x.count; rank++)
    credit(bandits, points_row(x, ranking[rank]), ((double)rank + 0.5) / count - 0.5, 1);
}

void bandits_favour(Bandits *bandits, const double *x) {
  credit(bandits, x, FAVOURED_RANK, FAVOURED_COUNT);
  bandits->samples += FAVOURED_COUNT * (double)bandits->arm_count;
}
