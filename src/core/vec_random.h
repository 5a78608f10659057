/* The generator's lanes, held in registers while a kernel runs. A narrow target takes the
 * SIMD_WIDTH lanes in VEC_PARTS parts, so coordinate d always draws from lane d mod SIMD_WIDTH. */
#ifndef STARLING_CORE_VEC_RANDOM_H
#define STARLING_CORE_VEC_RANDOM_H

#include "core/random.h"
#include "core/vec.h"

#define VEC_PARTS (SIMD_WIDTH / VEC_LANES)

typedef struct {
  VecBits state[4];
} VecRandom;

VEC_INLINE VecRandom vec_random_open(const Random *random, size_t part) {
  VecRandom lanes;
  for (size_t word = 0; word < 4; word++)
    lanes.state[word] = *(const VecBits *)&random->lanes[word][part * VEC_LANES];
  return lanes;
}

VEC_INLINE void vec_random_close(const VecRandom *lanes, Random *random, size_t part) {
  for (size_t word = 0; word < 4; word++)
    *(VecBits *)&random->lanes[word][part * VEC_LANES] = lanes->state[word];
}

/* Two independent draws from [0, 1), of 32 bits each, for the price of one step. Each is multiplied
 * by its scale, with one rounding on every target. */
VEC_INLINE void vec_random_scaled(VecRandom *lanes, Vec *first, Vec *second) {
  const uint64_t one = 0x3ff0000000000000U, mantissa = 0x000ffffffff00000U;
  VecBits bits;
  RANDOM_STEP(VecBits, lanes->state, bits);
  Vec u = (Vec)(((bits >> 12) & mantissa) | one), v = (Vec)(((bits << 20) & mantissa) | one);
#if VEC_FUSES
  *first = vec_fma(u, *first, -*first);
  *second = vec_fma(v, *second, -*second);
#else
  *first *= u - 1;
  *second *= v - 1;
#endif
}

VEC_INLINE void vec_random_pair(VecRandom *lanes, Vec *first, Vec *second) {
  *first = *second = vec_all(1);
  vec_random_scaled(lanes, first, second);
}

#endif
