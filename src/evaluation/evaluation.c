#include "evaluation/evaluation.h"

void evaluation_release(Evaluation *evaluation) {
  tickets_release(&evaluation->tickets);
  ticket_free(evaluation->in_hand);
  evaluation->in_hand = NULL;
}

static Ticket *take_in_hand(Evaluation *evaluation, Ticket *ticket) {
  ticket_free(evaluation->in_hand);
  evaluation->in_hand = ticket;
  return ticket;
}

/* Makes a ticket in hand. NULL if memory ran out. */
static Ticket *draft_ticket(Evaluation *evaluation, int64_t number) {
  Ticket *ticket = ticket_create(number, evaluation->driver->space.dim);
  evaluation->exhausted |= !ticket;
  return take_in_hand(evaluation, ticket);
}

/* Moves the ticket in hand into the set. NULL if memory ran out. */
static Ticket *file_ticket(Evaluation *evaluation) {
  Ticket *ticket = evaluation->in_hand;
  if (!tickets_add(&evaluation->tickets, ticket)) {
    evaluation->exhausted = true;
    return NULL;
  }
  evaluation->in_hand = NULL;
  return ticket;
}

Ticket *evaluation_reopen(Evaluation *evaluation, int64_t ticket) {
  bool has_passed = !evaluation->asynchronous && ticket <= evaluation->driver->tally.evals;
  bool is_new = !has_passed && !tickets_find(&evaluation->tickets, ticket);
  if (!is_new || !draft_ticket(evaluation, ticket))
    return NULL;

  if (!evaluation->asynchronous)
    driver_promise(evaluation->driver, ticket);
  return file_ticket(evaluation);
}

static Points point_of(const Evaluation *evaluation, const Ticket *ticket) {
  return (Points){.data = ticket->proposal.x, .count = 1, .dim = evaluation->driver->space.dim};
}

static bool is_awaited(const void *subject, const double *x) {
  const Evaluation *evaluation = subject;
  size_t bytes = evaluation->driver->space.dim * sizeof *x;
  for (size_t i = 0; i < evaluation->tickets.count; i++)
    if (!memcmp(evaluation->tickets.list[i]->proposal.x, x, bytes))
      return true;
  return false;
}

/* Every ticket so far has either been counted or is open, which gives the next its number. */
static Ticket *propose(Evaluation *evaluation) {
  Driver *driver = evaluation->driver;
  size_t open = evaluation->tickets.count;
  int64_t number = driver->tally.evals + (int64_t)open + 1;
  bool has_room = open < MOST_OPEN_TICKETS && open * driver->space.dim < MOST_COORDINATES;
  if (!has_room || !draft_ticket(evaluation, number))
    return NULL;

  Awaited awaited = {open, is_awaited, evaluation};
  bool proposed = driver_propose(driver, &evaluation->in_hand->proposal, awaited);
  return proposed ? file_ticket(evaluation) : NULL;
}

static Handout hand_out_one(Evaluation *evaluation) {
  Ticket *ticket = tickets_first_in(&evaluation->tickets, TICKET_WAITING);
  if (!ticket)
    ticket = propose(evaluation);
  if (!ticket)
    return (Handout){0};

  tickets_set_state(&evaluation->tickets, ticket, TICKET_OUT);
  return (Handout){point_of(evaluation, ticket), ticket->number};
}

/* A ticket is here the number that its evaluation will have, so those that are out need no record.
 */
static Handout hand_out_of_batch(Evaluation *evaluation, size_t most) {
  Driver *driver = evaluation->driver;
  if (driver->closing.kind && !evaluation->tickets.count && driver_closing_is_due(driver)) {
    if (evaluation->handed_out > driver->tally.evals)
      return (Handout){0};
    driver_abandon_batch(driver);
  }

  Points awaited = driver_ask(driver);
  if (driver->batch.told >= driver->batch.count) {
    driver_tell(driver, &(Answers){0}); /* an empty batch */
    return (Handout){0};
  }

  int64_t counted = driver->tally.evals;
  int64_t first = (evaluation->handed_out > counted ? evaluation->handed_out : counted) + 1;
  int64_t end = counted + (int64_t)awaited.count + 1;
  if (evaluation->tickets.count) { /* The points stop short of the next that has its answer. */
    while (tickets_find(&evaluation->tickets, first))
      first++;
    const Ticket *held = tickets_first_from(&evaluation->tickets, first);
    end = held && held->number < end ? held->number : end;
  }
  if (first >= end)
    return (Handout){0};

  size_t count = (size_t)(end - first) < most ? (size_t)(end - first) : most;
  evaluation->handed_out = first + (int64_t)count - 1;
  if (driver->closing.kind)
    driver_promise(driver, evaluation->handed_out);
  return (Handout){points_slice(awaited, (size_t)(first - counted - 1), count), first};
}

Handout evaluation_hand_out(Evaluation *evaluation, size_t most) {
  return evaluation->asynchronous ? hand_out_one(evaluation) : hand_out_of_batch(evaluation, most);
}

const double *evaluation_point(const Evaluation *evaluation, int64_t ticket) {
  const Ticket *record = tickets_find(&evaluation->tickets, ticket);
  if (record)
    return record->state == TICKET_ANSWERED ? NULL : record->proposal.x;

  const Batch *batch = &evaluation->driver->batch;
  int64_t counted = evaluation->driver->tally.evals;
  if (batch->origin == BATCH_NONE || ticket <= counted)
    return NULL;

  size_t row = batch->told + (size_t)(ticket - counted - 1);
  return row < batch->count ? points_row(batch->points, row) : NULL;
}

