#include "host/signals.h"

#include "bind/interrupt.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static void on_alarm(int number) {
  (void)number;
  _exit(EXIT_INTERRUPTED);
}

/* After a second Ctrl-C, the hook exits and flushes what was printed. The alarm is for a process
 * that is stuck where no hook runs. */
static void on_interrupt(int number) {
  (void)number;
  int received = interrupt_signal();
  if (received > 2)
    _exit(EXIT_INTERRUPTED);
  if (received == 2) {
    signal(SIGALRM, on_alarm);
    alarm(1);
  }
}

void signals_install(lua_State *L) {
  interrupt_follow(L);
  /* Without SA_RESTART, so that Ctrl-C also ends a blocking read. */
  struct sigaction action = {.sa_handler = on_interrupt};
  sigaction(SIGINT, &action, NULL);
  /* A file size limit is then a write error like a full disk, and gets the same clean-up. */
  signal(SIGXFSZ, SIG_IGN);
}

/* A hook belongs to one coroutine, and Lua does not say which is running. The linker's
 * --wrap=lua_resume sends every switch through here, without changing the coroutine library. */
// NOLINTBEGIN(bugprone-reserved-identifier)
int __real_lua_resume(lua_State *L, lua_State *from, int arguments, int *results);
int __wrap_lua_resume(lua_State *L, lua_State *from, int arguments, int *results);

int __wrap_lua_resume(lua_State *L, lua_State *from, int arguments, int *results) {
  lua_State *outer = interrupt_follow(L);
  int status = __real_lua_resume(L, from, arguments, results);
  interrupt_follow(outer);
  return status;
}

/* The C library's system(), behind os.execute, ignores Ctrl-C while it waits. A run would then go
 * on, and take the value of the evaluation that was cut short. */
int __wrap_system(const char *command);

int __wrap_system(const char *command) {
  char *const arguments[] = {"sh", "-c", (char *)command, NULL};
  pid_t child;
  int status;
  if (!command)
    return access("/bin/sh", X_OK) == 0;
  errno = posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ);
  if (errno)
    return -1;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR)
      return -1;
  errno = 0; /* Lua takes any other value for a failure to start */
  return status;
}
// NOLINTEND(bugprone-reserved-identifier)
