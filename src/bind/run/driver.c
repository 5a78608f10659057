/* Creating and steering a driver. */
#include "bind/run/driver.h"

#include "bind/problems/evaluator.h"
#include "bind/run/solvers.h"
#include "core/repeats.h"
#include "core/slopes.h"

static const char CLASS[] = "starling.driver";

/* The registry's weak table of directors, by their driver's address, and of screens, by that of its
 * room for their terms. */
static const char DIRECTORS[] = "starling.directors";

void driver_set_director(lua_State *L, int index) {
  DriverObject *object = lua_touserdata(L, -1);
  object->directed = true;
  lua_pushvalue(L, index);
  lua_setiuservalue(L, -2, 1);

  lua_rawgetp(L, LUA_REGISTRYINDEX, DIRECTORS);
  lua_pushvalue(L, index);
  lua_rawsetp(L, -2, object);
  lua_pop(L, 1);
}

void driver_push_director(const DriverObject *object) {
  lua_State *L = object->L;
  lua_rawgetp(L, LUA_REGISTRYINDEX, DIRECTORS);
  lua_rawgetp(L, -1, object);
  lua_remove(L, -2);
}

/* In a user's finaliser, a driver may still be there while what its director held is gone. */
static bool is_collected(const DriverObject *object) {
  if (!object->driver.solver || !object->directed)
    return !object->driver.solver;

  driver_push_director(object);
  bool collected = lua_isnil(object->L, -1);
  lua_pop(object->L, 1);
  return collected;
}

DriverObject *driver_test(lua_State *L, int index) {
  DriverObject *object = test_object(L, index, CLASS);
  if (!object)
    return NULL;

  object->L = L;
  if (is_collected(object))
    luaL_error(L, "the run has been collected");
  return object;
}

Driver *driver_check(lua_State *L, int index) {
  DriverObject *object = driver_test(L, index);
  luaL_argexpected(L, object, index, CLASS);
  return &object->driver;
}

static int l_collect(lua_State *L) {
  DriverObject *object = lua_touserdata(L, 1);
  driver_release(&object->driver);
  return 0;
}

static size_t length_of_field(lua_State *L, int outline, const char *name, size_t most) {
  lua_getfield(L, outline, name);
  lua_Integer length = luaL_len(L, -1);
  luaL_argcheck(L, length >= 1 && (size_t)length <= most, outline, name);
  lua_pop(L, 1);
  return (size_t)length;
}

/* NULL if the outline has no such list. */
static const double *push_list(lua_State *L, int outline, const char *name, size_t count) {
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  return lua_getfield(L, outline, name) == LUA_TNIL ? NULL : push_number_buffer(L, -1, count);
}

static void push_items(lua_State *L, int outline, Bounds *bounds) {
  size_t count = (size_t)get_integer(L, outline, "choice_keys");
  if (count == 0)
    return;

  luaL_argcheck(L, count == bounds->dim / 2, outline, "choice_keys");
  bounds->choice_keys = count;
  bounds->item_groups = push_list(L, outline, "item_groups", count);
  bounds->alternatives = push_list(L, outline, "alternatives", count);
  luaL_argcheck(L, bounds->item_groups && bounds->alternatives, outline, "choice_keys");
}

static const ClosingClass *closing_for(lua_State *L, int outline) {
  if (get_boolean(L, outline, "estimates_mean"))
    return &repeats_closing;
  return get_boolean(L, outline, "estimates_covariance") ? &slopes_closing : NULL;
}

static double screen_violation(void *subject, const double *x, Terms *terms) {
  DriverObject *object = subject;
  lua_State *L = object->L;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  lua_rawgetp(L, LUA_REGISTRYINDEX, DIRECTORS);
  lua_rawgetp(L, -1, &object->screen_room);
  evaluator_check(L, -1);

  double value;
  double violation = 0;
  Answers answer = {.count = 1, .objectives = 1, .values = &value, .violations = &violation};
  Points point = {.data = (double *)x, .count = 1, .dim = object->driver.space.dim};
  Noise noise = {.seed = object->driver.seed};
  bool succeeded = evaluator_call(L, lua_gettop(L), point, noise, &answer, &object->screen_room);
  object->L = L; /* The constraints may have used the driver from a coroutine. */
  if (!succeeded)
    lua_error(L);

  lua_pop(L, 2);
  *terms = answer.terms;
  return violation;
}

