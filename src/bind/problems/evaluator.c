#include "bind/problems/evaluator.h"

#include "bind/array/array.h"
#include "core/clock.h"

#include <float.h>

static const char CLASS[] = "starling.evaluator";

enum { COORDINATES_PER_SLICE = 16384 };

Evaluator *evaluator_push(lua_State *L, size_t dim) {
  Evaluator *evaluator = push_object(L, CLASS, sizeof *evaluator);
  evaluator->signature.objectives = 1;
  evaluator->single = points_alloc(&evaluator->arena, 1, dim);
  return evaluator;
}

void evaluator_push_lua(lua_State *L, int function, size_t dim, Signature signature) {
  Evaluator *evaluator = evaluator_push(L, dim);
  evaluator->signature = signature;
  evaluator->lua_random = lua_random_find(L);
  lua_pushvalue(L, function);
  lua_setiuservalue(L, -2, 1);
  account_arena(L, &evaluator->arena);
}

Evaluator *evaluator_check(lua_State *L, int index) {
  Evaluator *evaluator = check_object(L, index, CLASS);
  luaL_argcheck(L, evaluator->single.data, index, "the problem has been collected");
  return evaluator;
}

size_t evaluator_capacity(const Evaluator *evaluator) {
  size_t dim = evaluator->single.dim;
  if (!evaluator->native && !evaluator->tape)
    return evaluator->signature.batch ? SIZE_MAX : 1;

  size_t width = evaluator->tape ? dim + terms_width(evaluator->tape->term_counts) / 16 : dim;
  return width > COORDINATES_PER_SLICE ? 1 : simd_padded(COORDINATES_PER_SLICE / width);
}

/* A Lua objective may say why it failed. Somebody listens if it was called for a run. */
static Reason noted;
static bool listening;

/* For the call, math.random takes its numbers from the evaluation's noise. */
static bool call_lua(lua_State *L, const Evaluator *evaluator, Points points, Noise noise,
                     Answers *answers, TermRoom *room) {
  bool was_listening = listening;
  LuaRandom other = lua_random_seeded(noise_bits(noise, 0));

  listening = listening || answers->reason;
  lua_random_swap(evaluator->lua_random, &other);
  bool succeeded = lua_objective_call(L, evaluator->signature, points, answers, room);
  lua_random_swap(evaluator->lua_random, &other);
  listening = was_listening;

  if (answers->reason && noted.text[0]) {
    *answers->reason = noted;
    noted.text[0] = '\0';
  }
  return succeeded;
}

static void call_tape(const Tape *tape, Points points, Answers *answers, TermRoom *room) {
  if (room)
    answers->terms = term_room_take(room, tape->term_counts, points.count);
  tape->kernels->evaluate(tape, points, answers->values, answers->violations, answers->terms.rows);
}

bool evaluator_call(lua_State *L, int index, Points points, Noise noise, Answers *answers,
                    TermRoom *room) {
  const Evaluator *evaluator = lua_touserdata(L, index);
  answers->terms = (Terms){0};
  if (answers->reason)
    answers->reason->text[0] = '\0';

  if (evaluator->tape) {
    call_tape(evaluator->tape, points, answers, room);
  } else if (evaluator->native) {
    evaluator->native->evaluate(evaluator->native, points, noise, answers->values);
  } else {
    lua_getiuservalue(L, index, 1);
    return call_lua(L, evaluator, points, noise, answers, room);
  }
  return true;
}

static int l_note_failure(lua_State *L) {
  const char *text = luaL_checkstring(L, 1);
  int kind = (int)luaL_optinteger(L, 2, 0);
  if (listening)
    noted = reason_of(text, kind);
  lua_pushboolean(L, listening);
  return 1;
}

static int l_evaluate(lua_State *L) {
  Evaluator *evaluator = evaluator_check(L, 1);
  Noise noise = {.seed = (uint64_t)luaL_optinteger(L, 3, 0)};
  noise.first =
      lua_isnoneornil(L, 3) ? evaluator->loose_calls++ : (uint64_t)luaL_checkinteger(L, 4);
  read_numbers(L, 2, evaluator->single.data, evaluator->single.dim);

  double values[MOST_OBJECTIVES];
  double violation = 0;
  Answers answers = {1, evaluator->signature.objectives, values, &violation};
  if (!evaluator_call(L, 1, evaluator->single, noise, &answers, NULL))
    return lua_error(L);

  push_numbers(L, values, answers.objectives);
  lua_pushnumber(L, violation);
  return 2;
}

