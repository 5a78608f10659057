/* Why an operation failed, in words fit for the user. The core never prints or exits. */
#ifndef STARLING_CORE_ERROR_H
#define STARLING_CORE_ERROR_H

#include <stdbool.h>

typedef struct {
  char message[320];
} Error;

/* Always false, so that a failing function can end with `return error_set(...)`. */
bool error_set(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
