/* Elementary functions on vectors. SLEEF's `finz` and `cinz` families treat each lane alone, so a
 * value never depends on its neighbours in a batch. */
#ifndef STARLING_CORE_VEC_MATH_H
#define STARLING_CORE_VEC_MATH_H

#include "core/vec.h"

#include <sleef.h>

#if VEC_LANES == 8
#define VEC_SLEEF(name, accuracy, a) Sleef_finz_##name##d8_##accuracy##avx512f(a)
#elif VEC_LANES == 4
#define VEC_SLEEF(name, accuracy, a) Sleef_finz_##name##d4_##accuracy##avx2(a)
#else
#define VEC_SLEEF(name, accuracy, a) \
  ((Vec){Sleef_cinz_##name##d1_##accuracy##purec((a)[0]), \
         Sleef_cinz_##name##d1_##accuracy##purec((a)[1])})
#endif

VEC_INLINE Vec vec_sin(Vec a) { return VEC_SLEEF(sin, u35, a); }
VEC_INLINE Vec vec_cos(Vec a) { return VEC_SLEEF(cos, u35, a); }
VEC_INLINE Vec vec_exp(Vec a) { return VEC_SLEEF(exp, u10, a); }
VEC_INLINE Vec vec_log(Vec a) { return VEC_SLEEF(log, u35, a); }
VEC_INLINE Vec vec_square(Vec a) { return a * a; }

/* sin(pi r) for |r| <= 1/2, by a Chebyshev fit good to 1e-16. Whole turns need no costly range
 * reduction, so this runs inline where a library call would spill every register. */
VEC_INLINE Vec vec_sinpi_reduced(Vec r) {
  static const double terms[] = {
      7.697826768224191e-07, -2.1903497074626018e-05, 0.0004662998161898394,
      -0.007370430505916944, 0.0821458865731029,      -0.5992645293189447,
      2.5501640398773007,    -5.167712780049969,      3.141592653589793};
  Vec squared = r * r, sum = vec_all(terms[0]);
#pragma GCC unroll 8
  for (size_t k = 1; k < sizeof terms / sizeof *terms; k++)
    sum = vec_fma(sum, squared, vec_all(terms[k]));
  return sum * r;
}

VEC_INLINE Vec vec_sinpi_squared(Vec a) { return vec_square(vec_sinpi_reduced(vec_fraction(a))); }

/* cos(2 pi a) */
VEC_INLINE Vec vec_cos_turns(Vec a) {
  return vec_fma(vec_sinpi_squared(a), vec_all(-2), vec_all(1));
}

#endif
