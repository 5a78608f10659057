#include "core/simd.h"

#include <string.h>

const char *simd_name(SimdTarget target) {
  static const char *const names[SIMD_TARGET_COUNT] = {"portable", "avx2", "avx512"};
  return names[target];
}

bool simd_supported(SimdTarget target) {
#if defined(__x86_64__)
  if (target == SIMD_AVX512)
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  if (target == SIMD_AVX2)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
  return target == SIMD_PORTABLE;
}

bool simd_choose(const char *name, SimdTarget *target, Error *error) {
  bool forced = name && *name;
  for (int candidate = SIMD_TARGET_COUNT - 1; candidate >= 0; candidate--) {
    *target = (SimdTarget)candidate;
    if (forced ? strcmp(name, simd_name(*target)) == 0 : simd_supported(*target))
      return simd_supported(*target) || error_set(error, "this processor does not have %s", name);
  }
  return error_set(error, "must be avx512, avx2 or portable; got \"%.40s\"", name);
}
