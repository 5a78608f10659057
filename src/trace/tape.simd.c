/* Runs a tape. A lane is a point, and nothing is fused, so arithmetic rounds as Lua's does. */
#include "trace/tape.h"

#include "core/vec_block.h"
#include "core/vec_math.h"

#include <stdlib.h>

VEC_INLINE Vec truth(VecMask holds) { return vec_select(holds, vec_all(1), vec_all(0)); }

/* Markstein's correction makes a product with the reciprocal round as the quotient does, short of
 * underflow, in a fraction of a division's time. */
VEC_INLINE Vec divide_by(Vec a, double divisor) {
  if (!VEC_FUSES)
    return a / divisor;
  Vec inverse = vec_all(1 / divisor), estimate = a * inverse;
  Vec rest = vec_fma(estimate, vec_all(-divisor), a);
  return vec_select(vec_abs(rest) > vec_all(0), vec_fma(rest, inverse, estimate), estimate);
}

/* A number with the part that rounding lost. */
typedef struct {
  Vec high, low;
} Twofold;

VEC_INLINE Twofold twofold_product(Twofold a, Twofold b) {
  Vec high = a.high * b.high;
  return (Twofold){high,
                   vec_fma(a.high, b.low, vec_fma(a.low, b.high, vec_fma(a.high, b.high, -high)))};
}

/* Rounded once, so it nearly always has pow's bits: solvers end on the very edge of constraints. */
VEC_INLINE Vec whole_power(Vec a, int exponent) {
  if (!VEC_FUSES)
    return VEC_SLEEF2(pow, u10, a, vec_all(exponent));
  Twofold base = {a};
  if (exponent < 0)
    base = (Twofold){1 / a, 1 / a * vec_fma(-(1 / a), a, vec_all(1))};
  unsigned size = (unsigned)abs(exponent);
  Twofold power = base;
  for (unsigned bit = 1U << (31 - __builtin_clz(size)); bit >>= 1;) {
    power = twofold_product(power, power);
    if (size & bit)
      power = twofold_product(power, base);
  }
  Vec sum = power.high + power.low;
  return vec_select(vec_abs(sum) > vec_all(0), sum, power.high);
}

/* Unlike the square root, pow gives 0 for -0 and infinity for -infinity. */
VEC_INLINE Vec half_power(Vec a) {
  return vec_select(a == vec_all(-INFINITY), -a, vec_sqrt(a) + 0.0);
}

static Vec call_exactly(Operation operation, Vec a, Vec b) {
  for (size_t lane = 0; lane < VEC_LANES; lane++)
    a[lane] = operation_value(operation, a[lane], b[lane]);
  return a;
}

/* SLEEF's value where its manual vouches for it, and else the C library's. */
static Vec where_defined(VecMask defined, Vec value, Operation operation, Vec a, Vec b) {
  return vec_every(defined) ? value : vec_select(defined, value, call_exactly(operation, a, b));
}

/* The operations that call the library. They would spill the accumulator anyway. */
static Vec call_library(uint32_t code, Vec a, Vec b) {
  switch (code) {
  case OP_TAN:
    return VEC_SLEEF(tan, u10, a);
  case OP_ASIN:
    return VEC_SLEEF(asin, u10, a);
  case OP_ACOS:
    return VEC_SLEEF(acos, u10, a);
  case OP_SINH:
    return where_defined(vec_abs(a) < vec_all(709), VEC_SLEEF(sinh, u10, a), code, a, b);
  case OP_COSH:
    return where_defined(vec_abs(a) < vec_all(709), VEC_SLEEF(cosh, u10, a), code, a, b);
  case OP_TANH:
    return VEC_SLEEF(tanh, u10, a);
  case OP_EXP:
    return vec_exp(a);
  case OP_LOG:
    return VEC_SLEEF(log, u10, a);
  case OP_LOG2:
    return VEC_SLEEF(log2, u10, a);
  case OP_LOG10:
    return VEC_SLEEF(log10, u10, a);
  case OP_SIN:
    return vec_sin(a);
  case OP_COS:
    return vec_cos(a);
  case OP_POWER:
    return VEC_SLEEF2(pow, u10, a, b);
  case OP_ATAN2:
    return VEC_SLEEF2(atan2, u10, a, b);
  default:
    return where_defined((vec_abs(a) < 1e200 * vec_abs(b)) & (vec_abs(b) < vec_all(1e100)),
                         VEC_SLEEF2(fmod, , a, b), OP_FMOD, a, b);
  }
}

__attribute__((noinline)) static void call_on_all(Instruction instruction, Vec *values,
                                                  size_t width, const Vec *slot, size_t stride) {
  for (size_t k = 0; k < width; k++)
    values[k] = instruction.code == CODE_EXACT
                    ? call_exactly(instruction.operation, values[k], slot[k * stride])
                    : call_library(instruction.code, values[k], slot[k * stride]);
}

#define EACH_VECTOR _Pragma("GCC unroll 5") for (size_t k = 0; k < width; k++)
#define SLOT slot[k * stride]
#define BECOMES(code, value) \
  case code: \
    EACH_VECTOR a[k] = (value); \
    continue

