/* A driver's work in an asynchronous run, where points go out and come back one by one. */
#include "core/driver_parts.h"

/* After this many free answers, the caller gets a turn to look at its clock and its workers. */
enum { MOST_FREE_ANSWERS = 4096 };

static Points point_of(const Driver *driver, const Proposal *proposal) {
  return (Points){.data = proposal->x, .count = 1, .dim = driver->space.dim};
}

/* Past a limit, a run waits for its injected points. The solver gets no more turns meanwhile. */
static bool search_wants_more(const Driver *driver, size_t out) {
  Limits limits = driver_search_limits(driver);
  if (limits.evals && driver->tally.evals + (int64_t)out >= limits.evals)
    return false;
  if (sieve_is_used(&driver->sieve) && driver_sieve_stop(driver) != STOP_NONE)
    return false;
  return driver->queue.count || limits_reached(&limits, &driver->tally, false) == STOP_NONE;
}

static bool draft_for_closing(Driver *driver, Proposal *proposal, size_t out) {
  const Closing *closing = &driver->closing;
  if (driver->limits.evals && driver->tally.evals + (int64_t)out >= driver->limits.evals)
    return false;

  proposal->origin = BATCH_CLOSING;
  proposal->memo.index = closing->handed_out;
  proposal->memo.part = closing->serial;
  if (driver_closing_point(driver, proposal->x))
    return true;

  if (out == 0) /* An error has lost a point of the round. */
    driver_closing_take(driver, closing->handed_out - 1, SCORE_FAILED, (Terms){0});
  return false;
}

static bool draft(Driver *driver, Proposal *proposal, size_t out) {
  if (out == 0 && driver_closing_is_due(driver))
    driver_begin_closing(driver);
  if (driver->closing.stage == CLOSING_UNDER_WAY)
    return draft_for_closing(driver, proposal, out);
  if (driver->closing.stage == CLOSING_DONE || !search_wants_more(driver, out))
    return false;

  if (driver->queue.count) {
    proposal->origin = BATCH_INJECTED;
    driver_take_from_queue(driver, point_of(driver, proposal));
    return true;
  }

  proposal->origin = BATCH_FROM_SOLVER;
  driver_prepare_solver(driver);
  driver->solver_class->propose(driver->solver, proposal->free_x, &proposal->memo);
  Points free_point = {.data = proposal->free_x, .count = 1, .dim = driver->context.domain.dim};
  space_expand(&driver->space, free_point, point_of(driver, proposal));
  return true;
}

static void tell_solver(Driver *driver, const Proposal *proposal, Terms terms) {
  driver_watch_violations(driver, point_of(driver, proposal), driver->single);
  if (!driver->terms.come_ahead)
    driver_pass_terms(driver, 0, terms);
  driver->context.told = driver->single;

  SolverPhase phase = driver->solver_class->receive(driver->solver, proposal->free_x,
                                                    &proposal->memo, driver->single.scores[0]);
  if (phase == SOLVER_ITERATED)
    driver_begin_relaxing(driver);
  driver_note_phase(driver, phase);
}

/* The outcome is in driver->single. */
static void deliver(Driver *driver, const Proposal *proposal, Terms terms) {
  if (proposal->origin == BATCH_FROM_SOLVER)
    tell_solver(driver, proposal, terms);
  else if (proposal->origin == BATCH_INJECTED)
    driver_hand_over_injected(driver, proposal->x);
  else if (proposal->memo.part == driver->closing.serial)
    driver_closing_take(driver, proposal->memo.index, driver->single.scores[0], terms);
}

/* Its value will come with its twin's, which is too late to wait for. */
static void answer_twin(Driver *driver) {
  double values[MOST_OBJECTIVES] = {0};
  driver->single.scores[0] = driver_score(driver, values, NAN, driver->single.vectors);
  driver->sieve.repeats++;
}

static bool passes_sieve(Driver *driver, const Proposal *proposal, Awaited awaited) {
  const Sieve *sieve = &driver->sieve;
  bool may_repeat = driver_may_repeat(driver, proposal->origin);
  uint64_t hash = may_repeat ? 0 : seen_hash(proposal->x, driver->space.dim);

  Terms terms = {0};
  if (!may_repeat && awaited.has && awaited.has(awaited.subject, proposal->x))
    answer_twin(driver);
  else if (!driver_answers_freely(driver, proposal->x, hash, may_repeat, &terms))
    return true;

  deliver(driver, proposal, terms);
  if (sieve->remembers)
    driver_break_repetition(driver, awaited);
  return false;
}

bool driver_propose(Driver *driver, Proposal *proposal, Awaited awaited) {
  const Sieve *sieve = &driver->sieve;
  for (size_t answered = 0; answered < MOST_FREE_ANSWERS; answered++) {
    bool all_are_out = (double)(sieve->seen.count + awaited.count) >= sieve->settings;
    if ((all_are_out && awaited.count) || !draft(driver, proposal, awaited.count))
      return false;

    if (!sieve_is_used(sieve) || passes_sieve(driver, proposal, awaited)) {
      driver->queue.proposed += proposal->origin == BATCH_INJECTED;
      return true;
    }
  }
  return false;
}

void driver_receive(Driver *driver, const Proposal *proposal, Answers answer) {
  driver_count(driver, point_of(driver, proposal), &answer, driver->single);
  if (proposal->origin == BATCH_INJECTED)
    driver->queue.proposed -= driver->queue.proposed > 0;
  deliver(driver, proposal, answer.terms);
}