static void evaluate_all(lua_State *L, Points points, uint64_t earlier, Answers answers) {
  size_t capacity = evaluator_capacity(lua_touserdata(L, 1));
  for (size_t done = 0; done < points.count;) {
    size_t count = points.count - done < capacity ? points.count - done : capacity;
    Answers slice = answers_slice(answers, done, count);
    Noise noise = {.first = earlier + done};
    if (!evaluator_call(L, 1, points_slice(points, done, count), noise, &slice, NULL))
      lua_error(L);
    done += count;
  }
}

static int l_evaluate_rows(lua_State *L) {
  Evaluator *evaluator = evaluator_check(L, 1);
  Matrix matrix = array_read(L, 2, "evaluate");
  if (matrix.columns != evaluator->single.dim)
    array_fail(L, "evaluate: the points are %s, but each must be a row of %I numbers",
               push_shape(L, matrix), (lua_Integer)evaluator->single.dim);
  if (!array_kernels(L)->all_within(&matrix, -DBL_MAX, DBL_MAX, false))
    array_fail(L, "evaluate: a point has a coordinate that is not finite");

  /* Arrays serve as scratch memory, as theirs is reused. */
  size_t count = matrix.rows;
  size_t objectives = evaluator->signature.objectives;
  size_t room = count * simd_padded(matrix.columns);
  Points points = {array_push(L, room, 1).data, count, matrix.columns};
  matrix_to_points(matrix,
                   (Points){memset(points.data, 0, room * sizeof(double)), count, points.dim});
  Answers answers = {.count = count, .objectives = objectives};
  answers.values = array_push(L, count * objectives, 1).data;
  answers.violations = array_push(L, count, 1).data;

  uint64_t earlier = evaluator->loose_calls;
  evaluator->loose_calls += count;
  evaluate_all(L, points, earlier, answers);

  Matrix values = array_push(L, count, objectives);
  for (size_t i = 0; i < count; i++)
    memcpy(matrix_row(values, i), answers.values + i * objectives, objectives * sizeof(double));
  return 1;
}

static int l_time(lua_State *L) {
  const Evaluator *evaluator = evaluator_check(L, 1);
  size_t count = (size_t)luaL_len(L, 2);
  size_t repeats = check_size(L, 3, 1, SIZE_MAX);

  Arena *arena = push_arena(L);
  Points points = points_alloc(arena, count, evaluator->single.dim);
  Answers answers = answers_alloc(arena, count, evaluator->signature.objectives);
  account_arena(L, arena);
  read_rows(L, 2, points.data, count, points.dim, simd_padded(points.dim));

  double began = clock_seconds();
  while (repeats--)
    evaluate_all(L, points, 0, answers);
  lua_pushnumber(L, clock_seconds() - began);
  push_numbers(L, answers.values, count * answers.objectives);
  return 2;
}

static int l_lua_evaluator(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  Signature signature = {.objectives = check_size(L, 3, 1, MOST_OBJECTIVES),
                         .batch = lua_toboolean(L, 4),
                         .wrapped = lua_toboolean(L, 5),
                         .as_array = lua_type(L, 4) == LUA_TSTRING};

  evaluator_push_lua(L, 1, check_size(L, 2, 1, MOST_VARIABLES), signature);
  return 1;
}

void bind_evaluator(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"evaluate", l_evaluate}, {"evaluate_rows", l_evaluate_rows}, {"time", l_time}, {NULL, NULL}};
  define_class(L, CLASS, methods, collect_arena);
  static const luaL_Reg functions[] = {
      {"lua_evaluator", l_lua_evaluator}, {"note_failure", l_note_failure}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
  set_integer(L, "most_objectives", MOST_OBJECTIVES);
  set_integer(L, "most_variables", MOST_VARIABLES);
}
