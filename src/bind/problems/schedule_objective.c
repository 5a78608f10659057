/* Schedules for Lua: one for some keys, and one for each call of a user's objective.
 *
 * That objective gets a new list each time, but an entry again whenever its operation is placed as
 * it was in a recent call. Starling never changes an entry. An objective that is seen to keep
 * entries, or to write into them, gets only new ones from then on. */
#include "bind/problems/evaluator.h"
#include "bind/problems/shop_entries.h"

/* Entries kept for each operation: one for the schedule that a search stands on, and one for the
 * last that it tried. More save little. */
enum { WAYS = 2 };

static const char CLASS[] = "starling.entry_cache";

typedef enum { CACHE_NEW, CACHE_ON_TRIAL, CACHE_IN_USE, CACHE_GIVEN_UP } CacheStage;

typedef struct {
  Placement placement;
  bool closes_job;
  uint64_t digest;
  uint64_t last_call; /* in which its entry was handed out; 0 while it has none */
} Slot;

/* Its user value is the list of the slots' entries. */
typedef struct {
  Arena arena;
  Slot *slots; /* WAYS for each operation */
  uint64_t calls;
  CacheStage stage;
} EntryCache;

enum { CACHE_UPVALUE = 1, DECODER_UPVALUE, SHOP_UPVALUE };

static bool slot_holds(const Slot *slot, Placement placement, bool closes_job) {
  return slot->last_call && slot->placement.start == placement.start &&
         slot->placement.mode == placement.mode && slot->placement.setup == placement.setup &&
         slot->placement.finish == placement.finish && slot->closes_job == closes_job;
}

/* The slot that holds such an entry, or else the one that was used longest ago. */
static Slot *slot_for(Slot *slots, Placement placement, bool closes_job) {
  Slot *oldest = slots;
  for (Slot *slot = slots; slot < slots + WAYS; slot++) {
    if (slot_holds(slot, placement, closes_job))
      return slot;
    if (slot->last_call < oldest->last_call)
      oldest = slot;
  }
  return oldest;
}

/* False, with nothing pushed, if the entry has been altered. */
static bool push_cached(const EntryMaker *maker, EntryCache *cache, int entries, uint32_t op,
                        bool closes_job) {
  lua_State *L = maker->L;
  Placement placement = maker->decoder->placements[op];
  Slot *slot = slot_for(cache->slots + (size_t)op * WAYS, placement, closes_job);
  lua_Integer position = slot - cache->slots + 1;

  if (slot_holds(slot, placement, closes_job)) {
    lua_rawgeti(L, entries, position);
    slot->last_call = cache->calls;
    if (entry_is_unaltered(L, slot->digest))
      return true;
    lua_pop(L, 1);
    return false;
  }

  Slot filled = {placement, closes_job, .last_call = cache->calls};
  entry_push(maker, op, closes_job, &filled.digest);
  lua_pushvalue(L, -1);
  lua_rawseti(L, entries, position);
  *slot = filled;
  return true;
}

/* The same for a whole schedule. */
static bool push_all_cached(const EntryMaker *maker, EntryCache *cache, int entries) {
  const Shop *shop = maker->decoder->shop;
  cache->calls++;
  lua_createtable(maker->L, (int)shop->operation_count, 0);
  for (size_t job = 0; job < shop->job_count; job++) {
    uint32_t closing = closing_operation(maker->decoder, job);
    for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
      if (!push_cached(maker, cache, entries, op, op == closing)) {
        lua_pop(maker->L, 1);
        return false;
      }
      lua_rawseti(maker->L, -2, (lua_Integer)op + 1);
    }
  }
  return true;
}

static void give_up(lua_State *L, EntryCache *cache) {
  cache->stage = CACHE_GIVEN_UP;
  lua_pushnil(L);
  lua_setiuservalue(L, lua_upvalueindex(CACHE_UPVALUE), 1);
}

