#include "bind/run/workers.h"

#include "bind/interrupt.h"
#include "bind/problems/evaluator.h"
#include "bind/system/process.h"
#include "os/children.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>

enum { WAIT_MILLISECONDS = 100 }; /* after which the caller may look at its clock */

static const double LEAVING_SECONDS = 5; /* for an idle worker to close its program */

/* A request is a ticket and then its point. A reply is this, its terms, and the text of any error.
 */
typedef struct {
  size_t error_size;
  double values[MOST_OBJECTIVES];
  double violation;
  Reason reason;
  Terms terms; /* each process has its own `rows` */
} Reply;

static Answers answers_of(Reply *reply, const Evaluation *evaluation) {
  return (Answers){.count = 1,
                   .objectives = evaluation->driver->context.objectives,
                   .values = reply->values,
                   .violations = &reply->violation,
                   .reason = &reply->reason,
                   .terms = reply->terms};
}

static size_t term_bytes(const Reply *reply) {
  return terms_width(reply->terms.counts) * sizeof(double);
}

/* All but the text of an error. False if the worker has died. */
static bool receive_reply(const Workers *workers, Worker *worker, Reply *reply) {
  if (!subprocess_receive(&worker->process, reply, sizeof *reply))
    return false;

  size_t bytes = term_bytes(reply);
  reply->terms = term_room_take(workers->term_room, reply->terms.counts, 1);
  return bytes == term_bytes(reply) &&
         subprocess_receive(&worker->process, reply->terms.rows, bytes);
}

enum { SERVE_PARENT = 1, SERVE_EVALUATION, SERVE_EVALUATOR, SERVE_RELEASE };

/* A worker's life. */
static int serve(lua_State *L) {
  const Subprocess *parent = lua_touserdata(L, SERVE_PARENT);
  const Evaluation *evaluation = lua_touserdata(L, SERVE_EVALUATION);
  Arena *arena = push_arena(L);
  Points point = points_alloc(arena, 1, evaluation->driver->space.dim);
  account_arena(L, arena);

  TermRoom room = {.arena = arena};
  int top = lua_gettop(L);
  int64_t ticket;
  while (subprocess_receive(parent, &ticket, sizeof ticket) &&
         subprocess_receive(parent, point.data, point.dim * sizeof(double))) {
    Reply reply = {0};
    const char *error = NULL;
    Answers answer = answers_of(&reply, evaluation);
    Noise noise = evaluation_noise(evaluation, ticket);
    if (evaluator_call(L, SERVE_EVALUATOR, point, noise, &answer, &room))
      reply.terms = answer.terms;
    else
      error = lua_tolstring(L, -1, &reply.error_size);

    fflush(NULL); /* The worker may be killed before it writes again. */
    subprocess_send(parent, &reply, sizeof reply);
    subprocess_send(parent, reply.terms.rows, term_bytes(&reply));
    subprocess_send(parent, error, reply.error_size);
    lua_settop(L, top);
  }

  if (!lua_isnil(L, SERVE_RELEASE)) {
    lua_pushvalue(L, SERVE_RELEASE);
    lua_call(L, 0, 0);
  }
  return 0;
}

static Worker *start_worker(lua_State *L, Workers *workers, Evaluation *evaluation,
                            WorkerSlots slots) {
  if (!workers->list)
    workers->list = calloc(MOST_WORKERS, sizeof *workers->list);
  if (!workers->list) {
    luaL_error(L, "not enough memory");
    return NULL;
  }

  Worker *worker = &workers->list[workers->count];
  *worker = (Worker){0};
  if (!subprocess_fork(&worker->process, interrupt_pending)) {
    int cause = errno;
    subprocess_close(&worker->process);
    luaL_error(L, "cannot start a worker: %s", strerror(cause));
  }

  if (!worker->process.child) {
    lua_pushcfunction(L, serve);
    lua_pushlightuserdata(L, &worker->process);
    lua_pushlightuserdata(L, evaluation);
    lua_pushvalue(L, slots.evaluator);
    lua_pushvalue(L, slots.release);
    end_child_after_call(L, SERVE_RELEASE);
  }
  workers->count++;
  return worker;
}

/* An idle worker may leave by itself. The last of the list takes its place. */
static void remove_worker(Workers *workers, Worker *worker) {
  Subprocess *process = &worker->process;
  if (subprocess_is_ours(process)) {
    subprocess_end_input(process);
    if (worker->ticket || !children_await(process->child, LEAVING_SECONDS))
      children_dismiss(process->child);
  }

  subprocess_close(process);
  *worker = workers->list[--workers->count];
}

static void remove_outdated(Workers *workers) {
  for (size_t i = workers->count; i-- > 0;)
    if (workers->list[i].outdated && !workers->list[i].ticket)
      remove_worker(workers, &workers->list[i]);
}

/* How many are at work on a ticket below the limit. */
static size_t count_busy(const Workers *workers, int64_t limit) {
  size_t busy = 0;
  for (size_t i = 0; i < workers->count; i++)
    busy += workers->list[i].ticket && workers->list[i].ticket < limit;
  return busy;
}

static Worker *idle_worker(const Workers *workers) {
  for (size_t i = 0; i < workers->count; i++)
    if (!workers->list[i].ticket)
      return &workers->list[i];
  return NULL;
}

