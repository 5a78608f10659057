/* A trace as a program for a machine with one accumulator. The accumulator holds several vectors
 * of points and stays in the processor's registers, so a chain of operations touches no memory. */
#ifndef STARLING_TRACE_TAPE_H
#define STARLING_TRACE_TAPE_H

#include "core/pareto.h"
#include "core/points.h"
#include "core/terms.h"
#include "trace/trace.h"

/* Each of the trace's Operations is also a code: accumulator = operation(accumulator, slot), with
 * OP_INPUT loading the slot and OP_CONSTANT the constant. These follow them. */
enum {
  CODE_STORE = OPERATION_COUNT, /* slot = accumulator */
  CODE_SWITCH,                  /* the same, and then accumulator = other slot */
  CODE_FILL,                    /* slot = constant */
  CODE_SUBTRACT_FROM,           /* slot - accumulator */
  CODE_ADD_CONSTANT,
  CODE_SUBTRACT_FROM_CONSTANT,
  CODE_MULTIPLY_CONSTANT,
  CODE_DIVIDE_CONSTANT, /* of at least 1, and far from overflow */
  CODE_SQUARE,
  CODE_WHOLE_POWER, /* the constant is the exponent, and not 0 */
  CODE_HALF_POWER,
  CODE_EXACT, /* an operation by operation_value */
  CODE_END
};

typedef struct {
  uint32_t code, slot;
  union {
    double constant;
    uint32_t other_slot; /* of OP_SELECT and CODE_SWITCH */
    Operation operation; /* of CODE_EXACT */
  };
} Instruction;

enum { TAPE_MOST_VECTORS = 5 }; /* in the accumulator */

typedef struct Tape Tape;
typedef struct {
  /* Uses the tape's slots: one caller at a time. `terms` may be NULL. */
  void (*evaluate)(const Tape *tape, Points points, double *values, double *violations,
                   double *terms);
} TapeKernels;

SIMD_DECLARE(TapeKernels, tape_kernels);

struct Tape {
  const TapeKernels *kernels;
  Instruction *instructions;
  size_t length, objectives;
  TermCounts term_counts;
  uint32_t *outputs; /* the slots of the objectives, the violation and the terms */
  size_t slot_count; /* the first ones are the point's coordinates */
  double *slots;     /* a row of them for each vector of the accumulator */
};

/* `outputs` are the objectives, the violation and the terms. An exact tape gives Lua's very bits,
 * and is slower. NULL if memory ran out. */
Tape *tape_create(Arena *arena, const Trace *trace, const NodeId *outputs, size_t objectives,
                  TermCounts term_counts, bool exact, SimdTarget target);

#endif
