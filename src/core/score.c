#include "core/score.h"

#include <stdint.h>
#include <string.h>

enum { LONGEST_INSERTION_SORT = 24 };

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

/* In one pass, if all are feasible and finite; else not finite. Sums are taken about one of the
 * values, so little cancels, and in pairs, which the processor adds at once. */
static double plain_variance(const Score *scores, size_t count) {
  double sums[2] = {0}, squares[2] = {0}, violations[2] = {0}, origin = scores[count - 1].f;
  for (size_t i = 0; i + 1 < count; i += 2) {
    for (size_t k = 0; k < 2; k++) {
      double offset = scores[i + k].f - origin;
      sums[k] += offset;
      squares[k] += offset * offset;
      violations[k] += scores[i + k].violation;
    }
  }
  double mean = (sums[0] + sums[1]) / (double)count;
  bool feasible = violations[0] + violations[1] + scores[count - 1].violation == 0;
  return feasible ? (squares[0] + squares[1]) / (double)count - mean * mean : NAN;
}

double score_variance(const Score *scores, size_t count, double tolerance) {
  double variance = count ? plain_variance(scores, count) : 0;
  if (isfinite(variance) && variance >= 0)
    return variance;
  variance = 0;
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
  if (!score_better(scores[order[half]], scores[order[half - 1]], tolerance))
    return;
  memcpy(scratch, order, half * sizeof *order);
  for (size_t left = 0, right = half, out = 0; left < half; out++) {
    bool take_right =
        right < count && score_better(scores[order[right]], scores[scratch[left]], tolerance);
    order[out] = take_right ? order[right++] : scratch[left++];
  }
}

/* How many of the sorted come before the score: the better ones, and perhaps its equals. */
static size_t place_among(const size_t *sorted, size_t count, const Score *scores, Score score,
                          bool after_equals, double tolerance) {
  size_t first = 0;
  while (count) {
    size_t half = count / 2;
    Score other = scores[sorted[first + half]];
    bool before = after_equals ? !score_better(score, other, tolerance)
                               : score_better(other, score, tolerance);
    first += before ? count - half : 0;
    count = half;
  }
  return first;
}

static bool same_bits(const Score *a, const Score *b) {
  uint64_t first[2], second[2];
  memcpy(first, a, sizeof first);
  memcpy(second, b, sizeof second);
  return ((first[0] ^ second[0]) | (first[1] ^ second[1])) == 0;
}

void score_resort(size_t *order, size_t *scratch, size_t count, const Score *scores, Score *known,
                  double tolerance) {
  size_t *changed = scratch + count, kept = 0;
  if (memcmp((const char *)scores, (const char *)known, count * sizeof *scores) == 0)
    return;
  for (size_t rank = 0; rank < count; rank++) {
    size_t index = order[rank];
    scratch[kept] = changed[rank - kept] = index;
    kept += same_bits(&scores[index], &known[index]);
  }
  size_t moved = count - kept;
  memcpy(order, scratch, kept * sizeof *order);
  score_sort(changed, scratch, moved, scores, tolerance);
  while (moved--) {
    size_t index = changed[moved];
    bool rose = score_better(scores[index], known[index], tolerance);
    size_t place = place_among(order, kept, scores, scores[index], rose, tolerance);
    memmove(order + place + moved + 1, order + place, (kept - place) * sizeof *order);
    order[place + moved] = index;
    known[index] = scores[index];
    kept = place;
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
