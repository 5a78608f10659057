#include "bind/problems/shop_model.h"

#include <math.h>

enum { MACHINES = 1, JOBS, OPERATIONS, MODES, RELEASES, DUES, FEATURES };

/* Of arcs, closed periods or families: so many still have 32-bit indices. */
enum { MOST_ITEMS = 100000000 };

Time check_entry(lua_State *L, int list, size_t index, lua_Integer low, lua_Integer high) {
  lua_rawgeti(L, list, (lua_Integer)index + 1);
  lua_Integer value = lua_tointeger(L, -1);
  luaL_argcheck(L, lua_isinteger(L, -1) && value >= low && value <= high, list,
                "an entry is out of range");
  lua_pop(L, 1);
  return value;
}

/* Reads the sizes of `count` groups, and writes where each begins. No group may be empty. */
static void read_starts(lua_State *L, int list, uint32_t *starts, size_t count, size_t total) {
  for (size_t k = 0; k < count; k++) {
    lua_Integer left = (lua_Integer)(total - starts[k]);
    starts[k + 1] = starts[k] + (uint32_t)check_entry(L, list, k, 1, left);
  }
  luaL_argcheck(L, starts[count] == total, list, "the counts do not add up");
}

static void read_jobs(lua_State *L, Shop *shop) {
  read_starts(L, JOBS, shop->first_operation, shop->job_count, shop->operation_count);
  read_starts(L, OPERATIONS, shop->first_mode, shop->operation_count, shop->mode_count);
  for (size_t k = 0; k < shop->mode_count; k++) {
    Mode *mode = &shop->modes[k];
    mode->duration = check_entry(L, MODES, 2 * k + 1, 0, SHOP_HORIZON);
    mode->machine = (uint32_t)check_entry(L, MODES, 2 * k, 1, (lua_Integer)shop->machine_count) - 1;
  }

  for (size_t job = 0; job < shop->job_count; job++) {
    shop->releases[job] = check_entry(L, RELEASES, job, -SHOP_HORIZON, SHOP_HORIZON);
    shop->dues[job] = check_entry(L, DUES, job, -SHOP_HORIZON, SHOP_HORIZON);
  }
}

/* A feature's list on the stack, read from its beginning. */
typedef struct {
  lua_State *L;
  int index;
  size_t next;
  size_t count; /* of records; 0 if the shop lacks the feature */
  bool is_given;
} Feature;

static Feature push_feature(lua_State *L, const char *name, size_t record_length, size_t most) {
  luaL_checkstack(L, LUA_MINSTACK, name);
  bool is_given = lua_getfield(L, FEATURES, name) == LUA_TTABLE;
  size_t count = is_given ? lua_rawlen(L, -1) / record_length : 0;
  luaL_argcheck(L, count <= most, FEATURES, "a list is too long");
  return (Feature){L, lua_gettop(L), 0, count, is_given};
}

static Time next_time(Feature *feature, Time least) {
  return check_entry(feature->L, feature->index, feature->next++, least, SHOP_HORIZON);
}

static uint32_t next_number(Feature *feature, lua_Integer low, size_t high) {
  return (uint32_t)check_entry(feature->L, feature->index, feature->next++, low, (lua_Integer)high);
}

static uint32_t next_index(Feature *feature, size_t count) {
  return next_number(feature, 1, count) - 1;
}

static uint32_t next_family(Feature *feature, lua_Integer low, Changeovers *changeovers) {
  uint32_t family = next_number(feature, low, MOST_ITEMS);
  if (family >= changeovers->families)
    changeovers->families = (size_t)family + 1;
  return family;
}

static void read_weights(lua_State *L, Shop *shop) {
  Feature weights = push_feature(L, "weights", 1, shop->job_count);
  if (weights.is_given)
    read_numbers(L, weights.index, shop->weights, shop->job_count);
  for (size_t job = 0; job < shop->job_count; job++)
    luaL_argcheck(L, isfinite(shop->weights[job]) && shop->weights[job] >= 0, FEATURES,
                  "a weight is out of range");
}

static void read_arcs(Feature arcs, Shop *shop, Arena *arena) {
  shop->arcs = arena_alloc(arena, arcs.count, sizeof(Arc));
  account_arena(arcs.L, arena);
  for (size_t k = 0; k < arcs.count; k++) {
    shop->arcs[k].before = next_index(&arcs, shop->operation_count);
    shop->arcs[k].after = next_index(&arcs, shop->operation_count);
  }
}

static void read_operations(lua_State *L, Shop *shop) {
  size_t count = shop->operation_count;
  Feature waits = push_feature(L, "waits", 1, count);
  for (size_t op = 0; op < waits.count; op++)
    shop->operations[op].wait = next_time(&waits, 0);

  Feature setups = push_feature(L, "setups", 1, count);
  for (size_t op = 0; op < setups.count; op++)
    shop->operations[op].setup = next_time(&setups, 0);

  Feature unbroken = push_feature(L, "unbroken", 1, count);
  for (size_t k = 0; k < unbroken.count; k++)
    shop->operations[next_index(&unbroken, count)].is_unbroken = true;
}

static void read_frozen(lua_State *L, Shop *shop) {
  Feature frozen = push_feature(L, "frozen", 4, shop->operation_count);
  for (size_t k = 0; k < frozen.count; k++) {
    uint32_t op = next_index(&frozen, shop->operation_count);
    Placement *placement = &shop->frozen[op];
    shop->operations[op].is_frozen = true;
    placement->mode = shop->first_mode[op] + next_index(&frozen, shop_mode_count(shop, op));
    placement->start = next_time(&frozen, -SHOP_HORIZON);
    placement->finish = next_time(&frozen, placement->start);
  }
}