/* The outline keeps the screen's evaluator alive. */
static Screen attach_screen(lua_State *L, int outline, DriverObject *object) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, DIRECTORS);
  bool has_screen = lua_getfield(L, outline, "screen") != LUA_TNIL;
  lua_rawsetp(L, -2, &object->screen_room);
  lua_pop(L, 1);

  object->screen_room.arena = &object->driver.arena;
  return has_screen ? (Screen){screen_violation, object} : (Screen){0};
}

/* NULL if the outline has no such evaluator. The outline keeps it alive. */
static Objective *native_objective(lua_State *L, int outline, const char *name, size_t dim) {
  Objective *native = NULL;
  if (lua_getfield(L, outline, name) != LUA_TNIL) {
    const Evaluator *evaluator = evaluator_check(L, -1);
    luaL_argcheck(L, evaluator->single.dim == dim, outline, name);
    native = evaluator->native;
  }
  lua_pop(L, 1);
  return native;
}

/* The spec's lists live while they are on the stack. */
static DriverSpec push_spec(lua_State *L, int outline) {
  luaL_checktype(L, outline, LUA_TTABLE);
  size_t dim = length_of_field(L, outline, "lower", MOST_VARIABLES);
  luaL_argcheck(L, length_of_field(L, outline, "upper", dim) == dim, outline, "upper");

  DriverSpec spec = {.objectives = length_of_field(L, outline, "signs", MOST_OBJECTIVES),
                     .seed = (uint64_t)get_integer(L, outline, "seed"),
                     .target = bind_target(L),
                     .bounds.dim = dim};
  spec.signs = push_list(L, outline, "signs", spec.objectives);
  spec.bounds.lower = push_list(L, outline, "lower", dim);
  spec.bounds.upper = push_list(L, outline, "upper", dim);
  spec.bounds.near_lower = push_list(L, outline, "near_lower", dim);
  spec.bounds.near_upper = push_list(L, outline, "near_upper", dim);
  spec.bounds.kinds = push_list(L, outline, "kinds", dim);
  spec.bounds.steps = push_list(L, outline, "steps", 3 * dim);
  spec.bounds.roles = push_list(L, outline, "roles", dim);
  spec.bounds.spacings = push_list(L, outline, "spacings", dim);
  spec.bounds.logarithmic = push_list(L, outline, "logarithmic", dim);
  push_items(L, outline, &spec.bounds);

  spec.relaxes = get_boolean(L, outline, "relaxes");
  spec.slack = get_number(L, outline, "slack", 0);
  spec.has_residuals = get_boolean(L, outline, "has_residuals");
  spec.remembers = get_boolean(L, outline, "remembers");
  spec.probes_window = get_boolean(L, outline, "probes_window");
  spec.closing = closing_for(L, outline);
  spec.model = native_objective(L, outline, "model", dim);
  spec.model_gives_scores = get_boolean(L, outline, "model_gives_scores");
  spec.tie_breaker = native_objective(L, outline, "tie_breaker", dim);
  spec.timed_workers = (size_t)get_integer(L, outline, "timed_workers");
  return spec;
}

DriverObject *driver_push(lua_State *L, const SolverClass *solver_class, int index) {
  DriverSpec spec = push_spec(L, index + 1);
  spec.solver_class = solver_class;
  spec.settings = push_settings(L, index, solver_class);

  DriverObject *object = push_object(L, CLASS, sizeof *object);
  spec.screen = attach_screen(L, index + 1, object);
  Error error;
  if (!driver_init(&object->driver, &spec, &error)) {
    push_failure(L, error.message);
    return NULL;
  }
  account_arena(L, &object->driver.arena);
  return object;
}

static int l_create(lua_State *L) { return driver_push(L, check_solver_class(L, 1), 2) ? 1 : 2; }

