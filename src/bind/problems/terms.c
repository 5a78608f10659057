#include "bind/problems/terms.h"

#include <math.h>

enum { KINDS = 3 };

static const char *const kind_names[KINDS] = {"constraints", "equalities", "residuals"};

static size_t *count_of(TermCounts *counts, size_t kind) {
  size_t *const all[KINDS] = {&counts->constraints, &counts->equalities, &counts->residuals};
  return all[kind];
}

Terms term_room_take(TermRoom *room, TermCounts counts, size_t rows) {
  size_t wanted = rows * terms_width(counts);
  if (wanted > room->capacity) {
    size_t capacity = wanted > 2 * room->capacity ? wanted : 2 * room->capacity;
    room->rows = arena_alloc(room->arena, capacity, sizeof(double));
    room->capacity = room->rows ? capacity : 0;
  }
  return wanted && room->rows ? (Terms){counts, room->rows} : (Terms){0};
}

/* Of lists or of numbers. */
TermCounts read_term_counts(lua_State *L, int index) {
  TermCounts counts = {0};
  index = lua_absindex(L, index);
  if (!lua_istable(L, index))
    return counts;

  for (size_t kind = 0; kind < KINDS; kind++) {
    bool is_list = lua_getfield(L, index, kind_names[kind]) == LUA_TTABLE;
    lua_Integer count = is_list ? (lua_Integer)lua_rawlen(L, -1) : lua_tointeger(L, -1);
    *count_of(&counts, kind) = count > 0 && count <= MOST_TERMS ? (size_t)count : 0;
    lua_pop(L, 1);
  }

  counts.named = get_boolean(L, index, "named");
  return counts;
}

/* The list is on top of the stack. */
static void read_list(lua_State *L, double *numbers, size_t count) {
  bool fits = lua_istable(L, -1) && lua_rawlen(L, -1) == count;
  for (size_t k = 0; k < count; k++) {
    numbers[k] = NAN;
    if (!fits)
      continue;

    if (lua_rawgeti(L, -1, (lua_Integer)k + 1) == LUA_TNUMBER)
      numbers[k] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
}

static void read_row(lua_State *L, int index, Terms terms) {
  index = lua_absindex(L, index);
  if (!lua_istable(L, index)) {
    terms_copy(terms, (Terms){0});
    return;
  }

  double *numbers = terms.rows;
  for (size_t kind = 0; kind < KINDS; kind++) {
    size_t count = *count_of(&terms.counts, kind);
    if (count == 0)
      continue;

    lua_getfield(L, index, kind_names[kind]);
    read_list(L, numbers, count);
    lua_pop(L, 1);
    numbers += count;
  }
}

Terms read_terms(lua_State *L, int index, TermRoom *room) {
  Terms terms = term_room_take(room, read_term_counts(L, index), 1);
  if (terms.rows)
    read_row(L, index, terms);
  return terms;
}

Terms read_listed_terms(lua_State *L, int index, size_t count, TermRoom *room) {
  TermCounts counts = {0};
  for (size_t i = 0; lua_istable(L, index) && i < count && terms_width(counts) == 0; i++) {
    lua_rawgeti(L, index, (lua_Integer)i + 1);
    counts = read_term_counts(L, -1);
    lua_pop(L, 1);
  }

  Terms terms = term_room_take(room, counts, count);
  for (size_t i = 0; terms.rows && i < count; i++) {
    lua_rawgeti(L, index, (lua_Integer)i + 1);
    read_row(L, -1, terms_from(terms, i));
    lua_pop(L, 1);
  }
  return terms;
}

Terms push_terms_of_field(lua_State *L, int index) {
  if (lua_getfield(L, index, "terms") != LUA_TTABLE)
    return (Terms){0};

  int field = lua_gettop(L);
  TermRoom room = {.arena = push_arena(L)};
  return read_terms(L, field, &room);
}

void set_terms(lua_State *L, Terms terms) {
  if (!terms.rows)
    return;

  const double *numbers = terms.rows;
  lua_createtable(L, 0, KINDS + 1);
  for (size_t kind = 0; kind < KINDS; kind++) {
    size_t count = *count_of(&terms.counts, kind);
    set_numbers(L, kind_names[kind], numbers, count);
    numbers += count;
  }
  set_boolean(L, "named", terms.counts.named);
  lua_setfield(L, -2, "terms");
}

void push_term_counts(lua_State *L, TermCounts counts) {
  lua_createtable(L, 0, KINDS + 1);
  for (size_t kind = 0; kind < KINDS; kind++)
    set_integer(L, kind_names[kind], (lua_Integer)*count_of(&counts, kind));
  set_boolean(L, "named", counts.named);
}
