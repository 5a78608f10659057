/* Small services of the operating system and the C library. */
#include "bind/values.h"
#include "core/clock.h"
#include "core/hash.h"
#include "os/cores.h"

#include <iconv.h>
#include <math.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <unistd.h>

enum { USUAL_WIDTH = 80 };

static int l_clock(lua_State *L) {
  lua_pushnumber(L, clock_seconds());
  return 1;
}

static int l_entropy(lua_State *L) {
  uint32_t bits;
  if (getentropy(&bits, sizeof bits) != 0)
    bits = (uint32_t)(uint64_t)(clock_seconds() * 1e9) ^ (uint32_t)getpid();
  lua_pushinteger(L, bits);
  return 1;
}

static int l_hash(lua_State *L) {
  size_t size;
  const char *bytes = luaL_checklstring(L, 1, &size);
  lua_pushinteger(L, (lua_Integer)hash_bytes(bytes, size));
  return 1;
}

static int l_numeral(lua_State *L) {
  Numeral numeral = format_number(luaL_checknumber(L, 1));
  lua_pushstring(L, numeral.text);
  return 1;
}

static int l_record(lua_State *L) {
  lua_createtable(L, 0, (int)check_size(L, 1, 0, INT16_MAX));
  return 1;
}

static int l_flush(lua_State *L) {
  (void)L;
  fflush(NULL);
  return 0;
}

static int l_erfc(lua_State *L) {
  lua_pushnumber(L, erfc(luaL_checknumber(L, 1)));
  return 1;
}

static int l_terminal(lua_State *L) {
  int descriptor = (int)check_size(L, 1, 0, 2);
  if (!isatty(descriptor)) {
    luaL_pushfail(L);
    return 1;
  }

  struct winsize size;
  bool known = ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  lua_pushinteger(L, known ? size.ws_col : USUAL_WIDTH);
  return 1;
}

static int l_cpu_quota(lua_State *L) {
  lua_pushnumber(L, cores_quota(luaL_checkstring(L, 1)));
  return 1;
}

static int l_cores(lua_State *L) {
  /* A live run asks at every step, so the files are read only once. */
  static double own_quota;
  if (own_quota == 0)
    own_quota = cores_quota("");

  double quota = luaL_optnumber(L, 1, own_quota);
  luaL_argcheck(L, quota > 0, 1, "not a quota");
  lua_pushinteger(L, cores_available(quota));
  return 1;
}

static int l_to_utf8(lua_State *L) {
  size_t left;
  char *in = (char *)luaL_checklstring(L, 1, &left);
  const char *encoding = luaL_checkstring(L, 2);

  /* No byte becomes more than one character, of at most four bytes. */
  size_t capacity = 4 * left + 4;
  luaL_Buffer text;
  char *out = luaL_buffinitsize(L, &text, capacity);

  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return push_failure(L, "unknown encoding");

  size_t room = capacity;
  bool converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
  iconv_close(converter);
  if (!converted)
    return push_failure(L, "invalid bytes");

  luaL_pushresultsize(&text, capacity - room);
  return 1;
}

void bind_system(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"clock", l_clock},     {"cores", l_cores},     {"cpu_quota", l_cpu_quota},
      {"entropy", l_entropy}, {"erfc", l_erfc},       {"flush", l_flush},
      {"hash", l_hash},       {"numeral", l_numeral}, {"terminal", l_terminal},
      {"to_utf8", l_to_utf8}, {"record", l_record},   {NULL, NULL},
  };
  luaL_setfuncs(L, functions, 0);
}
