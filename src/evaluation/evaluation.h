/* The evaluation path. Whoever evaluates, a point is handed out with a ticket, and its answer comes
 * back in any order. Answers then pass the stages: the limit on failures, the log and the driver.
 *
 * Tickets count from 1, in the order in which the points were made. In an asynchronous run, an
 * answer passes as soon as it comes. In any other, it is held until all earlier ones have passed,
 * so that the run does not depend on who evaluated what, and when. */
#ifndef STARLING_EVALUATION_EVALUATION_H
#define STARLING_EVALUATION_EVALUATION_H

#include "evaluation/failures.h"
#include "evaluation/log.h"
#include "evaluation/tickets.h"

enum { MOST_OPEN_TICKETS = 10000 }; /* of an asynchronous run */

/* Starts as all zeros, but for the first two fields. */
typedef struct {
  Driver *driver;
  bool asynchronous;
  Tickets tickets;
  int64_t handed_out;  /* unless asynchronous: the last ticket that has been */
  int64_t best_ticket; /* of the last best point that came singly; it decided that point's noise */
  Ticket *in_hand;     /* outside the set during a call to the driver, which may raise */
  Failures failures;
  Log log;
  bool exhausted; /* memory ran out */
} Evaluation;

/* Points with consecutive tickets. They last until they are answered. */
typedef struct {
  Points points;
  int64_t ticket;
} Handout;

void evaluation_release(Evaluation *evaluation);

/* Up to `most` of the points that nobody is working on. There may be none for now. */
Handout evaluation_hand_out(Evaluation *evaluation, size_t most);

/* The point of a ticket that awaits its answer, or NULL. */
const double *evaluation_point(const Evaluation *evaluation, int64_t ticket);

/* The answers for consecutive tickets that await them. They pass now if they can, or are held. */
void evaluation_answer(Evaluation *evaluation, int64_t ticket, Answers answers);

/* Only holds them. */
void evaluation_hold(Evaluation *evaluation, int64_t ticket, Answers answers);

/* Lets one held answer pass, if its turn has come. False if there is none. */
bool evaluation_pass_held(Evaluation *evaluation);

/* A ticket that is out will be handed out again; or all of them. */
void evaluation_recall(Evaluation *evaluation, int64_t ticket);
void evaluation_recall_all(Evaluation *evaluation);

/* For a saved run: adds a waiting ticket, which the caller fills. NULL if the number is taken, or
 * memory ran out. */
Ticket *evaluation_reopen(Evaluation *evaluation, int64_t ticket);

/* True once something has gone wrong that the caller must report. Until then, answers are held. */
static inline bool evaluation_troubled(const Evaluation *evaluation) {
  return evaluation->failures.at_limit || evaluation->log.error || evaluation->exhausted ||
         evaluation->driver->arena.exhausted;
}

/* After the report. Failures that were held behind the limit are forgotten, to be tried again. */
void evaluation_forget_trouble(Evaluation *evaluation);

/* Noise depends on the ticket alone, so that a run splits anywhere. */
static inline Noise evaluation_noise(const Evaluation *evaluation, int64_t ticket) {
  return (Noise){.seed = evaluation->driver->seed, .first = (uint64_t)ticket - 1};
}

#endif
