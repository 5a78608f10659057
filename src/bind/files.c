/* Replacing a file so that a reader, or a crash, sees either the old contents or the new. */
#include "bind/values.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool write_all(int descriptor, const char *bytes, size_t size) {
  while (size > 0) {
    ssize_t written = write(descriptor, bytes, size);
    if (written < 0 && errno != EINTR)
      return false;
    bytes += written > 0 ? written : 0;
    size -= written > 0 ? (size_t)written : 0;
  }
  return true;
}

/* Returns 0 or an errno. */
static int finish(int descriptor, bool written) {
  int cause = written ? 0 : errno;
  return close(descriptor) != 0 && written ? errno : cause;
}

static int write_in_place(const char *path, const char *bytes, size_t size) {
  int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return descriptor < 0 ? errno : finish(descriptor, write_all(descriptor, bytes, size));
}

static int write_and_rename(char *temporary, const char *path, mode_t mode, const char *bytes,
                            size_t size) {
  int descriptor = mkostemp(temporary, O_CLOEXEC);
  if (descriptor < 0)
    return errno;
  (void)fchmod(descriptor, mode); /* some file systems have no modes */
  int cause = finish(descriptor, write_all(descriptor, bytes, size) && fsync(descriptor) == 0);
  if (!cause && rename(temporary, path) != 0)
    cause = errno;
  if (cause)
    unlink(temporary);
  return cause;
}

static int replace(const char *path, const char *bytes, size_t size) {
  struct stat old;
  char resolved[PATH_MAX], temporary[PATH_MAX];
  bool exists = stat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) /* a device or a pipe must not be renamed over */
    return write_in_place(path, bytes, size);
  if (exists && realpath(path, resolved)) /* nor a symbolic link */
    path = resolved;
  if (snprintf(temporary, sizeof temporary, "%s.XXXXXX", path) >= (int)sizeof temporary)
    return ENAMETOOLONG;
  mode_t mask = umask(0);
  umask(mask);
  return write_and_rename(temporary, path, exists ? old.st_mode & 0777 : 0666 & ~mask, bytes, size);
}

/* replace_file(path, bytes) -> true | nil, cause */
static int l_replace_file(lua_State *L) {
  size_t size;
  const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
  int cause = replace(path, bytes, size);
  if (cause)
    return push_failure(L, strerror(cause));
  lua_pushboolean(L, true);
  return 1;
}

void bind_files(lua_State *L) {
  lua_pushcfunction(L, l_replace_file);
  lua_setfield(L, -2, "replace_file");
}
