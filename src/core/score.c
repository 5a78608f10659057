#include "core/score.h"

#include <string.h>

enum { LONGEST_INSERTION_SORT = 48 };

static double measure(Score score, bool by_violation, double tolerance) {
  if (by_violation)
    return score.violation;
  return score.violation <= tolerance ? score.f : INFINITY;
}

static bool variance_of(const Score *scores, size_t count, bool by_violation, double tolerance,
                        double *variance) {
  double sum = 0, squares = 0;
  size_t finite = 0;
  for (size_t i = 0; i < count; i++) {
    double value = measure(scores[i], by_violation, tolerance);
    if (isfinite(value)) {
      sum += value;
      finite++;
    }
  }
  if (finite == 0)
    return false;
  double mean = sum / (double)finite;
  for (size_t i = 0; i < count; i++) {
    double value = measure(scores[i], by_violation, tolerance);
    if (isfinite(value))
      squares += (value - mean) * (value - mean);
  }
  *variance = squares / (double)finite;
  return true;
}

double score_variance(const Score *scores, size_t count, double tolerance) {
  double variance = 0;
  if (!variance_of(scores, count, false, tolerance, &variance))
    variance_of(scores, count, true, tolerance, &variance);
  return variance;
}

static void insertion_sort(size_t *order, size_t count, const Score *scores, double tolerance) {
  for (size_t i = 1; i < count; i++) {
    size_t moving = order[i], at = i;
    for (; at > 0 && score_better(scores[moving], scores[order[at - 1]], tolerance); at--)
      order[at] = order[at - 1];
    order[at] = moving;
  }
}

void score_sort(size_t *order, size_t *scratch, size_t count, const Score *scores,
                double tolerance) {
  if (count <= LONGEST_INSERTION_SORT) {
    insertion_sort(order, count, scores, tolerance);
    return;
  }
  size_t half = count / 2;
  score_sort(order, scratch, half, scores, tolerance);
  score_sort(order + half, scratch, count - half, scores, tolerance);
  memcpy(scratch, order, half * sizeof *order);
  for (size_t left = 0, right = half, out = 0; left < half; out++) {
    bool take_right =
        right < count && score_better(scores[order[right]], scores[scratch[left]], tolerance);
    order[out] = take_right ? order[right++] : scratch[left++];
  }
}

void score_rank(size_t *order, size_t *scratch, size_t count, const Score *scores,
                double tolerance) {
  for (size_t i = 0; i < count; i++)
    order[i] = i;
  score_sort(order, scratch, count, scores, tolerance);
}

size_t score_best(const Score *scores, size_t count, double tolerance) {
  size_t best = 0;
  Score least = count ? scores[0] : SCORE_FAILED;
  for (size_t i = 1; i < count; i++)
    if (score_better(scores[i], least, tolerance))
      least = scores[best = i];
  return best;
}
