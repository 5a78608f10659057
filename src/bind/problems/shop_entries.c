#include "bind/problems/shop_entries.h"

#include "bind/problems/evaluator.h"

enum { JOB, OPERATION, MACHINE, START, FINISH, SETUP, FROZEN, DESCRIPTION, DUE, WEIGHT, FIELDS };
static const char *const FIELD_NAMES[FIELDS] = {"job",    "operation", "machine", "start",
                                                "finish", "setup",     "frozen",  "description",
                                                "due",    "weight"};

enum { JOB_NAMES, OPERATION_NAMES, MACHINE_NAMES, DESCRIPTIONS, DUES, WEIGHTS, SOURCES };
static const char *const SOURCE_NAMES[SOURCES] = {
    "job_names", "operation_names", "machine_names", "descriptions", "dues", "weights"};

/* Lua rounds this up to 8, which leaves room for three fields more. */
enum { USUAL_FIELDS = 5 };

static const uint64_t GOLDEN_RATIO = 0x9e3779b97f4a7c15U; /* its fraction, in 64 bits */

Decoder *check_any_decoder(lua_State *L, int index) {
  const Evaluator *evaluator = evaluator_check(L, index);
  luaL_argcheck(L, decoder_of(evaluator->native), index, "not a decoder");
  return (Decoder *)evaluator->native;
}

EntryMaker entry_maker_push(lua_State *L, const Decoder *decoder, int shop) {
  int fields = lua_gettop(L) + 1;
  luaL_checkstack(L, FIELDS + SOURCES + LUA_MINSTACK, NULL);
  for (int field = 0; field < FIELDS; field++)
    lua_pushstring(L, FIELD_NAMES[field]);

  for (int source = 0; source < SOURCES; source++) {
    if (lua_getfield(L, shop, SOURCE_NAMES[source]) != LUA_TTABLE) {
      lua_pop(L, 1);
      lua_newtable(L);
    }
  }
  return (EntryMaker){L, decoder, fields, fields + FIELDS};
}

static Span true_span(const Decoder *decoder, uint32_t op) {
  const Shop *shop = decoder->shop;
  if (shop->frozen_count && shop->operations[op].is_frozen)
    return shop->frozen_spans[op];
  return (Span){decoder->placements[op].start, decoder->placements[op].finish};
}

uint32_t closing_operation(const Decoder *decoder, size_t job) {
  const uint32_t *first = decoder->shop->first_operation;
  uint32_t closing = first[job];
  for (uint32_t op = closing + 1; op < first[job + 1]; op++)
    if (true_span(decoder, op).finish >= true_span(decoder, closing).finish)
      closing = op;
  return closing;
}

/* Text counts by its address, which no other text can take while the Shop holds it. */
static uint64_t bits_of_value(lua_State *L) {
  if (lua_isinteger(L, -1))
    return (uint64_t)lua_tointeger(L, -1);

  int type = lua_type(L, -1);
  uint64_t bits = (uintptr_t)lua_topointer(L, -1);
  if (type == LUA_TNUMBER)
    memcpy(&bits, &(double){lua_tonumber(L, -1)}, sizeof bits);
  else if (type == LUA_TBOOLEAN)
    bits = (uint64_t)lua_toboolean(L, -1);
  return bits + GOLDEN_RATIO * (uint64_t)type;
}

/* Of the key and the value on top of the stack. It detects change, not forgery. */
static uint64_t digest_of_field(lua_State *L) {
  uint64_t bits = ((uintptr_t)lua_topointer(L, -2) + 1) * GOLDEN_RATIO + bits_of_value(L);
  bits = (bits ^ bits >> 32) * GOLDEN_RATIO;
  return (bits ^ bits >> 32) * GOLDEN_RATIO;
}

bool entry_is_unaltered(lua_State *L, uint64_t digest) {
  if (lua_getmetatable(L, -1)) {
    lua_pop(L, 1);
    return false;
  }

  lua_pushnil(L);
  while (lua_next(L, -2)) {
    digest -= digest_of_field(L);
    lua_pop(L, 1);
  }
  return digest == 0;
}

static void begin_field(const EntryMaker *maker, int field) {
  lua_pushvalue(maker->L, maker->fields + field);
}

