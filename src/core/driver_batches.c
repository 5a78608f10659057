/* A driver's work in batches: points go from the solver to the caller, and their values come back.
 */
#include "core/driver_parts.h"

static void open_injected_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  size_t queued = driver->queue.count;
  batch->origin = BATCH_INJECTED;
  batch->points = batch->room;
  batch->count = queued < batch->room.count ? queued : batch->room.count;
  driver_take_from_queue(driver, points_slice(batch->room, 0, batch->count));
}

static void open_solver_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  driver_prepare_solver(driver);
  Points points = driver->solver_class->ask(driver->solver);

  bool as_they_are = driver->space.plain && !sieve_is_used(&driver->sieve) &&
                     (points.confined || solver_contains(&driver->context, points));
  if (!as_they_are)
    space_expand(&driver->space, points, batch->room);

  batch->origin = BATCH_FROM_SOLVER;
  batch->points = as_they_are && points.count ? points : batch->room;
  batch->count = points.count;
}

static void open_closing_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  batch->origin = BATCH_CLOSING;
  batch->points = batch->room;
  batch->first_in_round = driver->closing.handed_out;
  batch->count = 0;
  while (batch->count < batch->room.count &&
         driver_closing_point(driver, points_row(batch->room, batch->count)))
    batch->count++;

  if (batch->count == 0) /* Only a damaged checkpoint has a round that cannot end. */
    driver->closing.stage = CLOSING_DONE;
}

static void open_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  batch->told = 0;
  if (driver_closing_is_due(driver))
    driver_begin_closing(driver);

  if (driver->closing.stage == CLOSING_UNDER_WAY)
    open_closing_batch(driver);
  else if (driver->queue.count)
    open_injected_batch(driver);
  else
    open_solver_batch(driver);

  if (sieve_is_used(&driver->sieve)) {
    driver->sieve.asked = batch->count;
    driver->sieve.sifted = 0;
    batch->count = 0;
  }
}

/* A point's outcome and terms go to whoever asked for it, as its `row`-th. */
static void deliver(Driver *driver, size_t row, Outcomes outcomes, size_t index, Terms terms) {
  const Batch *batch = &driver->batch;
  if (sieve_is_used(&driver->sieve))
    outcomes_copy(driver->sieve.outcomes, row, outcomes, index);

  if (batch->origin == BATCH_CLOSING)
    driver_closing_take(driver, batch->first_in_round + row, outcomes.scores[index], terms);
  else if (batch->origin == BATCH_FROM_SOLVER && !driver->terms.come_ahead)
    driver_pass_terms(driver, row, terms);
}

static void deliver_failure(Driver *driver, Outcomes outcomes, size_t row) {
  outcomes.scores[row] = SCORE_FAILED;
  for (size_t k = 0; k < outcomes.objectives; k++)
    outcomes_vector(outcomes, row)[k] = INFINITY;
  if (driver->batch.origin == BATCH_FROM_SOLVER)
    driver_pass_terms(driver, row, (Terms){0});
}

static bool has_passed_already(const Driver *driver, uint64_t hash) {
  const Sieve *sieve = &driver->sieve;
  for (size_t i = 0; i < driver->batch.count; i++)
    if (sieve->hashes[sieve->rows[i]] == hash)
      return true;
  return false;
}

/* The points that pass move to the front. If the screen raises an error, this can go on later. */
static void sift_next(Driver *driver) {
  Sieve *sieve = &driver->sieve;
  Batch *batch = &driver->batch;
  size_t row = sieve->sifted;
  const double *x = points_row(batch->room, row);
  bool may_repeat = driver_may_repeat(driver, batch->origin);
  uint64_t hash = may_repeat ? 0 : seen_hash(x, batch->room.dim);
  sieve->hashes[row] = hash;

  Terms terms = {0};
  if (!may_repeat && has_passed_already(driver, hash)) {
    sieve->sifted++;
    deliver_failure(driver, sieve->outcomes, row); /* until its twin has an outcome */
  } else if (driver_answers_freely(driver, x, hash, may_repeat, &terms)) {
    sieve->sifted++;
    deliver(driver, row, driver->single, 0, terms);
    if (batch->origin == BATCH_INJECTED)
      driver_hand_over_injected(driver, x);
  } else {
    sieve->sifted++;
    sieve->rows[batch->count] = row;
    memmove(points_row(batch->room, batch->count++), x, batch->room.dim * sizeof *x);
  }
}