/* The first schedule, which is on top of the stack, is noted in a weak list. */
static void begin_trial(lua_State *L, EntryCache *cache, size_t count) {
  lua_createtable(L, (int)count, 0);
  lua_newtable(L);
  set_string(L, "__mode", "v");
  lua_setmetatable(L, -2);
  for (lua_Integer position = 1; position <= (lua_Integer)count; position++) {
    lua_rawgeti(L, -2, position);
    lua_rawseti(L, -2, position);
  }

  lua_setiuservalue(L, lua_upvalueindex(CACHE_UPVALUE), 1);
  cache->stage = CACHE_ON_TRIAL;
}

/* An entry that outlives a collection has been kept. Its keeper may change it at any later time,
 * which must not change another schedule. */
static void end_trial(lua_State *L, EntryCache *cache, size_t count) {
  lua_getiuservalue(L, lua_upvalueindex(CACHE_UPVALUE), 1);
  give_up(L, cache);
  lua_gc(L, LUA_GCCOLLECT);
  lua_pushnil(L);
  if (lua_next(L, -2))
    return;

  cache->slots = arena_alloc(&cache->arena, count * WAYS, sizeof(Slot));
  account_arena(L, &cache->arena);
  lua_createtable(L, (int)(count * WAYS), 0);
  lua_setiuservalue(L, lua_upvalueindex(CACHE_UPVALUE), 1);
  cache->stage = CACHE_IN_USE;
}

/* A presenter, as lua_objective.h describes them. */
static int present(lua_State *L) {
  const double *keys = lua_touserdata(L, 1);
  EntryCache *cache = lua_touserdata(L, lua_upvalueindex(CACHE_UPVALUE));
  Decoder *decoder = check_any_decoder(L, lua_upvalueindex(DECODER_UPVALUE));
  size_t count = decoder->shop->operation_count;
  if (cache->stage == CACHE_ON_TRIAL)
    end_trial(L, cache, count);

  decoder_decode(decoder, keys);
  EntryMaker maker = entry_maker_push(L, decoder, lua_upvalueindex(SHOP_UPVALUE));
  if (cache->stage == CACHE_IN_USE) {
    lua_getiuservalue(L, lua_upvalueindex(CACHE_UPVALUE), 1);
    if (push_all_cached(&maker, cache, lua_gettop(L)))
      return 1;
    give_up(L, cache);
  }

  entries_push(&maker);
  if (cache->stage == CACHE_NEW)
    begin_trial(L, cache, count);
  return 1;
}

static int l_schedule_evaluator(lua_State *L) {
  enum { OBJECTIVE = 1, OBJECTIVES, DECODER, SHOP };
  luaL_checktype(L, OBJECTIVE, LUA_TFUNCTION);
  luaL_checktype(L, SHOP, LUA_TTABLE);
  size_t dim = 2 * check_any_decoder(L, DECODER)->shop->operation_count;
  Signature signature = {.objectives = check_size(L, OBJECTIVES, 1, MOST_OBJECTIVES),
                         .presented = true};

  lua_createtable(L, PRESENTER, 0);
  lua_pushvalue(L, OBJECTIVE);
  lua_rawseti(L, -2, PRESENTED_TO);

  push_object(L, CLASS, sizeof(EntryCache));
  lua_pushvalue(L, DECODER);
  lua_pushvalue(L, SHOP);
  lua_pushcclosure(L, present, SHOP_UPVALUE);
  lua_rawseti(L, -2, PRESENTER);

  evaluator_push_lua(L, lua_gettop(L), dim, signature);
  return 1;
}

static int l_schedule(lua_State *L) {
  enum { DECODER = 1, SHOP, KEYS };
  Decoder *decoder = check_any_decoder(L, DECODER);
  luaL_checktype(L, SHOP, LUA_TTABLE);
  decoder_decode(decoder, push_number_buffer(L, KEYS, 2 * decoder->shop->operation_count));

  EntryMaker maker = entry_maker_push(L, decoder, SHOP);
  entries_push(&maker);
  return 1;
}

void bind_schedules(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"schedule", l_schedule}, {"schedule_evaluator", l_schedule_evaluator}, {NULL, NULL}};
  define_class(L, CLASS, NULL, collect_arena);
  luaL_setfuncs(L, functions, 0);
}