static void hand_out(lua_State *L, Workers *workers, size_t wanted, Evaluation *evaluation,
                     WorkerSlots slots) {
  for (size_t busy = count_busy(workers, INT64_MAX); busy < wanted; busy++) {
    Handout handout = evaluation_hand_out(evaluation, 1);
    if (!handout.points.count)
      return;

    Worker *worker = idle_worker(workers);
    if (!worker)
      worker = start_worker(L, workers, evaluation, slots);

    /* If it has died, that shows when its reply is due. */
    worker->ticket = handout.ticket;
    subprocess_send(&worker->process, &handout.ticket, sizeof handout.ticket);
    subprocess_send(&worker->process, handout.points.data, handout.points.dim * sizeof(double));
  }
}

/* A busy worker that has replied or died; or NULL. Of several, it has the earliest ticket. */
static Worker *await_reply(const Workers *workers, int milliseconds) {
  struct pollfd watched[MOST_WORKERS];
  for (size_t i = 0; i < workers->count; i++) {
    const Worker *worker = &workers->list[i];
    watched[i] =
        (struct pollfd){.fd = worker->ticket ? worker->process.socket : -1, .events = POLLIN};
  }
  if (poll(watched, workers->count, milliseconds) <= 0)
    return NULL;

  Worker *earliest = NULL;
  for (size_t i = 0; i < workers->count; i++)
    if (watched[i].revents && (!earliest || workers->list[i].ticket < earliest->ticket))
      earliest = &workers->list[i];
  return earliest;
}

/* Pops an error's message. The earliest is the one that a single process would have met. */
static void note_error(lua_State *L, Workers *workers, int64_t ticket, WorkerSlots slots) {
  if (workers->failed_ticket && workers->failed_ticket < ticket) {
    lua_pop(L, 1);
    return;
  }
  workers->failed_ticket = ticket;
  lua_replace(L, slots.error);
}

static void bury(lua_State *L, Workers *workers, Worker *worker, Evaluation *evaluation,
                 WorkerSlots slots) {
  subprocess_wait(&worker->process);
  Worker dead = *worker;
  remove_worker(workers, worker);

  const double *x = evaluation_point(evaluation, dead.ticket);
  if (dead.found_dead || !x) {
    evaluation_recall(evaluation, dead.ticket);
    return;
  }

  lua_pushvalue(L, slots.describe);
  push_numbers(L, x, evaluation->driver->space.dim);
  push_ending(L, dead.process.status);
  lua_call(L, 2, 1);
  note_error(L, workers, dead.ticket, slots);
}

static void take_reply(lua_State *L, Workers *workers, Worker *worker, Evaluation *evaluation,
                       WorkerSlots slots) {
  Reply reply;
  if (!receive_reply(workers, worker, &reply)) {
    bury(L, workers, worker, evaluation, slots);
    return;
  }

  int64_t ticket = worker->ticket;
  worker->ticket = 0;
  if (!reply.error_size) {
    evaluation_answer(evaluation, ticket, answers_of(&reply, evaluation));
    return;
  }

  luaL_Buffer message;
  char *text = luaL_buffinitsize(L, &message, reply.error_size);
  bool whole = subprocess_receive(&worker->process, text, reply.error_size);
  luaL_pushresultsize(&message, whole ? reply.error_size : 0);
  note_error(L, workers, ticket, slots);
}

void workers_exchange(lua_State *L, Workers *workers, size_t wanted, Evaluation *evaluation,
                      WorkerSlots slots) {
  if (workers->failed_ticket && !count_busy(workers, workers->failed_ticket)) {
    lua_pushvalue(L, slots.error);
    lua_error(L);
  }

  remove_outdated(workers);
  if (!workers->failed_ticket)
    hand_out(L, workers, wanted, evaluation, slots);
  size_t busy = count_busy(workers, INT64_MAX);
  if (!busy)
    return;

  double began = clock_seconds();
  Worker *worker = await_reply(workers, WAIT_MILLISECONDS);
  double waited = clock_seconds() - began;
  workers->busy_seconds += waited * (double)busy;
  workers->open_seconds += waited * (double)wanted;
  if (worker)
    take_reply(L, workers, worker, evaluation, slots);
}

void workers_resume(Workers *workers) {
  for (size_t i = 0; i < workers->count; i++) {
    Worker *worker = &workers->list[i];
    worker->found_dead = children_await(worker->process.child, 0);
    worker->outdated |= worker->found_dead;
  }
}

void workers_renew(Workers *workers) {
  for (size_t i = 0; i < workers->count; i++)
    workers->list[i].outdated = true;
  remove_outdated(workers);
}

static void hold_ready_answers(Workers *workers, Evaluation *evaluation) {
  for (Worker *worker = await_reply(workers, 0); worker; worker = await_reply(workers, 0)) {
    Reply reply;
    if (receive_reply(workers, worker, &reply) && !reply.error_size)
      evaluation_hold(evaluation, worker->ticket, answers_of(&reply, evaluation));
    worker->ticket = 0;
  }
}

void workers_close(Workers *workers, Evaluation *evaluation) {
  if (evaluation && workers->count)
    hold_ready_answers(workers, evaluation);

  for (size_t i = 0; i < workers->count; i++) /* They then all leave at once. */
    if (subprocess_is_ours(&workers->list[i].process))
      subprocess_end_input(&workers->list[i].process);
  while (workers->count)
    remove_worker(workers, &workers->list[0]);

  free(workers->list);
  workers->list = NULL;
  workers->failed_ticket = 0;
}