static void read_changeovers(lua_State *L, Shop *shop, Arena *arena) {
  Changeovers *changeovers = &shop->changeovers;
  changeovers->families = 1;
  Feature families = push_feature(L, "families", 1, shop->operation_count);
  for (size_t op = 0; op < families.count; op++)
    shop->operations[op].family = next_family(&families, NO_FAMILY, changeovers);

  Feature openings = push_feature(L, "machine_families", 1, shop->machine_count);
  for (size_t machine = 0; machine < openings.count; machine++)
    shop->machines[machine].opening.family = next_family(&openings, NO_FAMILY, changeovers);

  Feature given = push_feature(L, "openings", 2, shop->machine_count);
  shop->has_given_openings = given.is_given;
  for (size_t machine = 0; machine < given.count; machine++) {
    shop->machines[machine].opening.free = next_time(&given, 0);
    shop->machines[machine].opening.family = next_family(&given, NO_FAMILY, changeovers);
  }

  Feature listed = push_feature(L, "changeovers", 4, MOST_ITEMS);
  changeovers->count = listed.count;
  changeovers->listed = arena_alloc(arena, listed.count, sizeof(Changeover));
  account_arena(L, arena);
  for (size_t k = 0; k < listed.count; k++) {
    Changeover *changeover = &changeovers->listed[k];
    uint32_t machine = next_number(&listed, 0, shop->machine_count);
    changeover->machine = machine == 0 ? ANY_MACHINE : machine - 1;
    changeover->from = next_family(&listed, 1, changeovers);
    changeover->to = next_family(&listed, 1, changeovers);
    changeover->duration = next_time(&listed, 0);
  }

  changeovers_finish(changeovers, arena, shop->machine_count);
  account_arena(L, arena);
}

/* The records of one machine, from a list of machine, from, to, ... */
static Closures next_closures(Feature *periods, size_t machine, Closure *room) {
  size_t count = 0;
  Time open_since = -1;
  while (periods->next < 3 * periods->count &&
         check_entry(periods->L, periods->index, periods->next, (lua_Integer)machine + 1,
                     SHOP_MOST_MACHINES) == (Time)machine + 1) {
    periods->next++;
    room[count].from = next_time(periods, open_since + 1);
    room[count].to = next_time(periods, room[count].from + 1);
    open_since = room[count++].to;
  }
  return (Closures){room, count};
}

static bool is_within_week(Closures weekly) {
  if (weekly.count == 0)
    return true;

  Closure last = weekly.items[weekly.count - 1];
  return last.from < WEEK && last.to < weekly.items[0].from + WEEK;
}

static void read_calendars(lua_State *L, Shop *shop, Arena *arena) {
  Feature closed = push_feature(L, "closed", 3, MOST_ITEMS);
  Feature closed_weekly = push_feature(L, "closed_weekly", 3, MOST_ITEMS);
  Closure *room = lua_newuserdatauv(L, (closed.count + closed_weekly.count) * sizeof *room, 0);

  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    Closures single = next_closures(&closed, machine, room);
    Closures weekly = next_closures(&closed_weekly, machine, room + single.count);
    luaL_argcheck(L, is_within_week(weekly), FEATURES, "a week's closed periods are too long");
    if (!calendar_init(&shop->machines[machine].calendar, arena, single, weekly))
      luaL_error(L, "not enough memory");
  }
  account_arena(L, arena);
}

static void read_baseline(lua_State *L, Shop *shop, Arena *arena) {
  size_t count = shop->operation_count;
  Feature steps = push_feature(L, "baseline", 3, count);
  if (!steps.is_given)
    return;

  Baseline *baseline = &shop->baseline;
  baseline->order = arena_alloc(arena, count, sizeof(uint32_t));
  baseline->modes = arena_alloc(arena, count, sizeof(uint32_t));
  baseline->starts = arena_alloc(arena, count, sizeof(Time));
  account_arena(L, arena);
  for (size_t rank = 0; rank < count; rank++) {
    uint32_t op = next_index(&steps, count);
    baseline->order[rank] = op;
    baseline->modes[op] = shop->first_mode[op] + next_index(&steps, shop_mode_count(shop, op));
    baseline->starts[op] = next_time(&steps, NO_OLD_START);
  }
}

void read_shop_model(lua_State *L, Shop *shop, Arena *arena) {
  int top = lua_gettop(L);
  if (lua_isnil(L, FEATURES)) {
    lua_newtable(L);
    lua_replace(L, FEATURES);
  }
  for (int list = JOBS; list <= FEATURES; list++)
    luaL_checktype(L, list, LUA_TTABLE);

  Feature arcs = push_feature(L, "arcs", 2, MOST_ITEMS);
  shop->machine_count = check_size(L, MACHINES, 1, SHOP_MOST_MACHINES);
  shop->job_count = lua_rawlen(L, JOBS);
  shop->operation_count = lua_rawlen(L, OPERATIONS);
  shop->mode_count = lua_rawlen(L, MODES) / 2;
  shop->arc_count = arcs.count;
  shop->now = get_integer(L, FEATURES, "now");
  luaL_argcheck(L, shop->now >= 0 && shop->now <= SHOP_HORIZON, FEATURES, "now is out of range");
  shop_allocate(shop, arena);
  account_arena(L, arena);

  read_jobs(L, shop);
  read_weights(L, shop);
  if (arcs.is_given)
    read_arcs(arcs, shop, arena);
  read_operations(L, shop);
  read_frozen(L, shop);
  read_changeovers(L, shop, arena);
  read_calendars(L, shop, arena);
  read_baseline(L, shop, arena);
  lua_settop(L, top);
}
