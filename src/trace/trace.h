/* What a traced function computes: its operations in the order that Lua made them. An operation
 * that was made before is not made again. Conditions are 1 or 0. */
#ifndef STARLING_TRACE_TRACE_H
#define STARLING_TRACE_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each list gives an operation's name, and what Lua computes for it from a and b. */
#define TRACE_UNARY(X) \
  X(NEGATE, -a) \
  X(ABS, fabs(a)) \
  X(SQRT, sqrt(a)) \
  X(FLOOR, floor(a)) \
  X(SIN, sin(a)) \
  X(COS, cos(a)) \
  X(TAN, tan(a)) \
  X(ASIN, asin(a)) \
  X(ACOS, acos(a)) \
  X(SINH, sinh(a)) \
  X(COSH, cosh(a)) \
  X(TANH, tanh(a)) \
  X(EXP, exp(a)) \
  X(LOG, log(a)) \
  X(LOG2, log2(a)) \
  X(LOG10, log10(a))
#define TRACE_BINARY(X) \
  X(ADD, a + b) \
  X(SUBTRACT, a - b) \
  X(MULTIPLY, (a) * (b)) \
  X(DIVIDE, a / b) \
  X(POWER, b == 2 ? a * a : pow(a, b)) \
  X(FMOD, fmod(a, b)) \
  X(ATAN2, atan2(a, b)) \
  X(MIN, b < a ? b : a) \
  X(MAX, a < b ? b : a) \
  X(LESS, a < b) \
  X(AT_MOST, a <= b) \
  X(EQUAL, a == b)

#define TRACE_ENUMERATOR(name, value) OP_##name,

typedef enum {
  OP_INPUT,
  OP_CONSTANT,
  TRACE_UNARY(TRACE_ENUMERATOR) TRACE_BINARY(TRACE_ENUMERATOR) OP_SELECT, /* a ? b : c */
  OPERATION_COUNT
} Operation;

typedef uint32_t NodeId;

/* Operands come before the node. Unused members are 0. */
typedef struct {
  Operation operation;
  NodeId operands[3];
  double constant;
} Node;

/* All zeros is an empty trace. */
typedef struct {
  Node *nodes; /* the first `dim` are the inputs */
  size_t dim, count, capacity;
  NodeId *table; /* a hash table of twice the capacity; holds an id plus 1, or 0 */
} Trace;

const char *operation_name(Operation operation);
size_t operation_arity(Operation operation);

/* Both are false if memory ran out. */
bool trace_init(Trace *trace, size_t dim);
bool trace_add(Trace *trace, Node node, NodeId *id);

void trace_release(Trace *trace);

/* By the C library, and so to the same bits as Lua. */
double operation_value(Operation operation, double a, double b);

#endif
