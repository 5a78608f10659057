/* A driver's books: scores, the best point, the relaxed tolerance and the window. */
#include "core/driver_parts.h"

#include <float.h>

/* After Takahama and Sakai: the tolerance starts at the least violation of the first points, falls
 * geometrically to a small part of that over some of the budget, and is then 0. */
static const double RELAXED_SHARE = 0.6, LAST_RELAXATION = 1e-5;

/* Two values at one point that differ by less than this share may differ only by rounding. */
static const double ROUNDING = 1e-9;

void driver_prepare_solver(Driver *driver) {
  SolverContext *context = &driver->context;
  if (!driver->inside_iteration)
    context->share = driver_share(driver);
  if (!(driver->first_tolerance > 0))
    return;

  double progress = context->share / RELAXED_SHARE;
  context->tolerance = progress < 1 ? driver->first_tolerance * pow(LAST_RELAXATION, progress) : 0;
}

void driver_watch_violations(Driver *driver, Points points, Outcomes outcomes) {
  for (size_t i = 0; driver->relaxes && i < points.count; i++) {
    driver->least_violation = fmin(driver->least_violation, outcomes.scores[i].violation);
    if (driver->strict.capacity)
      archive_offer(&driver->strict, points_row(points, i), outcomes, i, 0);
  }
}

void driver_begin_relaxing(Driver *driver) {
  if (driver->first_tolerance < 0 && driver->least_violation < DBL_MAX)
    driver->first_tolerance = driver->least_violation;
}

/* A population that has gathered at the old edge would never reach the new one by itself. So a
 * point at that edge joins it, and one halfway there. `x` is a free point. */
static void follow_point(Driver *driver, const double *x) {
  Domain *domain = &driver->context.domain;
  double *probe = memcpy(driver->probe, x, domain->dim * sizeof *x);
  if (!domain_follow(domain, probe) || !driver->probes_window)
    return;

  for (int count = 0; count < 2; count++) {
    space_complete(&driver->space, probe, driver->full_point);
    driver_inject(driver, driver->full_point);
    for (size_t d = 0; d < domain->dim; d++)
      probe[d] = probe[d] / 2 + x[d] / 2;
  }
}

static bool is_dominated(Front front, size_t index) {
  for (size_t other = 0; other < front.x.count; other++)
    if (outcomes_compare(front.outcomes, index, front.outcomes, other, 0) == PARETO_DOMINATED)
      return true;
  return score_failed(front.outcomes.scores[index]);
}

/* The window changes only between iterations, so that a solver sees one box throughout each. */
static void follow_leaders(Driver *driver) {
  if (driver->context.objectives > 1) {
    Front front = driver->solver_class->front(driver->solver);
    for (size_t i = 0; i < front.x.count; i++)
      if (!is_dominated(front, i))
        follow_point(driver, points_row(front.x, i));
  } else if (!score_failed(driver->tally.best)) {
    space_project(&driver->space, driver->best_x, driver->free_point);
    follow_point(driver, driver->free_point);
  }
}

void driver_note_phase(Driver *driver, SolverPhase phase) {
  Tally *tally = &driver->tally;
  SolverContext *context = &driver->context;

  driver->inside_iteration = phase == SOLVER_ITERATING;
  if (phase == SOLVER_ITERATED) {
    tally->iterations++;
    tally->stalled += !driver->improved;
  }
  if (phase == SOLVER_ITERATED && context->domain.open && driver->closing.stage == CLOSING_WAITS)
    follow_leaders(driver);
  if (phase != SOLVER_ITERATING)
    driver->improved = 0;

  /* A stall under a relaxed tolerance says only that it is time to tighten it. */
  if (driver->limits.stall && tally->stalled >= driver->limits.stall && context->tolerance > 0) {
    bool goes_on = context->tolerance > LAST_RELAXATION;
    driver->first_tolerance = goes_on ? driver->first_tolerance / 10 : 0;
    context->tolerance = 0;
    tally->stalled = 0;
  }
}

Score driver_score(const Driver *driver, const double *values, double violation, double *vector) {
  size_t objectives = driver->context.objectives;
  bool failed = isnan(violation);
  for (size_t k = 0; k < objectives; k++) {
    vector[k] = driver->signs[k] * values[k];
    failed |= isnan(values[k]);
  }

  for (size_t k = 0; failed && k < objectives; k++)
    vector[k] = INFINITY;
  if (failed)
    return SCORE_FAILED;

  /* An infinite violation marks a failure, so a real one stays just short of it. */
  return (Score){vector[0], violation <= 0 ? 0 : fmin(violation, DBL_MAX)};
}

/* The usual batch has one objective, and every point is feasible and has a value. Returns a bound
 * that no f is below, or NaN for any other batch. */
static double score_plainly(const Driver *driver, const Answers *answers, Outcomes outcomes) {
  double sign = driver->signs[0];
  double lowest = INFINITY;
  if (outcomes.objectives > 1)
    return NAN;

  for (size_t i = 0; i < answers->count; i++) {
    double f = sign * answers->values[i];
    if (isnan(f) || !(answers->violations[i] <= 0))
      return NAN;
    outcomes.scores[i] = (Score){f};
    outcomes.vectors[i] = f;
    lowest = f < lowest ? f : lowest;
  }
  return lowest;
}

static void score_each(Driver *driver, const Answers *answers, Outcomes outcomes) {
  for (size_t i = 0; i < answers->count; i++) {
    outcomes.scores[i] = driver_score(driver, answers->values + i * outcomes.objectives,
                                      answers->violations[i], outcomes_vector(outcomes, i));
    driver->tally.failed += score_failed(outcomes.scores[i]);
  }
}

