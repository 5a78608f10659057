/* Driving the evaluation path: `advance` evaluates here or in workers, while `ask` and `tell` leave
 * that to the caller. All three call the run's hooks at the same moments. With a native objective
 * and no hooks, `advance` never enters Lua and allocates nothing. */
#include "bind/interrupt.h"
#include "bind/problems/evaluator.h"
#include "bind/run/evaluation.h"

/* The stack of each method: the object, its hooks, up to four arguments, and each hook. */
enum { OBJECT = 1, HOOKS, FIRST_ARGUMENT };
enum { RAMPS = FIRST_ARGUMENT + 4, CALLBACK, TICK, RELEASE, DESCRIBE_DEATH, WORKER_ERROR };
enum { ADVANCE_EVALUATOR = FIRST_ARGUMENT, ADVANCE_ITERATIONS, ADVANCE_ORIGIN };
enum { TELL_TICKETS = FIRST_ARGUMENT, TELL_VALUES, TELL_VIOLATIONS, TELL_TERMS };

static const double TICK_SECONDS = 0.1;

/* One call of a method. */
typedef struct {
  lua_State *L;
  EvaluationObject *object;
  Evaluation *evaluation;
  Driver *driver;
  bool has_ramps, has_callback, has_tick, points_wanted;
  size_t workers, threads;
  int64_t iterations; /* when the callback was last due */
} Call;

static bool load_hook(lua_State *L, const char *name, int slot) {
  lua_getfield(L, HOOKS, name);
  lua_replace(L, slot);
  return lua_toboolean(L, slot);
}

/* A callback may change the hooks, so they are read again after each. */
static void load_hooks(Call *call) {
  lua_State *L = call->L;
  call->has_ramps = load_hook(L, "ramps", RAMPS);
  call->has_callback = load_hook(L, "callback", CALLBACK);
  call->has_tick = load_hook(L, "tick", TICK);
  load_hook(L, "release", RELEASE);
  load_hook(L, "describe_death", DESCRIBE_DEATH);

  call->workers = (size_t)get_integer(L, HOOKS, "workers");
  call->threads = (size_t)get_integer(L, HOOKS, "threads");
  call->points_wanted = get_boolean(L, HOOKS, "points_wanted");
  call->evaluation->failures.most_in_a_row = get_integer(L, HOOKS, "max_failures");
  luaL_argcheck(L, call->workers <= MOST_WORKERS, HOOKS, "too many workers");

  lua_getfield(L, HOOKS, "log");
  const luaL_Stream *log = luaL_testudata(L, -1, LUA_FILEHANDLE);
  call->evaluation->log.file = log && log->closef ? log->f : NULL;
  lua_pop(L, 1);
}

static Call begin_call(lua_State *L) {
  EvaluationObject *object = evaluation_check(L);
  Driver *driver = object->evaluation.driver;
  Call call = {.L = L,
               .object = object,
               .evaluation = &object->evaluation,
               .driver = driver,
               .iterations = driver->tally.iterations};
  luaL_checktype(L, HOOKS, LUA_TTABLE);
  lua_settop(L, WORKER_ERROR);
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  load_hooks(&call);
  return call;
}

/* Lua code may have looked at the run from a coroutine, which the driver must not go on using. */
static void return_from_lua(const Call *call) { evaluation_check(call->L); }

static void call_hook(const Call *call, int hook) {
  lua_pushvalue(call->L, hook);
  lua_call(call->L, 0, 0);
  return_from_lua(call);
}

static void before_points(const Call *call) {
  if (call->has_ramps && driver_between_iterations(call->driver))
    call_hook(call, RAMPS);
}

/* The hook `fail` raises the error, in the user's terms. */
static void report_trouble(const Call *call) {
  lua_State *L = call->L;
  const Evaluation *evaluation = call->evaluation;
  if (evaluation->exhausted || call->driver->arena.exhausted)
    luaL_error(L, "not enough memory");

  int log_error = evaluation->log.error;
  lua_getfield(L, HOOKS, "fail");
  lua_pushstring(L, log_error ? "log" : "failures");
  lua_pushstring(L, log_error ? strerror(log_error) : evaluation->failures.last.text);
  lua_call(L, 2, 0);
}

