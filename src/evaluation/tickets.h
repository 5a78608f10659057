/* The tickets that need a record of their own: every open one of an asynchronous run, and those of
 * other runs whose answer has come before its turn. */
#ifndef STARLING_EVALUATION_TICKETS_H
#define STARLING_EVALUATION_TICKETS_H

#include "core/answers.h"
#include "core/driver.h"

typedef enum {
  TICKET_WAITING, /* to be handed out */
  TICKET_OUT,
  TICKET_ANSWERED,
  TICKET_STATES
} TicketState;

typedef struct {
  Arena arena; /* its state is what only the same build can use */
  int64_t number;
  TicketState state;
  Proposal proposal;
  double values[MOST_OBJECTIVES];
  double violation;
  Reason reason;
  Terms terms;
} Ticket;

/* All zeros is an empty set. */
typedef struct {
  Ticket **list; /* in order of their numbers */
  size_t count, capacity;
  size_t in_state[TICKET_STATES];
} Tickets;

/* A ticket that is in no set yet. NULL if memory ran out. */
Ticket *ticket_create(int64_t number, size_t dim);
void ticket_free(Ticket *ticket);

static inline Answers ticket_answers(Ticket *ticket, size_t objectives) {
  return (Answers){
      1, objectives, ticket->values, &ticket->violation, &ticket->reason, ticket->terms};
}

/* Keeps a copy of the first row. Without the memory for that, it keeps none. */
void ticket_keep_terms(Ticket *ticket, Terms terms);

/* False if memory ran out. Else the set owns the ticket, until it is removed. */
bool tickets_add(Tickets *tickets, Ticket *ticket);
void tickets_remove(Tickets *tickets, Ticket *ticket);
void tickets_release(Tickets *tickets);

void tickets_set_state(Tickets *tickets, Ticket *ticket, TicketState state);

/* Each of these three may give NULL. */
Ticket *tickets_find(const Tickets *tickets, int64_t number);
Ticket *tickets_first_from(const Tickets *tickets, int64_t number);
Ticket *tickets_first_in(const Tickets *tickets, TicketState state);

#endif
