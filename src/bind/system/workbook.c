/* Zip archives, and the parts of a workbook in them. Members are numbered from 1. */
#include "bind/values.h"
#include "workbook/children.h"
#include "workbook/sheet_reader.h"

#include <string.h>

static const char ZIPPED[] = "starling.zipped";
static const char SHEET[] = "starling.sheet";

static const char *const KIND_NAMES[] = {
    [CELL_NUMBER] = "number",   [CELL_DATE] = "date",   [CELL_TIME] = "time",
    [CELL_BOOLEAN] = "boolean", [CELL_ERROR] = "error", [CELL_UNCALCULATED] = "uncalculated"};

typedef struct {
  Zipped *zipped; /* its bytes are the user value */
  SharedTexts shared;
  Buffer result; /* on its way to Lua */
} OpenZipped;

static int l_zipped_available(lua_State *L) {
  Error error;
  if (!zipped_available(&error))
    return push_failure(L, error.message);
  lua_pushboolean(L, true);
  return 1;
}

static int l_zipped(lua_State *L) {
  size_t size;
  const char *bytes = luaL_checklstring(L, 1, &size);
  size_t limit = check_size(L, 2, 0, INT32_MAX);
  OpenZipped *open = push_object(L, ZIPPED, sizeof *open);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);

  Error error;
  open->zipped = zipped_open(bytes, size, limit, &error);
  return open->zipped ? 1 : push_failure(L, error.message);
}

static int collect_zipped(lua_State *L) {
  OpenZipped *open = check_object(L, 1, ZIPPED);
  zipped_close(open->zipped);
  open->zipped = NULL;
  shared_texts_release(&open->shared);
  buffer_release(&open->result);
  return 0;
}

static OpenZipped *check_zipped(lua_State *L) {
  OpenZipped *open = check_object(L, 1, ZIPPED);
  luaL_argcheck(L, open->zipped, 1, "the archive has been collected");
  buffer_cut(&open->result, 0);
  return open;
}

static size_t check_member(lua_State *L, const OpenZipped *open) {
  return check_size(L, 2, 1, zipped_count(open->zipped)) - 1;
}

static int l_names(lua_State *L) {
  const OpenZipped *open = check_zipped(L);
  lua_newtable(L);
  for (size_t member = 0; member < zipped_count(open->zipped); member++) {
    lua_pushstring(L, zipped_name(open->zipped, member));
    lua_rawseti(L, -2, (lua_Integer)member + 1);
  }
  return 1;
}

static bool gather(void *buffer, const char *bytes, size_t size, Error *error) {
  return buffer_add(buffer, bytes, size, error);
}

static int l_read(lua_State *L) {
  OpenZipped *open = check_zipped(L);
  Error error;
  if (!zipped_unpack(open->zipped, check_member(L, open), gather, &open->result, &error))
    return push_failure(L, error.message);

  lua_pushlstring(L, open->result.bytes, open->result.size);
  buffer_release(&open->result);
  return 1;
}

/* Returns where the next child begins. */
static const char *push_child(lua_State *L, const char *at) {
  lua_newtable(L);
  lua_pushstring(L, at);
  lua_rawseti(L, -2, 1);

  at += strlen(at) + 1;
  while (*at) {
    const char *value = at + strlen(at) + 1;
    set_string(L, at, value);
    at = value + strlen(value) + 1;
  }
  return at + 1;
}

