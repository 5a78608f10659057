/* Dominance and crowding among vectors of objectives, all minimised. */
#ifndef STARLING_CORE_PARETO_H
#define STARLING_CORE_PARETO_H

#include "core/arena.h"
#include "core/score.h"
#include "core/shifted.h"

enum { MOST_OBJECTIVES = 32 };

typedef enum { PARETO_EQUAL, PARETO_DOMINATES, PARETO_DOMINATED, PARETO_APART } Dominance;

static inline Dominance pareto_compare(const double *a, const double *b, size_t objectives) {
  if (objectives == 2) /* by far the commonest, and worth being free of the loop */
    return (Dominance)(((a[0] < b[0]) | (a[1] < b[1])) + 2 * ((a[0] > b[0]) | (a[1] > b[1])));
  unsigned relation = PARETO_EQUAL;
  for (size_t k = 0; k < objectives; k++)
    relation |= (a[k] < b[k] ? PARETO_DOMINATES : 0U) | (a[k] > b[k] ? PARETO_DOMINATED : 0U);
  return (Dominance)relation;
}

/* Vectors, each with its score, of which only the violation counts here. */
typedef struct {
  double *vectors;
  Score *scores;
  size_t objectives;
} Outcomes;

static inline double *outcomes_vector(Outcomes outcomes, size_t index) {
  return outcomes.vectors + index * outcomes.objectives;
}

Outcomes outcomes_state(Arena *arena, size_t count, size_t objectives);
void outcomes_copy(Outcomes to, size_t to_index, Outcomes from, size_t from_index);

/* As with scores, violation comes first. */
static inline Dominance outcomes_compare(Outcomes a, size_t i, Outcomes b, size_t j,
                                         double tolerance) {
  double first = a.scores[i].violation, second = b.scores[j].violation;
  if (first != second && (first > tolerance || second > tolerance))
    return first < second ? PARETO_DOMINATES : PARETO_DOMINATED;
  return pareto_compare(outcomes_vector(a, i), outcomes_vector(b, j), a.objectives);
}

/* How a set of mutually non-dominated points is cut down. */
typedef enum {
  THIN_AT_ONCE,     /* by crowding distances computed once, as NSGA-II does */
  THIN_STEPWISE,    /* by the least crowding distance, recomputed after each removal */
  THIN_NEAREST,     /* one of the two closest points goes; this spreads three objectives */
  THIN_SHIFTED,     /* by the energy of shifted distances, which keeps many objectives converged */
  THIN_STRAYS_FIRST /* then as THIN_NEAREST. Not for a population, where a stray may be a pioneer */
} Thinning;

/* The rule for a front that is, or may become, a result. */
static inline Thinning thinning_for(size_t objectives) {
  if (objectives <= 2)
    return THIN_STEPWISE;
  return objectives == 3 ? THIN_STRAYS_FIRST : THIN_SHIFTED;
}

/* Scratch memory for up to `capacity` members. */
typedef struct {
  double *distances, *scales;
  Score *keys;
  size_t *order, *scratch, *before, *after;
  bool *gone; /* all false between calls */
  Shifted shifted;
} Crowding;

/* False if memory ran out. */
bool crowding_init(Crowding *crowding, Arena *arena, size_t capacity, size_t objectives);

/* Keeps `keep` of the members, in their order, with their crowding distances or the like. */
void crowding_thin(Crowding *crowding, Outcomes outcomes, size_t *members, size_t count,
                   size_t keep, Thinning rule);

#endif