void driver_record_best(Driver *driver, Score score, int64_t number) {
  Tally *tally = &driver->tally;
  tally->best = score;
  tally->stalled = 0;
  driver->improved = 1;
  history_record(driver->history, &driver->arena, (Improvement){number, tally->iterations, score});
}

void driver_keep_best_point(Driver *driver, const double *x, Terms terms) {
  memcpy(driver->best_x, x, driver->space.dim * sizeof *x);
  driver->best_tie = NAN;
  if (driver->terms.best.rows)
    terms_copy(driver->terms.best, terms);
}

static double tie_value(Driver *driver, const double *x) {
  Points point = {.data = driver->full_point, .count = 1, .dim = driver->space.dim};
  double value;
  memmove(point.data, x, point.dim * sizeof *x); /* An objective takes padded rows. */
  driver->tie_breaker->evaluate(driver->tie_breaker, point, (Noise){0}, &value);
  return value;
}

void driver_break_tie(Driver *driver, const double *x, Score score, Terms terms) {
  if (score_failed(score) || score_better(driver->tally.best, score, 0))
    return;

  if (isnan(driver->best_tie))
    driver->best_tie = tie_value(driver, driver->best_x);
  double tie = tie_value(driver, x);
  if (tie < driver->best_tie) {
    driver_keep_best_point(driver, x, terms);
    driver->best_tie = tie;
  }
}

static bool differ(double before, double now) {
  return isfinite(before - now) && fabs(before - now) > ROUNDING * fabs(before);
}

/* An active constraint is near 0, so its rounding is judged by the size that it has had. */
static bool constraints_differ(const TermStore *store, Terms now) {
  size_t count = store->best.counts.constraints;
  if (!store->sizes || !now.rows || now.counts.constraints != count)
    return false;

  for (size_t k = 0; k < count; k++)
    if (differ(store->best.rows[k], now.rows[k]) &&
        fabs(store->best.rows[k] - now.rows[k]) > ROUNDING * fmin(store->sizes[k], 1))
      return true;
  return false;
}

/* Notes whether the best point, evaluated again, gave another value. */
static void watch_repeats(Driver *driver, Points points, Outcomes outcomes, Terms terms) {
  for (size_t i = 0; i < points.count && !driver->tally.inconsistent; i++) {
    const double *x = points_row(points, i);
    if (x[0] != driver->best_x[0] || memcmp(x, driver->best_x, points.dim * sizeof *x) != 0)
      continue;

    driver->tally.inconsistent = differ(driver->tally.best.f, outcomes.scores[i].f) ||
                                 constraints_differ(&driver->terms, terms_from(terms, i));
  }
}

void driver_count(Driver *driver, Points points, const Answers *answers, Outcomes outcomes) {
  Tally *tally = &driver->tally;
  double lowest = score_plainly(driver, answers, outcomes);
  if (isnan(lowest)) {
    lowest = -INFINITY;
    score_each(driver, answers, outcomes);
  }

  for (size_t i = 0; answers->terms.rows && i < points.count; i++)
    if (!score_failed(outcomes.scores[i]))
      driver_watch_terms(driver, terms_from(answers->terms, i));
  if (driver->watches_repeats)
    watch_repeats(driver, points, outcomes, answers->terms);

  size_t best = points.count;
  for (size_t i = 0; i < points.count && score_better((Score){lowest}, tally->best, 0); i++) {
    if (score_better(outcomes.scores[i], tally->best, 0)) {
      driver_record_best(driver, outcomes.scores[i], tally->evals + (int64_t)i + 1);
      best = i;
    }
  }
  if (best < points.count)
    driver_keep_best_point(driver, points_row(points, best), terms_from(answers->terms, best));
  for (size_t i = 0; driver->tie_breaker && i < points.count; i++)
    if (i != best)
      driver_break_tie(driver, points_row(points, i), outcomes.scores[i],
                       terms_from(answers->terms, i));
  tally->evals += (int64_t)points.count;

  for (size_t i = 0; driver->sieve.remembers && i < points.count; i++)
    seen_add(&driver->sieve.seen, seen_hash(points_row(points, i), points.dim), outcomes, i);
}

/* The point's outcome is in driver->single. */
static void hand_over(Driver *driver, const double *x, Terms terms) {
  SolverContext *context = &driver->context;
  space_project(&driver->space, x, driver->free_point);
  if (context->domain.open && !score_failed(driver->single.scores[0]))
    domain_cover(&context->domain, driver->free_point);

  context->told = driver->single;
  context->terms = driver->terms.single;
  if (context->terms.rows)
    terms_copy(context->terms, terms);
  driver->solver_class->adopt(driver->solver, driver->free_point, driver->single.scores[0]);
  context->terms = driver->terms.batch;
}

void driver_hand_over_injected(Driver *driver, const double *x) {
  if (driver->injected.capacity)
    archive_offer(&driver->injected, x, driver->single, 0, 0);
  hand_over(driver, x, driver_terms_at(driver, x));
}

void driver_adopt(Driver *driver, const double *x, Answers answer) {
  Score score = driver_score(driver, answer.values, answer.violations[0], driver->single.vectors);
  driver->single.scores[0] = score;
  if (answer.terms.rows && !score_failed(score))
    driver_watch_terms(driver, answer.terms);
  hand_over(driver, x, answer.terms);
}

void driver_take_from_queue(Driver *driver, Points points) {
  Queue *queue = &driver->queue;
  for (size_t i = 0; i < points.count; i++)
    points_set(points, i, queue->data + (queue->first + i) * points.dim);
  queue->count -= points.count;
  queue->first = queue->count ? queue->first + points.count : 0;
}
