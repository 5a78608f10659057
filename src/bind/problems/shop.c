/* Shops and their decoders. Here jobs, operations and machines count from 1; times are ticks. */
#include "bind/problems/evaluator.h"
#include "bind/problems/shop_model.h"
#include "shop/bounds.h"
#include "shop/decoder.h"
#include "shop/fjs.h"
#include "shop/keys.h"
#include "shop/sizes.h"

static const char CLASS[] = "starling.shop";
static const char *const RULE_NAMES[] = {"earliest", "active", "semi-active", NULL};
static const char *const GOAL_NAMES[GOALS + 1] = {
    "makespan",  "total_workload",     "max_workload",  "total_tardiness", "flow_time",
    "late_jobs", "weighted_tardiness", "max_tardiness", "total_setup"};

typedef struct {
  Arena arena;
  Shop shop;
} ShopObject;

static const Shop *check_shop(lua_State *L) {
  const ShopObject *object = luaL_checkudata(L, 1, CLASS);
  luaL_argcheck(L, object->shop.modes, 1, "the shop has been collected");
  return &object->shop;
}

/* read_fjs(text) -> shop, facts | nil, "LINE: cause", the kind of refusal, its next_line */
static int l_read_fjs(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  ShopObject *object = push_object(L, CLASS, sizeof *object);
  FjsNotes notes;
  Error error;
  if (!fjs_read(text, size, &object->arena, &object->shop, &notes, &error)) {
    static const char *const refusals[] = {"malformed", "too large", "more lines"};
    push_failure(L, error.message);
    lua_pushstring(L, refusals[notes.refusal]);
    lua_pushinteger(L, (lua_Integer)notes.next_line);
    return 4;
  }
  account_arena(L, &object->arena);

  lua_newtable(L);
  set_integer(L, "machines", (lua_Integer)object->shop.machine_count);
  set_integer(L, "declared_machines", (lua_Integer)notes.declared_machines);
  set_integer(L, "decimals", notes.decimals);
  set_integer(L, "first_machine", notes.first_machine);
  set_integer(L, "repeats", (lua_Integer)notes.repeats);
  set_integer(L, "first_repeat_line", (lua_Integer)notes.first_repeat_line);
  return 2;
}

/* json_size(text) -> operations, modes */
static int l_json_size(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  JsonSize counted = shop_json_size(text, size);
  lua_pushinteger(L, (lua_Integer)counted.operations);
  lua_pushinteger(L, (lua_Integer)counted.modes);
  return 2;
}

/* sheet_size(text, where its rows begin, delimiter, roles) -> rows, times, steps */
static int l_sheet_size(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  size_t skipped = (size_t)luaL_checkinteger(L, 2) - 1;
  if (skipped > size)
    skipped = size;

  char delimiter = *luaL_checkstring(L, 3);
  const char *roles = luaL_checkstring(L, 4);
  SheetSize counted = shop_sheet_size(text + skipped, size - skipped, delimiter, roles);
  lua_pushinteger(L, (lua_Integer)counted.rows);
  lua_pushinteger(L, (lua_Integer)counted.times);
  lua_pushinteger(L, (lua_Integer)counted.steps);
  return 3;
}

static int l_count_numbers(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  lua_pushinteger(L, (lua_Integer)shop_count_numbers(text, size));
  return 1;
}

/* shop(...) -> shop | nil, cause. See shop_model.h for the arguments. */
static int l_shop(lua_State *L) {
  lua_settop(L, SHOP_MODEL_ARGUMENTS);
  ShopObject *object = push_object(L, CLASS, sizeof *object);
  read_shop_model(L, &object->shop, &object->arena);

  Error error;
  if (!shop_finish(&object->shop, &error))
    return push_failure(L, error.message);
  return 1;
}

static int l_is_plain(lua_State *L) {
  lua_pushboolean(L, check_shop(L)->is_plain);
  return 1;
}

static void set_entry(lua_State *L, lua_Integer position, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_rawseti(L, -2, position);
}

static void push_modes(lua_State *L, const Shop *shop, uint32_t op) {
  const Mode *modes = shop->modes + shop->first_mode[op];
  lua_Integer count = shop_mode_count(shop, op);
  lua_createtable(L, (int)(2 * count), 0);
  for (lua_Integer k = 0; k < count; k++) {
    set_entry(L, 2 * k + 1, (lua_Integer)modes[k].machine + 1);
    set_entry(L, 2 * k + 2, modes[k].duration);
  }
}

/* shop:jobs() -> per job, per operation, {machine, duration, machine, duration, ...} */
static int l_jobs(lua_State *L) {
  const Shop *shop = check_shop(L);
  lua_createtable(L, (int)shop->job_count, 0);
  for (size_t job = 0; job < shop->job_count; job++) {
    uint32_t first = shop->first_operation[job];
    uint32_t end = shop->first_operation[job + 1];
    lua_createtable(L, (int)(end - first), 0);
    for (uint32_t op = first; op < end; op++) {
      push_modes(L, shop, op);
      lua_rawseti(L, -2, (lua_Integer)(op - first) + 1);
    }
    lua_rawseti(L, -2, (lua_Integer)job + 1);
  }
  return 1;
}

static double check_bound(lua_State *L, Goal goal) {
  double bound = shop_bound(check_shop(L), goal);
  if (bound < 0)
    luaL_error(L, "not enough memory");
  return bound;
}

/* shop:lower_bound() -> of the makespan */
static int l_lower_bound(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)check_bound(L, GOAL_MAKESPAN));
  return 1;
}

