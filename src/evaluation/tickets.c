#include "evaluation/tickets.h"

#include <stdlib.h>

Ticket *ticket_create(int64_t number, size_t dim) {
  Ticket *ticket = calloc(1, sizeof *ticket);
  if (!ticket)
    return NULL;

  Arena *arena = &ticket->arena;
  Memo *memo = &ticket->proposal.memo;
  ticket->number = number;
  ticket->proposal.origin = BATCH_FROM_SOLVER;
  ticket->proposal.x = points_alloc(arena, 1, dim).data;
  ticket->proposal.free_x = points_state(arena, 1, dim).data;
  memo->row = points_state(arena, 1, dim).data;
  arena_keep(arena, &memo->index, sizeof memo->index);
  arena_keep(arena, memo->numbers, sizeof memo->numbers);
  arena_keep(arena, &memo->part, sizeof memo->part);
  arena_keep_indices(arena, &ticket->proposal.origin, 1, BATCH_ORIGINS);
  if (!arena->exhausted)
    return ticket;

  ticket_free(ticket);
  return NULL;
}

void ticket_free(Ticket *ticket) {
  if (ticket)
    arena_release(&ticket->arena);
  free(ticket);
}

void ticket_keep_terms(Ticket *ticket, Terms terms) {
  size_t width = terms_width(terms.counts);
  double *row = terms.rows ? arena_alloc(&ticket->arena, width, sizeof *row) : NULL;
  ticket->terms = (Terms){terms.counts, row};
  if (row)
    terms_copy(ticket->terms, terms);
}

/* How many tickets have a lower number. */
static size_t position_of(const Tickets *tickets, int64_t number) {
  size_t low = 0;
  size_t high = tickets->count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (tickets->list[middle]->number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

bool tickets_add(Tickets *tickets, Ticket *ticket) {
  if (tickets->count == tickets->capacity) {
    size_t capacity = 2 * tickets->capacity + 8;
    Ticket **grown = realloc(tickets->list, capacity * sizeof(Ticket *));
    if (!grown)
      return false;
    tickets->list = grown;
    tickets->capacity = capacity;
  }

  size_t position = position_of(tickets, ticket->number);
  Ticket **place = tickets->list + position;
  memmove(place + 1, place, (tickets->count - position) * sizeof(Ticket *));
  *place = ticket;
  tickets->count++;
  tickets->in_state[ticket->state]++;
  return true;
}

void tickets_remove(Tickets *tickets, Ticket *ticket) {
  size_t position = position_of(tickets, ticket->number);
  Ticket **place = tickets->list + position;
  tickets->count--;
  tickets->in_state[ticket->state]--;
  memmove(place, place + 1, (tickets->count - position) * sizeof(Ticket *));
}

void tickets_release(Tickets *tickets) {
  for (size_t i = 0; i < tickets->count; i++)
    ticket_free(tickets->list[i]);
  free(tickets->list);
  *tickets = (Tickets){0};
}

void tickets_set_state(Tickets *tickets, Ticket *ticket, TicketState state) {
  tickets->in_state[ticket->state]--;
  tickets->in_state[state]++;
  ticket->state = state;
}

Ticket *tickets_first_from(const Tickets *tickets, int64_t number) {
  size_t position = position_of(tickets, number);
  return position < tickets->count ? tickets->list[position] : NULL;
}

Ticket *tickets_find(const Tickets *tickets, int64_t number) {
  Ticket *ticket = tickets_first_from(tickets, number);
  return ticket && ticket->number == number ? ticket : NULL;
}

Ticket *tickets_first_in(const Tickets *tickets, TicketState state) {
  for (size_t i = 0; tickets->in_state[state] && i < tickets->count; i++)
    if (tickets->list[i]->state == state)
      return tickets->list[i];
  return NULL;
}
