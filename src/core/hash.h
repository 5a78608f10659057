/* FNV-1a, 64 bits: detects damage and change, not forgery. Stored files depend on its values. */
#ifndef STARLING_CORE_HASH_H
#define STARLING_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_bytes(const char *bytes, size_t size) {
  uint64_t hash = 0xcbf29ce484222325U;
  for (size_t i = 0; i < size; i++)
    hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001b3U;
  return hash;
}

#endif
