/* Creating an evaluation path, looking into it, and putting a saved one back. */
#include "bind/run/evaluation.h"

#include "bind/run/driver.h"

static const char CLASS[] = "starling.evaluation";

EvaluationObject *evaluation_check(lua_State *L) {
  EvaluationObject *object = check_object(L, 1, CLASS);
  luaL_argcheck(L, object->evaluation.driver, 1, "the run has been collected");
  lua_getiuservalue(L, 1, 1);
  driver_check(L, -1);
  lua_pop(L, 1);
  return object;
}

static int l_collect(lua_State *L) {
  EvaluationObject *object = lua_touserdata(L, 1);
  workers_close(&object->workers, NULL);
  evaluation_release(&object->evaluation);
  arena_release(&object->arena);
  *object = (EvaluationObject){0};
  return 0;
}

/* Copies the list of texts on top of the stack. */
static const char **copy_cells(lua_State *L, Arena *arena, size_t count) {
  const char **cells = arena_alloc(arena, count, sizeof(char *));
  for (size_t k = 0; cells && k < count; k++) {
    size_t size;
    lua_geti(L, -1, (lua_Integer)k + 1);
    const char *text = luaL_checklstring(L, -1, &size);
    char *copy = arena_alloc(arena, size + 1, 1);
    cells[k] = copy ? memcpy(copy, text, size) : NULL;
    lua_pop(L, 1);
  }
  return cells;
}

static void read_choices(lua_State *L, int index, EvaluationObject *object) {
  const Space *space = &object->evaluation.driver->space;
  const char ***choices = arena_alloc(&object->arena, space->dim, sizeof(char **));
  for (size_t d = 0; choices && d < space->dim; d++) {
    if (lua_geti(L, index, (lua_Integer)d + 1) == LUA_TTABLE) {
      luaL_argcheck(L, space->lower[d] == 1, index, "not a choice");
      choices[d] = copy_cells(L, &object->arena, (size_t)space->upper[d]);
    }
    lua_pop(L, 1);
  }
  object->evaluation.log.choices = choices;
}

static int l_create(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  bool asynchronous = lua_toboolean(L, 2);
  luaL_argcheck(L, !asynchronous || driver->solver_class->propose, 2, "the solver cannot propose");
  lua_settop(L, 3);

  EvaluationObject *object = push_object(L, CLASS, sizeof *object);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  object->evaluation = (Evaluation){.driver = driver, .asynchronous = asynchronous};
  object->answers =
      answers_alloc(&object->arena, driver->batch.room.count, driver->context.objectives);
  object->term_room.arena = &object->arena;
  object->workers.term_room = &object->term_room;
  object->answers.reason = &object->reason;
  if (lua_istable(L, 3))
    read_choices(L, 3, object);
  account_arena(L, &object->arena);
  return 1;
}

static int l_point(lua_State *L) {
  const Evaluation *evaluation = &evaluation_check(L)->evaluation;
  const double *x = evaluation_point(evaluation, luaL_checkinteger(L, 2));
  if (!x)
    return 0;
  push_numbers(L, x, evaluation->driver->space.dim);
  return 1;
}

static int l_awaited(lua_State *L) {
  const Evaluation *evaluation = &evaluation_check(L)->evaluation;
  const Tickets *tickets = &evaluation->tickets;
  const Driver *driver = evaluation->driver;
  size_t count = evaluation->asynchronous ? tickets->count : driver_awaited(driver).count;

  lua_Integer found = 0;
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    int64_t ticket =
        evaluation->asynchronous ? tickets->list[i]->number : driver->tally.evals + (int64_t)i + 1;
    if (evaluation_point(evaluation, ticket)) {
      lua_pushinteger(L, ticket);
      lua_rawseti(L, -2, ++found);
    }
  }
  return 1;
}

static void set_reason(lua_State *L, const Reason *reason) {
  if (!reason->text[0])
    return;
  set_string(L, "reason", reason->text);
  set_integer(L, "kind", reason->kind);
}

static Reason get_reason(lua_State *L, int index) {
  int kind = (int)get_integer(L, index, "kind");
  lua_getfield(L, index, "reason");
  Reason reason = reason_of(luaL_optstring(L, -1, ""), kind);
  lua_pop(L, 1);
  return reason;
}

