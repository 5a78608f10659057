/* The fast path of reading JSON. It takes only well-formed text, and leaves the rest to dkjson,
 * which forgives some faults and describes the others. */
#include "bind/bind.h"
#include "bind/values.h"

#include <string.h>

enum { TEXT = 1, NULL_VALUE, UNESCAPE };
enum { DEEPEST = 32, LONGEST_NUMERAL = 63, BATCH = 32 };

/* A Lua string ends in a zero byte, at which every step stops. */
typedef struct {
  lua_State *L;
  const char *next;
} Parser;

static bool push_value(Parser *parser, int depth);

static void skip_space(Parser *parser) {
  while (*parser->next == ' ' || *parser->next == '\n' || *parser->next == '\t' ||
         *parser->next == '\r')
    parser->next++;
}

static bool take(Parser *parser, const char *word) {
  skip_space(parser);
  size_t length = strlen(word);
  bool is_there = strncmp(parser->next, word, length) == 0;
  if (is_there)
    parser->next += length;
  return is_there;
}

static bool push_string(Parser *parser) {
  if (!take(parser, "\""))
    return false;

  const char *first = parser->next;
  const char *end = first + strcspn(first, "\"\\");
  bool has_escapes = *end == '\\';
  while (end[0] == '\\' && end[1] != '\0')
    end += 2 + strcspn(end + 2, "\"\\");
  if (*end != '"')
    return false;

  parser->next = end + 1;
  if (has_escapes) {
    lua_pushvalue(parser->L, UNESCAPE);
    lua_pushlstring(parser->L, first - 1, (size_t)(end - first) + 2);
    lua_call(parser->L, 1, 1);
  } else {
    lua_pushlstring(parser->L, first, (size_t)(end - first));
  }
  return lua_type(parser->L, -1) == LUA_TSTRING;
}

static bool push_number(Parser *parser) {
  size_t length = strspn(parser->next, "0123456789+-.eE");
  if (length > LONGEST_NUMERAL)
    return false;

  char numeral[LONGEST_NUMERAL + 1];
  memcpy(numeral, parser->next, length);
  numeral[length] = '\0';
  parser->next += length;
  return lua_stringtonumber(parser->L, numeral) != 0;
}

/* Moves pairs of key and value from the stack into the table below them. The first batch makes
 * the table, so that a small one has its exact size at once. */
static void store_batch(lua_State *L, int table, int count, bool is_list) {
  if (lua_isnil(L, table)) {
    lua_createtable(L, is_list ? count : 0, is_list ? 0 : count);
    lua_replace(L, table);
  }

  for (int k = 0; k < count; k++) {
    lua_pushvalue(L, table + 2 * k + 1);
    lua_pushvalue(L, table + 2 * k + 2);
    lua_rawset(L, table);
  }
  lua_settop(L, table);
}

static bool push_table(Parser *parser, int depth, bool is_list) {
  lua_State *L = parser->L;
  const char *closing = is_list ? "]" : "}";
  if (depth == DEEPEST || !lua_checkstack(L, 2 * BATCH + LUA_MINSTACK))
    return false;

  lua_pushnil(L);
  int table = lua_gettop(L);
  lua_Integer count = 0;
  for (; !take(parser, closing); count++) {
    if (count > 0 && !take(parser, ","))
      return false;
    if (lua_gettop(L) == table + 2 * BATCH)
      store_batch(L, table, BATCH, is_list);

    if (is_list)
      lua_pushinteger(L, count + 1);
    else if (!push_string(parser) || !take(parser, ":"))
      return false;
    if (!push_value(parser, depth + 1))
      return false;
  }

  store_batch(L, table, (lua_gettop(L) - table) / 2, is_list);
  return true;
}

static bool push_word(Parser *parser) {
  if (take(parser, "null"))
    lua_pushvalue(parser->L, NULL_VALUE);
  else if (take(parser, "true"))
    lua_pushboolean(parser->L, true);
  else if (take(parser, "false"))
    lua_pushboolean(parser->L, false);
  else
    return false;
  return true;
}

static bool push_value(Parser *parser, int depth) {
  skip_space(parser);
  char first = *parser->next;
  if (first == '[' || first == '{') {
    parser->next++;
    return push_table(parser, depth, first == '[');
  }

  if (first == '"')
    return push_string(parser);
  return first == '-' || (first >= '0' && first <= '9') ? push_number(parser) : push_word(parser);
}

/* parse_json(text, what stands for null, a function that reads a quoted string with escapes)
 *   -> value | nothing */
static int l_parse_json(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, TEXT, &size);
  luaL_checktype(L, UNESCAPE, LUA_TFUNCTION);

  Parser parser = {L, text};
  if (!push_value(&parser, 0))
    return 0;
  skip_space(&parser);
  return parser.next == text + size ? 1 : 0;
}

void bind_json(lua_State *L) {
  lua_pushcfunction(L, l_parse_json);
  lua_setfield(L, -2, "parse_json");
}
