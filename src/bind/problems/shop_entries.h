/* The entries of a schedule as Lua tables, in the names and units of a Lua Shop. */
#ifndef STARLING_BIND_PROBLEMS_SHOP_ENTRIES_H
#define STARLING_BIND_PROBLEMS_SHOP_ENTRIES_H

#include "bind/values.h"
#include "shop/decoder.h"

/* It makes entries of the decoder's last placements, while what it pushed stays on the stack. */
typedef struct {
  lua_State *L;
  const Decoder *decoder;
  int fields, sources; /* where the names of the fields begin, and the Shop's tables */
} EntryMaker;

/* Raises unless the value at `index` is a decoder. */
Decoder *check_any_decoder(lua_State *L, int index);

/* The Shop is at index `shop`. */
EntryMaker entry_maker_push(lua_State *L, const Decoder *decoder, int shop);

/* The job's operation that finishes last, whose entry has the job's due date and weight. */
uint32_t closing_operation(const Decoder *decoder, size_t job);

/* Pushes a new entry. It writes the digest, unless that is NULL. */
void entry_push(const EntryMaker *maker, uint32_t op, bool closes_job, uint64_t *digest);

/* Whether the entry on top of the stack is still as it was made. */
bool entry_is_unaltered(lua_State *L, uint64_t digest);

/* Pushes a list of new entries, job by job. */
void entries_push(const EntryMaker *maker);

#endif