static int l_children(lua_State *L) {
  OpenZipped *open = check_zipped(L);
  const char *parent = luaL_checkstring(L, 3);
  Buffer *strings = &open->result;
  Error error;
  if (!children_read(open->zipped, check_member(L, open), parent, strings, &error))
    return push_failure(L, error.message);

  lua_newtable(L);
  lua_Integer count = 0;
  for (size_t at = 0; at < strings->size;) {
    at = (size_t)(push_child(L, strings->bytes + at) - strings->bytes);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

static int l_share_texts(lua_State *L) {
  OpenZipped *open = check_zipped(L);
  Error error;
  if (!shared_texts_read(&open->shared, open->zipped, check_member(L, open), &error))
    return push_failure(L, error.message);
  lua_pushboolean(L, true);
  return 1;
}

static int l_sheet(lua_State *L) {
  const OpenZipped *open = check_zipped(L);
  size_t member = check_member(L, open);
  SheetContext context = {.shared = &open->shared};
  context.shows = (const uint8_t *)luaL_checklstring(L, 3, &context.style_count);
  luaL_checktype(L, 4, LUA_TTABLE);
  context.is_1904 = get_boolean(L, 4, "is_1904");
  context.is_exact = get_boolean(L, 4, "is_exact");
  context.wants_calculation = get_boolean(L, 4, "wants_calculation");

  Sheet *sheet = push_object(L, SHEET, sizeof *sheet);
  Error error;
  if (sheet_read(sheet, open->zipped, member, &context, &error))
    return 1;
  sheet_release(sheet);
  return push_failure(L, error.message);
}

static int collect_sheet(lua_State *L) {
  sheet_release(check_object(L, 1, SHEET));
  return 0;
}

static void push_blank_row(lua_State *L, int width) {
  lua_createtable(L, 0, 4);
  lua_createtable(L, width, 0);
  lua_setfield(L, -2, "cells");
  lua_createtable(L, width, 0);
  lua_setfield(L, -2, "kinds");
}

/* Fills the row on top of the stack, which may hold a wider one. */
static void set_cells(lua_State *L, const Sheet *sheet, const Cell *cells, int width) {
  bool is_row = lua_getfield(L, -1, "cells") == LUA_TTABLE;
  is_row = is_row && lua_getfield(L, -2, "kinds") == LUA_TTABLE;
  luaL_argcheck(L, is_row, 3, "not a row");

  int old_width = (int)lua_rawlen(L, -2);
  for (int column = 1; column <= width || column <= old_width; column++) {
    if (column <= width && cells->column == column) {
      lua_pushstring(L, KIND_NAMES[cells->kind]);
      lua_pushlstring(L, sheet->text.bytes + cells->start, cells->size);
      cells++;
    } else {
      lua_pushnil(L);
      lua_pushstring(L, column <= width ? "" : NULL);
    }
    lua_rawseti(L, -4, column);
    lua_rawseti(L, -2, column);
  }
  lua_pop(L, 2);
}

static int l_row(lua_State *L) {
  const Sheet *sheet = check_object(L, 1, SHEET);
  size_t first = check_size(L, 2, 0, SHEET_MOST_CELLS);
  if (first >= sheet_count(sheet))
    return 0;

  const Cell *cells = sheet_cells(sheet) + first;
  size_t count = 0;
  int uncalculated = 0;
  for (; first + count < sheet_count(sheet) && cells[count].row == cells->row; count++)
    if (!uncalculated && cells[count].kind == CELL_UNCALCULATED)
      uncalculated = cells[count].column;

  int width = cells[count - 1].column;
  if (lua_istable(L, 3))
    lua_pushvalue(L, 3);
  else
    push_blank_row(L, width);
  set_cells(L, sheet, cells, width);
  set_integer(L, "line", cells->row);
  set_integer(L, "count", width);
  if (cells->is_hidden)
    set_boolean(L, "is_hidden", true);
  if (uncalculated)
    set_integer(L, "uncalculated", uncalculated);

  lua_pushinteger(L, (lua_Integer)first + (lua_Integer)count);
  return 2;
}

static int l_last_line(lua_State *L) {
  const Sheet *sheet = check_object(L, 1, SHEET);
  size_t count = sheet_count(sheet);
  lua_pushinteger(L, count ? sheet_cells(sheet)[count - 1].row : 0);
  return 1;
}

void bind_workbook(lua_State *L) {
  static const luaL_Reg zipped_methods[] = {
      {"names", l_names},       {"read", l_read},
      {"children", l_children}, {"share_texts", l_share_texts},
      {"sheet", l_sheet},       {NULL, NULL}};
  static const luaL_Reg sheet_methods[] = {
      {"row", l_row}, {"last_line", l_last_line}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"zipped", l_zipped}, {"zipped_available", l_zipped_available}, {NULL, NULL}};
  define_class(L, ZIPPED, zipped_methods, collect_zipped);
  define_class(L, SHEET, sheet_methods, collect_sheet);
  luaL_setfuncs(L, functions, 0);
}
