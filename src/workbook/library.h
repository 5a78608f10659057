/* Libraries that are loaded on first use. FUNCTIONS(X) lists the names that a file needs; it then
 * has a struct of FUNCTIONS(LIBRARY_DECLARE), and fills that with FUNCTIONS(LIBRARY_FIND). */
#ifndef STARLING_WORKBOOK_LIBRARY_H
#define STARLING_WORKBOOK_LIBRARY_H

#include <dlfcn.h>

#define LIBRARY_DECLARE(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */

/* For a function that returns bool, and has the `handle` from dlopen and the struct `library`. */
#define LIBRARY_FIND(name) \
  library->name = (__typeof__(library->name))dlsym(handle, #name); \
  if (!library->name) \
    return false;

#endif