static int l_configure(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  Error error;
  if (!driver_configure(driver, push_settings(L, 2, driver->solver_class), &error))
    return push_failure(L, error.message);
  lua_pushboolean(L, true);
  return 1;
}

static int l_limit(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  double sign = driver->signs[0];
  luaL_checktype(L, 2, LUA_TTABLE);
  Limits limits = {.evals = get_integer(L, 2, "evals"),
                   .iterations = get_integer(L, 2, "iterations"),
                   .stall = get_integer(L, 2, "stall"),
                   .time = get_number(L, 2, "time", 0),
                   .target = sign * get_number(L, 2, "target", NAN),
                   .optimum = sign * get_number(L, 2, "optimum", NAN),
                   .target_error = get_number(L, 2, "target_error", NAN),
                   .proven_bound = sign * get_number(L, 2, "proven_bound", NAN)};
  driver_limit(driver, limits);
  return 0;
}

static int l_set_milestones(lua_State *L) {
  History *history = driver_check(L, 1)->history;
  lua_Integer count = luaL_len(L, 2);
  luaL_argcheck(L, count <= MOST_MILESTONES, 2, "too many");
  for (lua_Integer k = 0; k < count; k++) {
    lua_geti(L, 2, k + 1);
    history->milestones[k] = lua_tointeger(L, -1);
    lua_pop(L, 1);
  }
  history->milestone_count = (size_t)count;
  return 0;
}

static int l_halt(lua_State *L) {
  static const char *const names[] = {"none", "finished", "callback", NULL};
  static const Stop stops[] = {STOP_NONE, STOP_FINISHED, STOP_CALLBACK};
  driver_check(L, 1)->halt = stops[luaL_checkoption(L, 2, "none", names)];
  return 0;
}

static int l_pace(lua_State *L) {
  driver_check(L, 1)->pace = fmin(fmax(luaL_checknumber(L, 2), 0), 1);
  return 0;
}

static int l_spend(lua_State *L) {
  driver_check(L, 1)->tally.seconds += luaL_checknumber(L, 2);
  return 0;
}

static int l_inject(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  if (!driver_inject(driver, push_number_buffer(L, 2, driver->space.dim)))
    return luaL_error(L, "not enough memory");
  return 0;
}

double read_outcome(lua_State *L, int index, double *values, size_t objectives) {
  values[0] = get_number(L, index, "f", NAN);
  if (lua_getfield(L, index, "f") == LUA_TTABLE)
    read_numbers(L, -1, values, objectives);
  lua_pop(L, 1);
  return get_number(L, index, "violation", 0);
}

static int l_adopt(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  luaL_argcheck(L, driver->batch.origin == BATCH_NONE, 1, "a batch is open");
  double values[MOST_OBJECTIVES] = {0};
  double violation = read_outcome(L, 2, values, driver->context.objectives);
  Answers answer = {.count = 1,
                    .objectives = driver->context.objectives,
                    .values = values,
                    .violations = &violation,
                    .terms = push_terms_of_field(L, 2)};

  lua_getfield(L, 2, "x");
  driver_adopt(driver, push_number_buffer(L, -1, driver->space.dim), answer);
  return 0;
}

void driver_add_methods(lua_State *L, const luaL_Reg *methods) { add_methods(L, CLASS, methods); }

void bind_driver(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"configure", l_configure}, {"limit", l_limit}, {"set_milestones", l_set_milestones},
      {"halt", l_halt},           {"pace", l_pace},   {"spend", l_spend},
      {"inject", l_inject},       {"adopt", l_adopt}, {NULL, NULL}};
  define_class(L, CLASS, methods, l_collect);
  driver_add_methods(L, driver_state_methods);
  driver_add_methods(L, driver_findings_methods);

  lua_newtable(L);
  lua_newtable(L);
  set_string(L, "__mode", "v");
  lua_setmetatable(L, -2);
  lua_rawsetp(L, LUA_REGISTRYINDEX, DIRECTORS);

  lua_pushcfunction(L, l_create);
  lua_setfield(L, -2, "driver");
  set_integer(L, "most_milestones", MOST_MILESTONES);
  set_integer(L, "most_coordinates", MOST_COORDINATES);
}