/* shop:least(goal, ticks per unit) -> a value below which no decoder's lies */
static int l_least(lua_State *L) {
  Goal goal = (Goal)luaL_checkoption(L, 2, NULL, GOAL_NAMES);
  double ticks_per_unit = luaL_checknumber(L, 3);
  lua_pushnumber(L, goal_in_units(goal, check_bound(L, goal), ticks_per_unit));
  return 1;
}

/* shop:decoder(rule, ticks per unit, goal...) -> evaluator */
static int l_decoder(lua_State *L) {
  const Shop *shop = check_shop(L);
  DecodeRule rule = (DecodeRule)luaL_checkoption(L, 2, NULL, RULE_NAMES);
  double ticks_per_unit = luaL_checknumber(L, 3);
  int goal_count = lua_gettop(L) - 3;
  luaL_argcheck(L, goal_count >= 1 && goal_count <= GOALS, 4, "wrong number of goals");

  Evaluator *evaluator = evaluator_push(L, 2 * shop->operation_count);
  Decoder *decoder = decoder_create(&evaluator->arena, shop, rule, ticks_per_unit);
  account_arena(L, &evaluator->arena);
  for (int k = 0; k < goal_count; k++)
    decoder->goals[k] = (Goal)luaL_checkoption(L, 4 + k, NULL, GOAL_NAMES);
  decoder->goal_count = (size_t)goal_count;
  evaluator->signature.objectives = decoder->goal_count;
  evaluator->native = &decoder->objective;

  /* The decoder points into the shop, so the evaluator keeps that alive. */
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  return 1;
}

/* shop:tie_breaker(rule, ticks per unit, goal...) -> evaluator of what decides among schedules that
 * such a decoder finds equal */
static int l_tie_breaker(lua_State *L) {
  l_decoder(L);
  Evaluator *evaluator = evaluator_check(L, -1);
  decoder_give_ties((Decoder *)evaluator->native);
  evaluator->signature.objectives = 1;
  return 1;
}

static void order_by_time(lua_State *L, const Shop *shop, Arena *arena, Schedule schedule) {
  Placement *placements = arena_alloc(arena, shop->operation_count, sizeof *placements);
  TimeSort sort;
  time_sort_init(&sort, arena, shop);
  account_arena(L, arena);

  for (size_t op = 0; op < shop->operation_count; op++) {
    uint32_t mode = schedule.modes[op];
    Time start = check_entry(L, 2, 2 * op + 1, 0, 2 * SHOP_HORIZON);
    placements[op] = (Placement){start, start + shop->modes[mode].duration, 0, mode};
  }
  schedule_from_placements(shop, placements, shop->order, &sort, schedule);
}

/* shop:encode({the position of its mode, its start, ...} for the operations in order, their order)
 *   -> keys. In a plain shop, the order may be left to follow from the times. */
static int l_encode(lua_State *L) {
  const Shop *shop = check_shop(L);
  size_t count = shop->operation_count;
  bool has_order = !shop->is_plain || !lua_isnoneornil(L, 3);
  luaL_checktype(L, 2, LUA_TTABLE);
  if (has_order)
    luaL_checktype(L, 3, LUA_TTABLE);

  Arena *arena = push_arena(L);
  Schedule schedule = schedule_alloc(arena, shop);
  double *keys = arena_alloc(arena, 2 * count, sizeof *keys);
  account_arena(L, arena);

  for (size_t op = 0; op < count; op++) {
    uint32_t position = (uint32_t)check_entry(L, 2, 2 * op, 1, shop_mode_count(shop, op));
    schedule.modes[op] = shop->first_mode[op] + position - 1;
  }
  for (size_t rank = 0; has_order && rank < count; rank++)
    schedule.order[rank] = (uint32_t)check_entry(L, 3, rank, 1, (lua_Integer)count) - 1;
  if (!has_order)
    order_by_time(L, shop, arena, schedule);

  keys_from_schedule(shop, schedule, keys);
  push_numbers(L, keys, 2 * count);
  return 1;
}

static void set_names(lua_State *L, const char *field, const char *const *names) {
  lua_newtable(L);
  for (lua_Integer k = 0; names[k]; k++) {
    lua_pushstring(L, names[k]);
    lua_rawseti(L, -2, k + 1);
  }
  lua_setfield(L, -2, field);
}

void bind_shop(lua_State *L) {
  static const luaL_Reg methods[] = {{"jobs", l_jobs},
                                     {"lower_bound", l_lower_bound},
                                     {"decoder", l_decoder},
                                     {"encode", l_encode},
                                     {"is_plain", l_is_plain},
                                     {"least", l_least},
                                     {"tie_breaker", l_tie_breaker},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"shop", l_shop},
                                       {"read_fjs", l_read_fjs},
                                       {"json_size", l_json_size},
                                       {"sheet_size", l_sheet_size},
                                       {"count_numbers", l_count_numbers},
                                       {NULL, NULL}};
  define_class(L, CLASS, methods, collect_arena);
  luaL_setfuncs(L, functions, 0);

  set_integer(L, "most_operations", SHOP_MOST_OPERATIONS);
  set_integer(L, "most_machines", SHOP_MOST_MACHINES);
  set_integer(L, "most_modes", SHOP_MOST_MODES);
  set_integer(L, "shop_horizon", SHOP_HORIZON);
  set_names(L, "shop_decoders", RULE_NAMES);
  set_names(L, "shop_goals", GOAL_NAMES);
}
