/* Bytes that grow at their end. A zeroed buffer is empty. */
#ifndef STARLING_WORKBOOK_BUFFER_H
#define STARLING_WORKBOOK_BUFFER_H

#include "core/error.h"

#include <stddef.h>

typedef struct {
  char *bytes; /* followed by a zero, once anything has been added */
  size_t size, room;
} Buffer;

bool buffer_add(Buffer *buffer, const void *bytes, size_t size, Error *error);

/* Keeps the first `size` bytes. */
void buffer_cut(Buffer *buffer, size_t size);

void buffer_release(Buffer *buffer);

#endif
