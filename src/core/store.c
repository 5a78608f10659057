#include "core/store.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

enum { ALIGNMENT = 64 };

struct StoreBlock {
  StoreBlock *next;
};

struct StoreField {
  StoreField *next;
  void *data;
  size_t bytes;
  size_t index_limit; /* 0 unless the field holds indices */
};

struct StoreCondition {
  StoreCondition *next;
  bool (*holds)(const void *subject);
  const void *subject;
};

void *store_alloc(Store *store, size_t count, size_t size) {
  size_t overhead = sizeof(StoreBlock) + ALIGNMENT;
  bool fits = size == 0 || count <= (SIZE_MAX / 2 - overhead) / size;
  StoreBlock *block = fits ? calloc(1, count * size + overhead) : NULL;
  if (!block) {
    store->exhausted = true;
    return NULL;
  }
  block->next = store->blocks;
  store->blocks = block;
  store->allocated += count * size + overhead;
  char *room = (char *)(block + 1);
  size_t skipped = (ALIGNMENT - (uintptr_t)room % ALIGNMENT) % ALIGNMENT;
  /* The slack for alignment would hide a small overrun from ASan. */
  ASAN_POISON_MEMORY_REGION(room, skipped);
  ASAN_POISON_MEMORY_REGION(room + skipped + count * size, ALIGNMENT - skipped);
  return room + skipped;
}

static void add_field(Store *store, void *data, size_t bytes, size_t index_limit) {
  StoreField *field = data ? store_alloc(store, 1, sizeof *field) : NULL;
  if (!field)
    return;
  *field = (StoreField){store->fields, data, bytes, index_limit};
  store->fields = field;
  store->state_size += bytes;
}

void store_keep(Store *store, void *data, size_t bytes) { add_field(store, data, bytes, 0); }

void store_keep_indices(Store *store, size_t *indices, size_t count, size_t limit) {
  add_field(store, indices, count * sizeof *indices, limit);
}

void *store_state(Store *store, size_t count, size_t size) {
  void *data = store_alloc(store, count, size);
  store_keep(store, data, count * size);
  return data;
}

size_t *store_indices(Store *store, size_t count, size_t limit) {
  size_t *indices = store_alloc(store, count, sizeof *indices);
  store_keep_indices(store, indices, count, limit);
  return indices;
}

void store_require(Store *store, bool (*holds)(const void *subject), const void *subject) {
  StoreCondition *condition = store_alloc(store, 1, sizeof *condition);
  if (!condition)
    return;
  *condition = (StoreCondition){store->conditions, holds, subject};
  store->conditions = condition;
}

void store_save(const Store *store, char *bytes) {
  for (const StoreField *field = store->fields; field; field = field->next) {
    memcpy(bytes, field->data, field->bytes);
    bytes += field->bytes;
  }
}

static bool field_accepts(const StoreField *field, const char *bytes) {
  for (size_t at = 0; field->index_limit && at < field->bytes; at += sizeof(size_t)) {
    size_t index;
    memcpy(&index, bytes + at, sizeof index);
    if (index >= field->index_limit)
      return false;
  }
  return true;
}

bool store_load(Store *store, const char *bytes, size_t size) {
  if (size != store->state_size)
    return false;
  for (const StoreField *field = store->fields; field; field = field->next) {
    if (!field_accepts(field, bytes))
      return false;
    memcpy(field->data, bytes, field->bytes);
    bytes += field->bytes;
  }
  for (const StoreCondition *condition = store->conditions; condition; condition = condition->next)
    if (!condition->holds(condition->subject))
      return false;
  return true;
}

void store_release(Store *store) {
  while (store->blocks) {
    StoreBlock *next = store->blocks->next;
    free(store->blocks);
    store->blocks = next;
  }
  *store = (Store){0};
}