static bool callback_is_due(const Call *call) {
  return call->has_callback && call->driver->tally.iterations > call->iterations;
}

static void after_answers(Call *call) {
  if (callback_is_due(call)) {
    call_hook(call, CALLBACK);
    load_hooks(call);
  }
  call->iterations = call->driver->tally.iterations;

  if (evaluation_troubled(call->evaluation))
    report_trouble(call);
}

static void evaluate_here(const Call *call, const Evaluator *evaluator, size_t capacity) {
  Handout handout = evaluation_hand_out(call->evaluation, capacity);
  if (!handout.points.count)
    return;

  Answers answers = answers_slice(call->object->answers, 0, handout.points.count);
  Noise noise = evaluation_noise(call->evaluation, handout.ticket);
  if (!evaluator_call(call->L, ADVANCE_EVALUATOR, handout.points, noise, &answers,
                      &call->object->term_room))
    lua_error(call->L);
  if (!evaluator->native && !evaluator->tape)
    return_from_lua(call);

  evaluation_answer(call->evaluation, handout.ticket, answers);
}

static void move(const Call *call) {
  Allowance allowance = driver_allowance(call->driver);
  allowance.interrupted = interrupt_pending;
  allowance.workers = call->threads;
  driver_move(call->driver, &allowance);
}

static void evaluate_some(const Call *call, const Evaluator *evaluator, size_t capacity) {
  static const WorkerSlots slots = {.evaluator = ADVANCE_EVALUATOR,
                                    .release = RELEASE,
                                    .describe = DESCRIBE_DEATH,
                                    .error = WORKER_ERROR};
  Driver *driver = call->driver;
  Workers *workers = &call->object->workers;
  if (call->evaluation->tickets.count && evaluation_pass_held(call->evaluation))
    return;

  before_points(call);
  if (driver_will_move(driver, call->points_wanted))
    move(call);
  else if (call->workers > 1 || workers->count || workers->failed_ticket)
    workers_exchange(call->L, workers, call->workers, call->evaluation, slots);
  else
    evaluate_here(call, evaluator, capacity);

  if (call->evaluation->asynchronous) /* before the clock can end the run */
    evaluation_pass_held(call->evaluation);
}

/* With no iterations wanted, only injected points are evaluated. */
static bool goes_on(const Call *call, int64_t done, int64_t wanted) {
  const Driver *driver = call->driver;
  if (driver_stop(driver) != STOP_NONE || interrupt_pending())
    return false;
  if (call->object->workers.failed_ticket) /* Its error is this call's to raise. */
    return true;
  return wanted ? done < wanted : driver_injecting(driver);
}

static int advance_protected(lua_State *L) {
  Call call = begin_call(L);
  Tally *tally = &call.driver->tally;
  const Evaluator *evaluator = lua_touserdata(L, ADVANCE_EVALUATOR);
  size_t capacity = evaluator_capacity(evaluator);
  int64_t wanted = lua_tointeger(L, ADVANCE_ITERATIONS);
  double origin = lua_tonumber(L, ADVANCE_ORIGIN);

  int64_t first_iteration = tally->iterations;
  double ticked = tally->seconds;
  workers_resume(&call.object->workers);
  while (goes_on(&call, tally->iterations - first_iteration, wanted)) {
    evaluate_some(&call, evaluator, capacity);

    if (call.has_tick || call.driver->limits.time > 0 || callback_is_due(&call))
      tally->seconds = clock_seconds() - origin;
    after_answers(&call);

    if (call.has_tick && tally->seconds - ticked >= TICK_SECONDS) {
      ticked = tally->seconds;
      call_hook(&call, TICK);
    }
  }
  return 0;
}