/* A field whose value is nil is left out. */
static void end_field(lua_State *L, uint64_t *digest) {
  if (lua_isnil(L, -1)) {
    lua_pop(L, 2);
    return;
  }

  if (digest)
    *digest += digest_of_field(L);
  lua_rawset(L, -3);
}

static void push_time(const EntryMaker *maker, Time ticks) {
  double ticks_per_unit = maker->decoder->ticks_per_unit;
  if (ticks_per_unit == 1)
    lua_pushinteger(maker->L, ticks);
  else
    lua_pushnumber(maker->L, (double)ticks / ticks_per_unit);
}

static int push_from(const EntryMaker *maker, int source, size_t index) {
  return lua_rawgeti(maker->L, maker->sources + source, (lua_Integer)index + 1);
}

/* From a source that has a list for some of the jobs. */
static void push_of_operation(const EntryMaker *maker, int source, size_t job, size_t position) {
  if (push_from(maker, source, job) == LUA_TTABLE) {
    lua_rawgeti(maker->L, -1, (lua_Integer)position + 1);
    lua_replace(maker->L, -2);
  }
}

/* Where there is no name, the position is the name. */
static void end_name(lua_State *L, size_t position, uint64_t *digest) {
  if (lua_isnil(L, -1)) {
    lua_pop(L, 1);
    lua_pushinteger(L, (lua_Integer)position + 1);
  }
  end_field(L, digest);
}

static void set_time(const EntryMaker *maker, int field, Time ticks, uint64_t *digest) {
  begin_field(maker, field);
  push_time(maker, ticks);
  end_field(maker->L, digest);
}

static void set_labels(const EntryMaker *maker, uint32_t op, uint64_t *digest) {
  const Shop *shop = maker->decoder->shop;
  size_t job = shop->job_of[op];
  size_t position = op - shop->first_operation[job];

  begin_field(maker, JOB);
  push_from(maker, JOB_NAMES, job);
  end_name(maker->L, job, digest);

  begin_field(maker, OPERATION);
  push_of_operation(maker, OPERATION_NAMES, job, position);
  end_name(maker->L, position, digest);

  begin_field(maker, DESCRIPTION);
  push_of_operation(maker, DESCRIPTIONS, job, position);
  end_field(maker->L, digest);
}

static void set_placement(const EntryMaker *maker, uint32_t op, uint64_t *digest) {
  const Shop *shop = maker->decoder->shop;
  Placement placement = maker->decoder->placements[op];

  begin_field(maker, MACHINE);
  push_from(maker, MACHINE_NAMES, shop->modes[placement.mode].machine);
  end_field(maker->L, digest);

  Span span = true_span(maker->decoder, op);
  set_time(maker, START, span.start, digest);
  set_time(maker, FINISH, span.finish, digest);
  if (shop->has_setups)
    set_time(maker, SETUP, placement.setup, digest);

  if (shop->frozen_count && shop->operations[op].is_frozen) {
    begin_field(maker, FROZEN);
    lua_pushboolean(maker->L, true);
    end_field(maker->L, digest);
  }
}

static void set_job_terms(const EntryMaker *maker, size_t job, uint64_t *digest) {
  lua_State *L = maker->L;
  bool has_due = push_from(maker, DUES, job) != LUA_TNIL;
  Time due = lua_tointeger(L, -1);
  lua_pop(L, 1);
  if (has_due)
    set_time(maker, DUE, due, digest);

  begin_field(maker, WEIGHT);
  push_from(maker, WEIGHTS, job);
  end_field(L, digest);
}

void entry_push(const EntryMaker *maker, uint32_t op, bool closes_job, uint64_t *digest) {
  if (digest)
    *digest = 0;

  lua_createtable(maker->L, 0, USUAL_FIELDS);
  set_placement(maker, op, digest);
  set_labels(maker, op, digest);
  if (closes_job)
    set_job_terms(maker, maker->decoder->shop->job_of[op], digest);
}

void entries_push(const EntryMaker *maker) {
  const Shop *shop = maker->decoder->shop;
  lua_createtable(maker->L, (int)shop->operation_count, 0);
  for (size_t job = 0; job < shop->job_count; job++) {
    uint32_t closing = closing_operation(maker->decoder, job);
    for (uint32_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
      entry_push(maker, op, op == closing, NULL);
      lua_rawseti(maker->L, -2, (lua_Integer)op + 1);
    }
  }
}
