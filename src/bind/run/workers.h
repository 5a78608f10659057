/* Forked workers that evaluate a Lua objective, one point at a time each. */
#ifndef STARLING_BIND_RUN_WORKERS_H
#define STARLING_BIND_RUN_WORKERS_H

#include "bind/problems/terms.h"
#include "evaluation/evaluation.h"
#include "os/subprocess.h"

enum { MOST_WORKERS = 1024 };

typedef struct {
  Subprocess process;
  int64_t ticket;  /* 0 while it is idle */
  bool outdated;   /* it ends once it is idle, so that a fresh copy takes its place */
  bool found_dead; /* it died between two calls, which is not the objective's fault */
} Worker;

/* All zeros, but for the room, is no workers. They are forked when they are first needed. */
typedef struct {
  Worker *list;
  size_t count;
  int64_t failed_ticket;             /* the earliest whose objective raised, or 0 */
  double busy_seconds, open_seconds; /* summed over the workers that were wanted */
  TermRoom *term_room;               /* for their replies */
} Workers;

/* Where on the Lua stack workers_exchange finds what it needs. */
typedef struct {
  int evaluator;
  int release;  /* nil, or a function that a worker calls before it ends */
  int describe; /* function(x, how) that gives the message for a worker that died */
  int error;    /* a slot for the message of `failed_ticket` */
} WorkerSlots;

/* Gives idle workers a point each, and waits a moment for one answer. If an objective has raised,
 * this raises its error, once all earlier points have their answers. */
void workers_exchange(lua_State *L, Workers *workers, size_t wanted, Evaluation *evaluation,
                      WorkerSlots slots);

/* Call it before exchanges begin again, as workers may have been killed meanwhile. */
void workers_resume(Workers *workers);

/* From now on, points go to fresh workers, which see what has changed in this process. */
void workers_renew(Workers *workers);

/* Ends them all. Answers that are ready are held, unless `evaluation` is NULL. */
void workers_close(Workers *workers, Evaluation *evaluation);

#endif
