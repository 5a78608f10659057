/* How a descent is getting on, and whether it is worth going on with. */
#include "solvers/gradient/descent_parts.h"

#include <float.h>

enum { MOST_FUTILE_MOVES = 2, MOST_BARREN_REVIEWS = 3 };
enum { MOVES_PER_REVIEW = 30, MORE_PER_VARIABLE = 3, MOVES_PER_EARLY_REVIEW = 4 };

/* What slopes can resolve, as shares of their forward and their central steps. */
static const double NEGLIGIBLE_STEP[] = {0.01, 1e-6}, SLIGHT_STEP[] = {3, 3e-3};

static const double SLIGHT_GAIN = 100;    /* in units of the noise */
static const double SAME_VALUE = 1e-10;   /* relative */
static const double CRAWL_OF_FIT = 1e-3;  /* likewise: a sum of squares has no offset */
static const double CRAWL_ADRIFT = 0.01;  /* likewise, with loose variables */
static const double FUTILE_GAIN = 0.01;   /* as a share of what the record is ahead */
static const double FUTILE_REVIEW = 0.3;  /* likewise, for all the moves between two reviews */
static const double FUTILE_REPAIR = 0.01; /* as a share of a violation that cannot be removed */

bool descent_is_negligible(const Descent *descent, const double *changes) {
  const Differences *differences = &descent->differences;
  for (size_t d = 0; d < descent->context->domain.dim; d++) {
    double resolved = fabs(differences->offsets[2 * d]) * NEGLIGIBLE_STEP[differences->central];
    if (fabs(changes[d]) > fmax(resolved, DBL_EPSILON * fabs(descent->centre.x[d])))
      return false;
  }
  return true;
}

double descent_lag(const Descent *descent) {
  Score record = descent->progress.record;
  if (record.violation > 0)
    return -INFINITY;
  return subproblem_merit(&descent->subproblem, descent->centre.values) - record.f;
}

bool descent_is_promising(const Descent *descent) {
  Score record = descent->progress.record;
  if (record.violation > 0)
    return !descent->subproblem.is_elastic || descent->centre.score.violation < record.violation;
  return descent_lag(descent) < -SAME_VALUE * fabs(record.f) && !descent->subproblem.is_elastic;
}

bool descent_has_aged_model(const Descent *descent) {
  const Progress *progress = &descent->progress;
  return progress->moves_with_model > 0 &&
         progress->gain_with_model > SAME_VALUE * fabs(descent->centre.score.f);
}

static bool is_slight(const Descent *descent) {
  const Differences *differences = &descent->differences;
  if (descent->progress.gain < SLIGHT_GAIN * differences->noise)
    return true;

  for (size_t d = 0; d < descent->context->domain.dim; d++) {
    double resolved = fabs(differences->offsets[2 * d]) * SLIGHT_STEP[differences->central];
    if (fabs(descent->next.x[d] - descent->centre.x[d]) > resolved)
      return false;
  }
  return true;
}

static bool is_futile(const Descent *descent) {
  if (descent->subproblem.is_elastic)
    return descent->next.score.violation > (1 - FUTILE_REPAIR) * descent->centre.score.violation;
  return descent->progress.gain < FUTILE_GAIN * descent_lag(descent);
}

/* With loose variables, a fit can follow a valley towards infinity for ever. The first descent may,
 * as it has the guess behind it. */
static bool is_adrift(const Descent *descent) {
  return descent->context->restarts > 0 &&
         clues_count_loose(descent->clues, descent->context->domain.dim) > 0;
}

/* A fit's descents are quick if they lead anywhere. */
static double moves_per_review(const Descent *descent) {
  double dim = (double)descent->context->domain.dim;
  if (descent->method->uses_residuals && (descent_lag(descent) > 0 || is_adrift(descent)))
    return MOVES_PER_EARLY_REVIEW + dim;
  return MOVES_PER_REVIEW + MORE_PER_VARIABLE * dim;
}

/* Now and then: does it gain enough to catch up, and does it still find better points? */
static bool passes_review(Descent *descent) {
  Progress *progress = &descent->progress;
  progress->gain_since_review += progress->gain;
  if (++progress->moves_since_review < moves_per_review(descent))
    return true;

  double crawl = descent->method->uses_residuals ? CRAWL_OF_FIT : SAME_VALUE;
  if (is_adrift(descent))
    crawl = CRAWL_ADRIFT;
  double least = fmax(FUTILE_REVIEW * descent_lag(descent), crawl * fabs(descent->centre.score.f));
  bool has_gained = progress->gain_since_review > least;
  bool has_improved = score_better(progress->best, progress->reviewed, 0);
  progress->barren_reviews = has_improved ? 0 : progress->barren_reviews + 1;
  progress->reviewed = progress->best;
  progress->gain_since_review = 0;
  progress->moves_since_review = 0;
  return has_gained && progress->barren_reviews < MOST_BARREN_REVIEWS;
}

void descent_weigh_move(Descent *descent) {
  const Subproblem *subproblem = &descent->subproblem;
  Progress *progress = &descent->progress;
  progress->gain = subproblem_merit(subproblem, descent->centre.values) -
                   subproblem_merit(subproblem, descent->next.values);
  progress->gain_with_model += progress->gain;
  progress->moves_with_model++;
  progress->slight_moves = is_slight(descent) ? progress->slight_moves + 1 : 0;
  progress->futile_moves = is_futile(descent) ? progress->futile_moves + 1 : 0;
  if (progress->slight_moves == 0)
    progress->refits = 0;
}

bool descent_goes_on(Descent *descent) {
  return descent->progress.futile_moves < MOST_FUTILE_MOVES && passes_review(descent);
}