static void tell_solver(Driver *driver) {
  Batch *batch = &driver->batch;
  Sieve *sieve = &driver->sieve;
  Outcomes outcomes = sieve_is_used(sieve) ? sieve->outcomes : batch->outcomes;
  for (size_t i = batch->told; i < batch->count; i++)
    deliver_failure(driver, outcomes, sieve_is_used(sieve) ? sieve->rows[i] : i);
  for (size_t row = 0; sieve->remembers && row < sieve->asked; row++)
    if (score_failed(outcomes.scores[row]))
      seen_recall(&sieve->seen, sieve->hashes[row], outcomes, row);

  driver_watch_violations(driver, points_slice(batch->points, 0, batch->told), batch->outcomes);
  driver_begin_relaxing(driver);
  driver->context.told = outcomes;
  driver_note_phase(driver, driver->solver_class->tell(driver->solver, outcomes.scores));
}

/* To the solver, points that have no answer have failed. */
static void close_batch(Driver *driver) {
  Batch *batch = &driver->batch;
  if (batch->origin == BATCH_FROM_SOLVER)
    tell_solver(driver);

  for (size_t i = 0; batch->origin == BATCH_INJECTED && i < batch->told; i++) {
    outcomes_copy(driver->single, 0, batch->outcomes, i);
    driver_hand_over_injected(driver, points_row(batch->points, i));
  }

  batch->origin = BATCH_NONE;
  if (driver->sieve.remembers && driver->closing.stage == CLOSING_WAITS)
    driver_break_repetition(driver, (Awaited){0});
}

static bool is_sifting(const Driver *driver) {
  const Sieve *sieve = &driver->sieve;
  return sieve->sifted < sieve->asked && driver->batch.count <= sieve->sifted;
}

Points driver_awaited(const Driver *driver) {
  const Batch *batch = &driver->batch;
  if (batch->origin == BATCH_NONE || is_sifting(driver))
    return (Points){.dim = batch->room.dim};

  bool searches = driver->closing.kind && batch->origin != BATCH_CLOSING;
  int64_t budget = searches ? driver_search_limits(driver).evals : driver->limits.evals;
  int64_t left = budget - driver->tally.evals;
  size_t count = batch->count > batch->told ? batch->count - batch->told : 0;
  if (budget && left < (int64_t)count)
    count = left > 0 ? (size_t)left : 0;
  return points_slice(batch->points, batch->told, count);
}

void driver_abandon_batch(Driver *driver) {
  if (driver->batch.origin == BATCH_NONE)
    return;

  while (is_sifting(driver))
    sift_next(driver);
  driver_begin_closing(driver); /* before those failures mislead the solver */
  close_batch(driver);
}

Points driver_ask(Driver *driver) {
  if (driver->batch.origin == BATCH_NONE)
    open_batch(driver);
  while (is_sifting(driver))
    sift_next(driver);
  return driver_awaited(driver);
}

void driver_tell(Driver *driver, const Answers *answers) {
  Batch *batch = &driver->batch;
  const Sieve *sieve = &driver->sieve;
  size_t first = batch->told;
  Outcomes outcomes = {.vectors = outcomes_vector(batch->outcomes, first),
                       .scores = batch->outcomes.scores + first,
                       .objectives = batch->outcomes.objectives};
  driver_count(driver, points_slice(batch->points, first, answers->count), answers, outcomes);
  batch->told += answers->count;

  bool has_more_to_say =
      sieve_is_used(sieve) || driver->terms.single.rows || batch->origin == BATCH_CLOSING;
  for (size_t i = 0; has_more_to_say && i < answers->count; i++) {
    size_t row = sieve_is_used(sieve) ? sieve->rows[first + i] : first + i;
    deliver(driver, row, outcomes, i, terms_from(answers->terms, i));
  }

  if (batch->told >= batch->count)
    close_batch(driver);
}