/* Ctrl-C is no error here: it ends the run, and whatever the objective raised because of it. */
static int l_advance(lua_State *L) {
  static int depth; /* An objective may itself run a solver. */
  Driver *driver = evaluation_check(L)->evaluation.driver;
  const Evaluator *evaluator = evaluator_check(L, ADVANCE_EVALUATOR);
  bool fits = evaluator->single.dim == driver->space.dim &&
              evaluator->signature.objectives == driver->context.objectives;
  luaL_argcheck(L, fits, ADVANCE_EVALUATOR, "of another problem");
  luaL_checkinteger(L, ADVANCE_ITERATIONS);

  double origin = clock_seconds() - driver->tally.seconds;
  lua_settop(L, ADVANCE_ITERATIONS);
  lua_pushcfunction(L, advance_protected);
  for (int argument = OBJECT; argument <= ADVANCE_ITERATIONS; argument++)
    lua_pushvalue(L, argument);
  lua_pushnumber(L, origin);

  depth++;
  int status = protected_call(L, ADVANCE_ORIGIN, 0);
  depth--;
  driver->tally.seconds = clock_seconds() - origin;

  if (!interrupt_pending())
    return status == LUA_OK ? 0 : lua_error(L);
  driver->halt = STOP_INTERRUPTED;
  if (depth == 0)
    interrupt_consume();
  return 0;
}

static void pass_all_held(Call *call) {
  after_answers(call);
  while (evaluation_pass_held(call->evaluation))
    after_answers(call);
}

/* To the lists of points and tickets on top of the stack, which have `count` entries. */
static void append_handout(lua_State *L, Handout handout, size_t count) {
  for (size_t i = 0; i < handout.points.count; i++) {
    lua_Integer position = (lua_Integer)(count + i) + 1;
    push_numbers(L, points_row(handout.points, i), handout.points.dim);
    lua_rawseti(L, -3, position);
    lua_pushinteger(L, handout.ticket + (int64_t)i);
    lua_rawseti(L, -2, position);
  }
}

static int l_ask(lua_State *L) {
  Call call = begin_call(L);
  size_t most = check_size(L, FIRST_ARGUMENT, 0, SIZE_MAX);
  luaL_argcheck(L, call.driver->solver_class->ask, OBJECT, "asks for none");
  pass_all_held(&call);
  if (!call.evaluation->asynchronous)
    evaluation_recall_all(call.evaluation);

  lua_newtable(L);
  lua_newtable(L);
  size_t count = 0;
  while (count < most && driver_stop(call.driver) == STOP_NONE && !interrupt_pending()) {
    before_points(&call);
    Handout handout = evaluation_hand_out(call.evaluation, most - count);
    append_handout(L, handout, count);
    count += handout.points.count;

    /* No points means that all are out, unless none of them needed an evaluation. */
    bool all_out = call.evaluation->asynchronous ? call.evaluation->tickets.count > 0
                                                 : call.driver->batch.origin != BATCH_NONE;
    after_answers(&call);
    if (!handout.points.count && all_out)
      break;
  }
  return 2;
}

/* Every answer is in the path before any hook is called, so that an error loses none. */
static int l_tell(lua_State *L) {
  Call call = begin_call(L);
  size_t count = (size_t)luaL_len(L, TELL_TICKETS);
  size_t objectives = call.driver->context.objectives;
  Answers answers = {.count = count, .objectives = objectives};
  answers.values = push_number_buffer(L, TELL_VALUES, count * objectives);
  answers.violations = push_number_buffer(L, TELL_VIOLATIONS, count);
  answers.terms = read_listed_terms(L, TELL_TERMS, count, &call.object->term_room);
  const double *tickets = push_number_buffer(L, TELL_TICKETS, count);

  for (size_t i = 0; i < count; i++) {
    int64_t ticket = (int64_t)tickets[i];
    luaL_argcheck(L, evaluation_point(call.evaluation, ticket), TELL_TICKETS, "not open");
    evaluation_answer(call.evaluation, ticket, answers_slice(answers, i, 1));
  }
  pass_all_held(&call);
  return 0;
}

const luaL_Reg advance_methods[] = {
    {"advance", l_advance}, {"ask", l_ask}, {"tell", l_tell}, {NULL, NULL}};
