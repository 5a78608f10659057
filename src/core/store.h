/* A store owns all the memory of one object, and knows which parts of it are state.
 * Declaring state once is all that a solver does for saving, resuming and freeing. */
#ifndef STARLING_CORE_STORE_H
#define STARLING_CORE_STORE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct StoreBlock StoreBlock;
typedef struct StoreField StoreField;
typedef struct StoreCondition StoreCondition;

/* All zeros is an empty store. */
typedef struct {
  StoreBlock *blocks;
  StoreField *fields;
  StoreCondition *conditions;
  size_t allocated;  /* bytes */
  size_t state_size; /* bytes that store_save writes */
  bool exhausted;    /* an allocation failed: check once, after the last of them */
} Store;

/* Zeroed memory, aligned for any vector, that is not saved. NULL when memory runs out. */
void *store_alloc(Store *store, size_t count, size_t size);

/* As store_alloc, but saved. Any bit pattern must be harmless there: no pointers or indices. */
void *store_state(Store *store, size_t count, size_t size);

/* Saved indices. Loading refuses any that is not below `limit`. */
size_t *store_indices(Store *store, size_t count, size_t limit);

/* The same two kinds of state, for memory that the caller already has. */
void store_keep(Store *store, void *data, size_t bytes);
void store_keep_indices(Store *store, size_t *indices, size_t count, size_t limit);

/* A condition on the state that the limits of its indices cannot express. Loading checks it. */
void store_require(Store *store, bool (*holds)(const void *subject), const void *subject);

void store_save(const Store *store, char *bytes);

/* False unless the bytes fit the declared state, which must not be used after that. */
bool store_load(Store *store, const char *bytes, size_t size);

void store_release(Store *store);

#endif
