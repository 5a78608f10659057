/* Elementary functions on vectors. Each lane is treated alone, so a value never depends on its
 * neighbours in a batch. A call to SLEEF spills every register, so the four commonest functions
 * have their usual range inline, as Chebyshev fits good to about two units in the last place;
 * beside the zeros of a sine or cosine, to 1e-24 instead. */
#ifndef STARLING_CORE_VEC_MATH_H
#define STARLING_CORE_VEC_MATH_H

#include "core/vec.h"

#include <float.h>
#include <sleef.h>

/* The `finz` family gives the same bits on every target that fuses. */
#if VEC_LANES == 8
#define VEC_SLEEF(name, accuracy, a) Sleef_finz_##name##d8_##accuracy##avx512f(a)
#define VEC_SLEEF2(name, accuracy, a, b) Sleef_finz_##name##d8_##accuracy##avx512f(a, b)
#elif VEC_LANES == 4
#define VEC_SLEEF(name, accuracy, a) Sleef_finz_##name##d4_##accuracy##avx2(a)
#define VEC_SLEEF2(name, accuracy, a, b) Sleef_finz_##name##d4_##accuracy##avx2(a, b)
#else
#define VEC_SLEEF(name, accuracy, a) \
  ((Vec){Sleef_cinz_##name##d1_##accuracy##purec((a)[0]), \
         Sleef_cinz_##name##d1_##accuracy##purec((a)[1])})
#define VEC_SLEEF2(name, accuracy, a, b) \
  ((Vec){Sleef_cinz_##name##d1_##accuracy##purec((a)[0], (b)[0]), \
         Sleef_cinz_##name##d1_##accuracy##purec((a)[1], (b)[1])})
#endif

/* Adding this rounds to a whole number, which then stands in the lowest bits. */
#define VEC_ROUNDER 0x1.8p52
#define VEC_POLYNOMIAL(terms, a) vec_horner(terms, sizeof terms / sizeof *terms, a)

VEC_INLINE Vec vec_square(Vec a) { return a * a; }

/* The highest power comes first. */
VEC_INLINE Vec vec_horner(const double *terms, size_t count, Vec a) {
  Vec sum = vec_all(terms[0]);
#pragma GCC unroll 12
  for (size_t k = 1; k < count; k++)
    sum = vec_fma(sum, a, vec_all(terms[k]));
  return sum;
}

/* a - turns pi, which is exact enough for an `a` within VEC_NEAR. */
#define VEC_NEAR (VEC_FUSES ? 1e8 : 1e6)
VEC_INLINE Vec vec_less_turns(Vec a, Vec turns) {
  if (VEC_FUSES)
    return vec_fma(turns, vec_all(-1.2246467991473532e-16), vec_fma(turns, vec_all(-M_PI), a));
  return a - turns * 0x1.921fb544p+1 - turns * 0x1.0b4611a0p-33 - turns * 1.6667485837041758e-19;
}

VEC_INLINE bool vec_all_near(const Vec *a, size_t count) {
  unsigned lanes = (1U << VEC_LANES) - 1;
#pragma GCC unroll 8
  for (size_t k = 0; k < count; k++)
    lanes &= vec_lanes_above(vec_all(VEC_NEAR), vec_abs(a[k]));
  return lanes == (1U << VEC_LANES) - 1;
}

/* sin(a - turns pi), negated where `parity` is odd. The first term is a shade too large, so
 * that the peaks pass 1 and are cut to exactly that. */
VEC_INLINE Vec vec_sin_after(Vec a, Vec turns, Vec parity) {
  static const double terms[] = {2.7315e-15,
                                 -7.643969031052769e-13,
                                 1.6058977272815506e-10,
                                 -2.5052107616384595e-08,
                                 2.755731921915843e-06,
                                 -0.00019841269841254955,
                                 0.008333333333333316,
                                 -0.16666666666666666};
  Vec r = vec_less_turns(a, turns), squared = r * r;
  Vec sine = r * vec_fma(squared, VEC_POLYNOMIAL(terms, squared), vec_all(1));
  return (Vec)((VecBits)vec_within(sine, vec_all(-1), vec_all(1)) ^ ((VecBits)parity << 63));
}

VEC_INLINE Vec vec_sin_near(Vec a) {
  Vec rounded = vec_fma(a, vec_all(M_1_PI), vec_all(VEC_ROUNDER));
  return vec_sin_after(a, rounded - VEC_ROUNDER, rounded);
}

VEC_INLINE Vec vec_cos_near(Vec a) {
  Vec rounded = vec_fma(a, vec_all(M_1_PI), vec_all(0.5)) + VEC_ROUNDER;
  return vec_sin_after(a, rounded - VEC_ROUNDER - 0.5, rounded);
}

#define VEC_NEAR_OR_FAR(name) \
  VEC_INLINE Vec vec_##name(Vec a) { \
    if (__builtin_expect(vec_all_near(&a, 1), 1)) \
      return vec_##name##_near(a); \
    Vec far = VEC_SLEEF(name, u35, a); \
    return vec_select(vec_abs(a) < vec_all(VEC_NEAR), vec_##name##_near(a), far); \
  }
VEC_NEAR_OR_FAR(sin)
VEC_NEAR_OR_FAR(cos)

/* ln 2 in two parts, of which the first gives exact products with exponents. */
#define VEC_LN2_HIGH 0x1.62e42feep-1
#define VEC_LN2_LOW 1.9082149292705877e-10

/* a 2^exponent, rounded once, for a whole exponent within twice the range of doubles. */
VEC_INLINE Vec vec_scale(Vec a, Vec exponent) {
#if VEC_LANES == 8
  return _mm512_scalef_pd(a, exponent);
#else
  VecBits both = (VecBits)(exponent + (VEC_ROUNDER + 2046)), half = both >> 1;
  return a * (Vec)(half << 52) * (Vec)((both - half) << 52);
#endif
}

VEC_INLINE Vec vec_exp(Vec a) {
  static const double terms[] = {2.5100375832561234e-08,
                                 2.7620075879983367e-07,
                                 2.7557268480310024e-06,
                                 2.4801521322368692e-05,
                                 0.00019841269863040545,
                                 0.0013888888917196719,
                                 0.008333333333330065,
                                 0.041666666666624164,
                                 0.16666666666666669,
                                 0.5000000000000001,
                                 1,
                                 1};
  a = vec_min(vec_all(710), vec_max(vec_all(-746), a));
  Vec exponent = vec_fma(a, vec_all(M_LOG2E), vec_all(VEC_ROUNDER)) - VEC_ROUNDER;
  Vec r = vec_fma(exponent, vec_all(-VEC_LN2_LOW), vec_fma(exponent, vec_all(-VEC_LN2_HIGH), a));
  return vec_scale(VEC_POLYNOMIAL(terms, r), exponent);
}

/* For positive, finite and normal numbers only. With a = 2^e m, it is e ln 2 + 2 atanh(t). */
VEC_INLINE Vec vec_log_normal(Vec a) {
  static const double terms[] = {
      0.14616878919029822, 0.15331686868638428, 0.1818289017031397, 0.22222211120449298,
      0.2857142862606338,  0.3999999999989931,  0.666666666666667,  2};
  const uint64_t root_half = 0x3fe6a09e667f3bcdU, one = 0x3ff0000000000000U;
  VecBits shifted = (VecBits)a + (one - root_half);
  Vec exponent = (Vec)(shifted >> 52 | (VecBits)vec_all(0x1p52)) - (0x1p52 + 1023);
  Vec m = (Vec)((shifted & (UINT64_MAX >> 12)) + root_half), t = (m - 1) / (m + 1);
  return vec_fma(exponent, vec_all(M_LN2), t * VEC_POLYNOMIAL(terms, t * t));
}

VEC_INLINE Vec vec_log(Vec a) {
  VecMask normal = (a >= vec_all(DBL_MIN)) & (a <= vec_all(DBL_MAX));
  if (__builtin_expect(vec_every(normal), 1))
    return vec_log_normal(a);
  return vec_select(normal, vec_log_normal(a), VEC_SLEEF(log, u35, a));
}

/* sin(pi r) for |r| <= 1/2. Whole turns need no range reduction. */
VEC_INLINE Vec vec_sinpi_reduced(Vec r) {
  static const double terms[] = {
      7.697826768224191e-07, -2.1903497074626018e-05, 0.0004662998161898394,
      -0.007370430505916944, 0.0821458865731029,      -0.5992645293189447,
      2.5501640398773007,    -5.167712780049969,      3.141592653589793};
  return VEC_POLYNOMIAL(terms, r * r) * r;
}

VEC_INLINE Vec vec_sinpi_squared(Vec a) { return vec_square(vec_sinpi_reduced(vec_fraction(a))); }

/* cos(2 pi a) */
VEC_INLINE Vec vec_cos_turns(Vec a) {
  return vec_fma(vec_sinpi_squared(a), vec_all(-2), vec_all(1));
}

#endif