static int l_tickets(lua_State *L) {
  const Evaluation *evaluation = &evaluation_check(L)->evaluation;
  const Driver *driver = evaluation->driver;
  lua_newtable(L);
  for (size_t i = 0; i < evaluation->tickets.count; i++) {
    const Ticket *ticket = evaluation->tickets.list[i];
    lua_newtable(L);
    set_integer(L, "ticket", ticket->number);
    set_numbers(L, "x", ticket->proposal.x, driver->space.dim);
    if (ticket->state == TICKET_ANSWERED) {
      set_numbers(L, "values", ticket->values, driver->context.objectives);
      set_number(L, "violation", ticket->violation);
      set_reason(L, &ticket->reason);
      set_terms(L, ticket->terms);
    }
    if (ticket->proposal.origin != BATCH_INJECTED) {
      push_arena_state(L, &ticket->arena);
      lua_setfield(L, -2, "private");
    }
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int l_restore_ticket(lua_State *L) {
  Evaluation *evaluation = &evaluation_check(L)->evaluation;
  Driver *driver = evaluation->driver;
  int64_t number = get_integer(L, 2, "ticket");
  Ticket *ticket = evaluation_reopen(evaluation, number);
  if (!ticket)
    return 0;

  lua_getfield(L, 2, "x");
  read_numbers(L, -1, ticket->proposal.x, driver->space.dim);
  if (lua_getfield(L, 2, "values") != LUA_TNIL) {
    read_numbers(L, -1, ticket->values, driver->context.objectives);
    ticket->violation = get_number(L, 2, "violation", 0);
    ticket->reason = get_reason(L, 2);
    ticket_keep_terms(ticket, push_terms_of_field(L, 2));
    tickets_set_state(&evaluation->tickets, ticket, TICKET_ANSWERED);
  }

  size_t size = 0;
  lua_getfield(L, 2, "private");
  const char *bytes = luaL_optlstring(L, -1, NULL, &size);
  ticket->proposal.origin = bytes ? BATCH_FROM_SOLVER : BATCH_INJECTED;
  driver->queue.proposed += !bytes;
  lua_pushboolean(L, !bytes || arena_load(&ticket->arena, bytes, size));
  return 1;
}

static int l_best_ticket(lua_State *L) {
  Evaluation *evaluation = &evaluation_check(L)->evaluation;
  evaluation->best_ticket = luaL_optinteger(L, 2, evaluation->best_ticket);
  lua_pushinteger(L, evaluation->best_ticket);
  return evaluation->best_ticket ? 1 : 0;
}

static int l_failures(lua_State *L) {
  const Failures *failures = &evaluation_check(L)->evaluation.failures;
  lua_newtable(L);
  set_integer(L, "in_a_row", failures->in_a_row);
  set_integer(L, "others", failures->other_reasons);

  lua_newtable(L);
  for (size_t i = 0; i < failures->reason_count; i++) {
    lua_newtable(L);
    set_reason(L, &failures->reasons[i]);
    set_integer(L, "count", failures->counts[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "reasons");
  return 1;
}

static int l_restore_failures(lua_State *L) {
  Failures *failures = &evaluation_check(L)->evaluation.failures;
  failures->in_a_row = get_count(L, 2, "in_a_row");
  failures->other_reasons = get_count(L, 2, "others");

  lua_getfield(L, 2, "reasons");
  for (lua_Integer k = 1; lua_geti(L, -1, k) != LUA_TNIL; k++) {
    Reason reason = get_reason(L, -1);
    failures_count(failures, &reason, get_count(L, -1, "count"));
    lua_pop(L, 1);
  }
  return 0;
}

static int l_workload(lua_State *L) {
  const Workers *workers = &evaluation_check(L)->workers;
  lua_pushnumber(L, workers->busy_seconds);
  lua_pushnumber(L, workers->open_seconds);
  return 2;
}

static int l_renew_workers(lua_State *L) {
  workers_renew(&evaluation_check(L)->workers);
  return 0;
}

static int l_forget_trouble(lua_State *L) {
  evaluation_forget_trouble(&evaluation_check(L)->evaluation);
  return 0;
}

static int l_recall(lua_State *L) {
  EvaluationObject *object = evaluation_check(L);
  workers_close(&object->workers, &object->evaluation);
  evaluation_recall_all(&object->evaluation);
  return 0;
}

void bind_evaluation(lua_State *L) {
  static const luaL_Reg methods[] = {{"point", l_point},
                                     {"awaited", l_awaited},
                                     {"tickets", l_tickets},
                                     {"restore_ticket", l_restore_ticket},
                                     {"best_ticket", l_best_ticket},
                                     {"failures", l_failures},
                                     {"restore_failures", l_restore_failures},
                                     {"workload", l_workload},
                                     {"renew_workers", l_renew_workers},
                                     {"forget_trouble", l_forget_trouble},
                                     {"recall", l_recall},
                                     {NULL, NULL}};
  define_class(L, CLASS, methods, l_collect);
  add_methods(L, CLASS, advance_methods);

  lua_pushcfunction(L, l_create);
  lua_setfield(L, -2, "evaluation");
  set_integer(L, "most_workers", MOST_WORKERS);
}
