/* libFuzzer's target: the `fjs` reader, and the bound and the decoders on what it accepts. */
#include "shop/fjs.h"
#include "shop/bounds.h"
#include "shop/decoder.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void decode(Arena *arena, const Shop *shop, const uint8_t *bytes, size_t size) {
  double *keys = arena_alloc(arena, 2 * shop->operation_count, sizeof *keys);
  for (size_t k = 0; k < 2 * shop->operation_count; k++)
    keys[k] = (uint8_t)(bytes[k % size] * 37 + k * 101) / 255.0;
  Time bound = (Time)shop_bound(shop, GOAL_MAKESPAN);
  for (int rule = DECODE_EARLIEST; rule <= DECODE_LEAST_WORK; rule++) {
    Decoder *decoder = decoder_create(arena, shop, (DecodeRule)rule, 1);
    decoder_decode(decoder, keys);
    if (decoder_measure(decoder, GOAL_MAKESPAN) < (double)bound)
      abort();
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  enum { MOST_MACHINES = 1000 }; /* more only cost time */
  Arena arena = {0};
  Shop shop = {0};
  FjsNotes notes;
  Error error;
  if (fjs_read((const char *)bytes, size, &arena, &shop, &notes, &error) &&
      shop.machine_count <= MOST_MACHINES)
    decode(&arena, &shop, bytes, size);
  arena_release(&arena);
  return 0;
}
