/* Shops and their decoders. Here jobs, operations and machines count from 1, and times are ticks.
 */
#include "bind/evaluator.h"
#include "shop/decoder.h"
#include "shop/fjs.h"

static const char CLASS[] = "starling.shop";

typedef struct {
  Store store;
  Shop shop;
} ShopObject;

static const Shop *check_shop(lua_State *L) {
  const ShopObject *object = luaL_checkudata(L, 1, CLASS);
  luaL_argcheck(L, object->shop.modes, 1, "the shop has been collected");
  return &object->shop;
}

/* read_fjs(text) -> shop, facts | nil, "LINE: cause" */
static int l_read_fjs(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  ShopObject *object = push_object(L, CLASS, sizeof *object);
  FjsNotes notes;
  Error error;
  if (!fjs_read(text, size, &object->store, &object->shop, &notes, &error))
    return push_failure(L, error.message);
  account_store(L, &object->store);
  lua_newtable(L);
  set_integer(L, "machines", (lua_Integer)object->shop.machine_count);
  set_integer(L, "declared_machines", (lua_Integer)notes.declared_machines);
  set_integer(L, "decimals", notes.decimals);
  set_integer(L, "first_machine", notes.first_machine);
  set_integer(L, "repeats", (lua_Integer)notes.repeats);
  set_integer(L, "first_repeat_line", (lua_Integer)notes.first_repeat_line);
  return 2;
}

static void append_integer(lua_State *L, lua_Integer at, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_rawseti(L, -2, at);
}

static void push_modes(lua_State *L, const Shop *shop, uint32_t op) {
  const Mode *modes = shop->modes + shop->first_mode[op];
  lua_Integer count = shop->first_mode[op + 1] - shop->first_mode[op];
  lua_createtable(L, (int)(2 * count), 0);
  for (lua_Integer k = 0; k < count; k++) {
    append_integer(L, 2 * k + 1, (lua_Integer)modes[k].machine + 1);
    append_integer(L, 2 * k + 2, modes[k].duration);
  }
}

/* shop:jobs() -> per job, per operation, {machine, duration, machine, duration, ...} */
static int l_jobs(lua_State *L) {
  const Shop *shop = check_shop(L);
  lua_createtable(L, (int)shop->job_count, 0);
  for (size_t job = 0; job < shop->job_count; job++) {
    uint32_t first = shop->first_operation[job], end = shop->first_operation[job + 1];
    lua_createtable(L, (int)(end - first), 0);
    for (uint32_t op = first; op < end; op++) {
      push_modes(L, shop, op);
      lua_rawseti(L, -2, (lua_Integer)(op - first) + 1);
    }
    lua_rawseti(L, -2, (lua_Integer)job + 1);
  }
  return 1;
}

static int l_lower_bound(lua_State *L) {
  Time bound = shop_lower_bound(check_shop(L));
  if (bound < 0)
    return luaL_error(L, "not enough memory");
  lua_pushinteger(L, bound);
  return 1;
}

/* shop:decoder(rule, ticks per unit) -> evaluator */
static int l_decoder(lua_State *L) {
  static const char *const rules[] = {"earliest", "active", "semi-active", NULL};
  const Shop *shop = check_shop(L);
  DecodeRule rule = (DecodeRule)luaL_checkoption(L, 2, NULL, rules);
  double ticks_per_unit = luaL_checknumber(L, 3);
  Evaluator *evaluator = evaluator_push(L, 2 * shop->operation_count);
  evaluator->native = (Objective *)decoder_create(&evaluator->store, shop, rule, ticks_per_unit);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  account_store(L, &evaluator->store);
  return 1;
}

/* shop:decode(evaluator, keys) -> {machine, start, finish, machine, ...} for the operations in
 * order */
static int l_decode(lua_State *L) {
  const Shop *shop = check_shop(L);
  const Evaluator *evaluator = evaluator_check(L, 2);
  lua_getiuservalue(L, 2, 1);
  luaL_argcheck(L, lua_rawequal(L, 1, -1), 2, "not a decoder of this shop");
  Decoder *decoder = (Decoder *)evaluator->native;
  read_numbers(L, 3, evaluator->single.data, evaluator->single.dim);
  decoder_run(decoder, evaluator->single.data);
  lua_createtable(L, (int)(3 * shop->operation_count), 0);
  for (lua_Integer op = 0; op < (lua_Integer)shop->operation_count; op++) {
    Placement placement = decoder->schedule[op];
    append_integer(L, 3 * op + 1, (lua_Integer)shop->modes[placement.mode].machine + 1);
    append_integer(L, 3 * op + 2, placement.start);
    append_integer(L, 3 * op + 3, placement.start + shop->modes[placement.mode].duration);
  }
  return 1;
}

void bind_shop(lua_State *L) {
  static const luaL_Reg methods[] = {{"jobs", l_jobs},
                                     {"lower_bound", l_lower_bound},
                                     {"decoder", l_decoder},
                                     {"decode", l_decode},
                                     {NULL, NULL}};
  define_class(L, CLASS, methods, collect_store);
  lua_pushcfunction(L, l_read_fjs);
  lua_setfield(L, -2, "read_fjs");
}