/* The stages before the driver. The answers are cut to those that have passed them. */
static void pass_stages(Evaluation *evaluation, Points points, Answers *answers) {
  const Driver *driver = evaluation->driver;
  answers->count = failures_admit(&evaluation->failures, answers);
  if (evaluation->log.file)
    log_write(&evaluation->log, &driver->space, driver->tally.evals + 1, points, *answers);
}

static void hold_one(Evaluation *evaluation, int64_t number, Answers answer) {
  Ticket *ticket = tickets_find(&evaluation->tickets, number);
  const double *x = evaluation_point(evaluation, number);
  if (x && !ticket)
    ticket = evaluation_reopen(evaluation, number);
  if (!x || !ticket)
    return;

  memmove(ticket->proposal.x, x, evaluation->driver->space.dim * sizeof *x);
  memcpy(ticket->values, answer.values, answer.objectives * sizeof *answer.values);
  ticket->violation = answer.violations[0];
  ticket->reason = answers_have_reason(answer) ? *answer.reason : (Reason){""};
  ticket_keep_terms(ticket, answer.terms);
  tickets_set_state(&evaluation->tickets, ticket, TICKET_ANSWERED);
}

void evaluation_hold(Evaluation *evaluation, int64_t ticket, Answers answers) {
  for (size_t i = 0; i < answers.count; i++)
    hold_one(evaluation, ticket + (int64_t)i, answers_slice(answers, i, 1));
}

void evaluation_answer(Evaluation *evaluation, int64_t ticket, Answers answers) {
  Driver *driver = evaluation->driver;
  size_t count = answers.count;
  size_t passed = 0;

  bool in_turn = !evaluation->asynchronous && ticket == driver->tally.evals + 1;
  if (in_turn && !evaluation_troubled(evaluation)) {
    Points points = points_slice(driver->batch.points, driver->batch.told, count);
    pass_stages(evaluation, points, &answers);
    passed = answers.count;
    driver_tell(driver, &answers);
  }

  if (passed < count)
    evaluation_hold(evaluation, ticket + (int64_t)passed,
                    answers_slice(answers, passed, count - passed));
}

/* A ticket from another build's checkpoint belongs to no batch: its point counts as injected. */
static bool belongs_to_batch(const Evaluation *evaluation, const Ticket *ticket) {
  return !evaluation->asynchronous && ticket->proposal.origin != BATCH_INJECTED;
}

static bool is_in_turn(const Evaluation *evaluation, const Ticket *ticket) {
  const Driver *driver = evaluation->driver;
  if (evaluation->asynchronous)
    return true;

  bool batch_open = driver->batch.origin != BATCH_NONE;
  if (!belongs_to_batch(evaluation, ticket))
    return !batch_open;
  return ticket->number == driver->tally.evals + 1 && driver_awaited(driver).count > 0;
}

bool evaluation_pass_held(Evaluation *evaluation) {
  Driver *driver = evaluation->driver;
  Ticket *ticket = tickets_first_in(&evaluation->tickets, TICKET_ANSWERED);
  if (!ticket || evaluation_troubled(evaluation) || !is_in_turn(evaluation, ticket))
    return false;

  tickets_remove(&evaluation->tickets, ticket);
  take_in_hand(evaluation, ticket);
  Answers answer = ticket_answers(ticket, driver->context.objectives);
  pass_stages(evaluation, point_of(evaluation, ticket), &answer);
  if (belongs_to_batch(evaluation, ticket)) {
    driver_tell(driver, &answer);
    return true;
  }

  Score best = driver->tally.best;
  driver_receive(driver, &ticket->proposal, answer);
  if (score_better(driver->tally.best, best, 0))
    evaluation->best_ticket = ticket->number;
  return true;
}

void evaluation_recall(Evaluation *evaluation, int64_t ticket) {
  Ticket *record = tickets_find(&evaluation->tickets, ticket);
  if (record && record->state == TICKET_OUT)
    tickets_set_state(&evaluation->tickets, record, TICKET_WAITING);
}

void evaluation_recall_all(Evaluation *evaluation) {
  evaluation->handed_out = 0;
  for (size_t i = 0; i < evaluation->tickets.count; i++)
    evaluation_recall(evaluation, evaluation->tickets.list[i]->number);
}

static void forget_held_failures(Evaluation *evaluation) {
  Tickets *tickets = &evaluation->tickets;
  for (size_t i = tickets->count; i-- > 0;) {
    Ticket *ticket = tickets->list[i];
    Answers answer = ticket_answers(ticket, evaluation->driver->context.objectives);
    if (ticket->state != TICKET_ANSWERED || !answers_failed(answer, 0))
      continue;

    if (evaluation->asynchronous) {
      tickets_set_state(tickets, ticket, TICKET_WAITING);
    } else {
      evaluation->driver->queue.proposed -= ticket->proposal.origin == BATCH_INJECTED;
      tickets_remove(tickets, ticket);
      ticket_free(ticket);
    }
  }
}

void evaluation_forget_trouble(Evaluation *evaluation) {
  Failures *failures = &evaluation->failures;
  if (failures->at_limit) {
    forget_held_failures(evaluation);
    failures->in_a_row = 0;
  }

  failures->at_limit = false;
  evaluation->log.error = 0;
  evaluation->exhausted = false;
}