/* `width` is a constant wherever this is inlined. */
VEC_INLINE void execute(const Instruction *next, Vec *slots, size_t stride, size_t width) {
  Vec a[TAPE_MOST_VECTORS] = {0}, spilled[TAPE_MOST_VECTORS];
  for (;; next++) {
    Vec *slot = slots + next->slot;
    switch (next->code) {
      BECOMES(OP_INPUT, SLOT);
      BECOMES(OP_CONSTANT, vec_all(next->constant));
      BECOMES(OP_NEGATE, -a[k]);
      BECOMES(OP_ABS, vec_abs(a[k]));
      BECOMES(OP_SQRT, vec_sqrt(a[k]));
      BECOMES(OP_FLOOR, vec_floor(a[k]));
      BECOMES(OP_ADD, a[k] + SLOT);
      BECOMES(OP_SUBTRACT, a[k] - SLOT);
      BECOMES(OP_MULTIPLY, a[k] * SLOT);
      BECOMES(OP_DIVIDE, a[k] / SLOT);
      BECOMES(OP_MIN, vec_min(SLOT, a[k]));
      BECOMES(OP_MAX, vec_max(SLOT, a[k]));
      BECOMES(OP_LESS, truth(a[k] < SLOT));
      BECOMES(OP_AT_MOST, truth(a[k] <= SLOT));
      BECOMES(OP_EQUAL, truth(a[k] == SLOT));
      BECOMES(OP_SELECT,
              vec_select(a[k] != vec_all(0), SLOT, slots[next->other_slot + k * stride]));
      BECOMES(CODE_SUBTRACT_FROM, SLOT - a[k]);
      BECOMES(CODE_ADD_CONSTANT, a[k] + next->constant);
      BECOMES(CODE_SUBTRACT_FROM_CONSTANT, next->constant - a[k]);
      BECOMES(CODE_MULTIPLY_CONSTANT, a[k] * next->constant);
      BECOMES(CODE_DIVIDE_CONSTANT, divide_by(a[k], next->constant));
      BECOMES(CODE_SQUARE, a[k] * a[k]);
      BECOMES(CODE_WHOLE_POWER, whole_power(a[k], (int)next->constant));
      BECOMES(CODE_HALF_POWER, half_power(a[k]));
    case CODE_STORE:
      EACH_VECTOR SLOT = a[k];
      continue;
    case CODE_SWITCH: {
      const Vec *other = slots + next->other_slot;
      EACH_VECTOR SLOT = a[k];
      EACH_VECTOR a[k] = other[k * stride];
      continue;
    }
    case CODE_FILL:
      EACH_VECTOR SLOT = vec_all(next->constant);
      continue;
    case OP_SIN:
      if (!vec_all_near(a, width))
        break;
      EACH_VECTOR a[k] = vec_sin_near(a[k]);
      continue;
    case OP_COS:
      if (!vec_all_near(a, width))
        break;
      EACH_VECTOR a[k] = vec_cos_near(a[k]);
      continue;
    case CODE_END:
      return;
    default:
      break;
    }
    EACH_VECTOR spilled[k] = a[k];
    call_on_all(*next, spilled, width, slot, stride);
    EACH_VECTOR a[k] = spilled[k];
  }
}

static void execute_at(const Tape *tape, size_t width) {
  Vec *slots = (Vec *)tape->slots;
  if (width == 1)
    execute(tape->instructions, slots, tape->slot_count, 1);
  else if (width <= 3)
    execute(tape->instructions, slots, tape->slot_count, 3);
  else
    execute(tape->instructions, slots, tape->slot_count, TAPE_MOST_VECTORS);
}

static void store_terms(const Tape *tape, const Vec *slots, Points points, size_t first,
                        double *terms) {
  size_t width = terms_width(tape->term_counts);
  const uint32_t *outputs = tape->outputs + tape->objectives + 1;
  for (size_t lane = 0; lane < VEC_LANES && first + lane < points.count; lane++)
    for (size_t k = 0; k < width; k++)
      terms[(first + lane) * width + k] = slots[outputs[k]][lane];
}

static void evaluate(const Tape *tape, Points points, double *values, double *violations,
                     double *terms) {
  for (size_t first = 0; first < points.count; first += (size_t)TAPE_MOST_VECTORS * VEC_LANES) {
    size_t left = (points.count - first + VEC_LANES - 1) / VEC_LANES;
    size_t width = left < TAPE_MOST_VECTORS ? left | 1 : TAPE_MOST_VECTORS;
    for (size_t k = 0; k < width; k++)
      block_load(points, first + k * VEC_LANES, (Vec *)tape->slots + k * tape->slot_count);
    execute_at(tape, width);
    for (size_t k = 0; k < width && k < left; k++) {
      const Vec *slots = (const Vec *)tape->slots + k * tape->slot_count;
      Vec results[MOST_OBJECTIVES];
      for (size_t m = 0; m < tape->objectives; m++)
        results[m] = slots[tape->outputs[m]];
      if (tape->objectives == 1)
        block_store(points, first + k * VEC_LANES, slots[tape->outputs[0]], values);
      else
        block_store_several(points, first + k * VEC_LANES, results, tape->objectives, values);
      block_store(points, first + k * VEC_LANES, slots[tape->outputs[tape->objectives]],
                  violations);
      if (terms)
        store_terms(tape, slots, points, first + k * VEC_LANES, terms);
    }
  }
}

const TapeKernels VEC_EXPORT(tape_kernels) = {evaluate};
