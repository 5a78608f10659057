#include "workbook/buffer.h"

#include <stdlib.h>
#include <string.h>

bool buffer_add(Buffer *buffer, const void *bytes, size_t size, Error *error) {
  size_t needed = buffer->size + size + 1;
  if (!buffer->bytes || needed > buffer->room) {
    size_t room = needed + needed / 2 + 64;
    char *grown = realloc(buffer->bytes, room);
    if (!grown)
      return error_set(error, "out of memory");
    buffer->bytes = grown;
    buffer->room = room;
  }

  if (size > 0)
    memcpy(buffer->bytes + buffer->size, bytes, size);
  buffer_cut(buffer, buffer->size + size);
  return true;
}

void buffer_cut(Buffer *buffer, size_t size) {
  buffer->size = size;
  if (buffer->bytes)
    buffer->bytes[size] = '\0';
}

void buffer_release(Buffer *buffer) {
  free(buffer->bytes);
  *buffer = (Buffer){0};
}
