#include "bind/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_int received,
    pending; /* free of locks, so fit for a signal handler and for threads */
static lua_State *volatile current;
static bool raises; /* false in the host's own Lua code and in clean-ups */

static void hook(lua_State *L, lua_Debug *where) {
  (void)where;
  if (received > 1)
    exit(EXIT_INTERRUPTED);
  if (!pending) {
    lua_sethook(L, NULL, 0, 0);
  } else if (raises) {
    lua_pushliteral(L, "interrupted");
    lua_error(L);
  }
}

/* Lua allows lua_sethook in a signal handler. */
static void arm(lua_State *L) {
  if (L)
    lua_sethook(L, hook, LUA_MASKCOUNT, 1);
}

int interrupt_signal(void) {
  pending = 1;
  received++;
  arm(current);
  return received;
}

lua_State *interrupt_follow(lua_State *running) {
  lua_State *previous = current;
  current = running;
  if (pending)
    arm(running);
  return previous;
}

bool interrupt_pending(void) { return pending; }
void interrupt_consume(void) { pending = 0; }

void interrupt_forget(void) {
  received = 0;
  pending = 0;
}

int add_traceback(lua_State *L) {
  const char *message = luaL_tolstring(L, 1, NULL);
  if (!strstr(message, "\nstack traceback:"))
    luaL_traceback(L, L, message, 1);
  return 1;
}

int interrupt_pcall(lua_State *L, bool raising, int arguments, int handler) {
  bool outer = raises;
  raises = raising;
  int status = lua_pcall(L, arguments, LUA_MULTRET, handler);
  raises = outer;
  return status;
}

/* interruptible(f, ...) -> true, results... | false, message with a traceback */
static int l_interruptible(lua_State *L) {
  luaL_checkany(L, 1);
  lua_pushcfunction(L, add_traceback);
  lua_insert(L, 1);
  int status = interrupt_pcall(L, true, lua_gettop(L) - 2, 1);
  interrupt_consume();
  luaL_checkstack(L, 1, NULL);
  lua_pushboolean(L, status == LUA_OK);
  lua_replace(L, 1);
  return lua_gettop(L);
}

/* finally(body, cleanup) -> the body's results. An interrupt cannot cut the clean-up short. */
static int l_finally(lua_State *L) {
  lua_settop(L, 2);
  lua_insert(L, 1);
  int status = lua_pcall(L, 0, LUA_MULTRET, 0), top = lua_gettop(L);
  luaL_checkstack(L, 1, NULL);
  lua_pushvalue(L, 1);
  if (interrupt_pcall(L, false, 0, 0) != LUA_OK && status == LUA_OK)
    return lua_error(L);
  lua_settop(L, top);
  return status == LUA_OK ? top - 1 : lua_error(L);
}

/* shielded(f, ...) -> its results. An interrupt waits until it has returned. */
static int l_shielded(lua_State *L) {
  luaL_checkany(L, 1);
  return interrupt_pcall(L, false, lua_gettop(L) - 1, 0) == LUA_OK ? lua_gettop(L) : lua_error(L);
}

static volatile sig_atomic_t termination;

static void on_termination(int number) {
  termination = number;
  pending = 1;
  arm(current);
}

/* before_termination(f, ...). A first SIGTERM or SIGHUP stops f as Ctrl-C would, and takes its
 * effect once f has saved its work and returned. */
static int l_before_termination(lua_State *L) {
  static const int signals[] = {SIGTERM, SIGHUP};
  struct sigaction before[2], noting = {.sa_handler = on_termination, .sa_flags = SA_RESETHAND};
  luaL_checkany(L, 1);
  for (size_t k = 0; k < 2; k++)
    if (sigaction(signals[k], NULL, &before[k]) == 0 && before[k].sa_handler == SIG_DFL)
      sigaction(signals[k], &noting, NULL);
  int status = lua_pcall(L, lua_gettop(L) - 1, 0, 0);
  for (size_t k = 0; k < 2; k++)
    sigaction(signals[k], &before[k], NULL);
  if (termination && before[termination == SIGHUP].sa_handler == SIG_DFL) { /* the outermost call */
    fflush(NULL);
    raise(termination);
  }
  return status == LUA_OK ? 0 : lua_error(L);
}

/* interrupted() -> whether Ctrl-C was pressed since the last forget_interrupts() */
static int l_interrupted(lua_State *L) {
  lua_pushboolean(L, received > 0);
  return 1;
}

static int l_forget_interrupts(lua_State *L) {
  (void)L;
  interrupt_forget();
  return 0;
}

void bind_interrupt(lua_State *L) {
  static const luaL_Reg functions[] = {{"interruptible", l_interruptible},
                                       {"finally", l_finally},
                                       {"shielded", l_shielded},
                                       {"before_termination", l_before_termination},
                                       {"interrupted", l_interrupted},
                                       {"forget_interrupts", l_forget_interrupts},
                                       {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
