/* The value of a point, and the one order that every solver uses. Solvers always minimise. */
#ifndef STARLING_CORE_SCORE_H
#define STARLING_CORE_SCORE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Neither member is ever NaN: a failed evaluation is SCORE_FAILED, which ranks last. */
typedef struct {
  double f, violation;
} Score;

#define SCORE_FAILED ((Score){INFINITY, INFINITY})

static inline bool score_failed(Score score) { return score.violation == INFINITY; }

/* Violation first, where up to `tolerance` of it counts as none; then f. */
static inline bool score_better(Score a, Score b, double tolerance) {
  bool level = a.violation == b.violation || (a.violation <= tolerance && b.violation <= tolerance);
  return level ? a.f < b.f : a.violation < b.violation;
}

/* How far the value fell: in f between feasible points, else in violation. Always finite. */
static inline double score_gain(Score before, Score after, double tolerance) {
  bool feasible = before.violation <= tolerance && after.violation <= tolerance;
  double gain = feasible ? before.f - after.f : before.violation - after.violation;
  return isfinite(gain) ? gain : 0;
}

/* The variance of the finite f of the feasible scores; with none, of the finite violations. */
double score_variance(const Score *scores, size_t count, double tolerance);

/* Sorts indices into `scores`, best first, stably. Quickest when they are nearly in order. */
void score_sort(size_t *order, size_t *scratch, size_t count, const Score *scores,
                double tolerance);

/* As score_sort, for an order that was sorted when the scores were `known`, which it updates. Only
 * those that have changed are sorted and put back. `scratch` has room for twice `count`. */
void score_resort(size_t *order, size_t *scratch, size_t count, const Score *scores, Score *known,
                  double tolerance);

/* As score_sort, from the order 0, 1, 2 and so on. */
void score_rank(size_t *order, size_t *scratch, size_t count, const Score *scores,
                double tolerance);

/* The index of the first of the best. */
size_t score_best(const Score *scores, size_t count, double tolerance);

#endif
