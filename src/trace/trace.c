#include "trace/trace.h"

#include "core/hash.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256 };

const char *operation_name(Operation operation) {
#define NAME(name, value) [OP_##name] = #name,
  static const char *const names[OPERATION_COUNT] = {[OP_SELECT] = "SELECT",
                                                     TRACE_UNARY(NAME) TRACE_BINARY(NAME)};
  return names[operation];
}

size_t operation_arity(Operation operation) {
  return operation <= OP_CONSTANT ? 0 : operation < OP_ADD ? 1 : operation < OP_SELECT ? 2 : 3;
}

double operation_value(Operation operation, double a, double b) {
#define CASE(name, value) \
  case OP_##name: \
    return value;
  switch (operation) {
    TRACE_UNARY(CASE)
    TRACE_BINARY(CASE)
  default:
    return NAN;
  }
}

/* Nodes are compared by their bits, which keeps 0 apart from -0 and finds NaN again. */
static NodeId *place_of(const Trace *trace, const Node *node) {
  const char *bytes = (const char *)node;
  size_t mask = 2 * trace->capacity - 1, at = (hash_bytes(bytes, sizeof *node) >> 16) & mask;
  while (trace->table[at] &&
         memcmp((const char *)&trace->nodes[trace->table[at] - 1], bytes, sizeof *node) != 0)
    at = (at + 1) & mask;
  return &trace->table[at];
}

static bool reserve(Trace *trace, size_t capacity) {
  Node *nodes = realloc(trace->nodes, capacity * sizeof *nodes);
  NodeId *table = nodes ? calloc(2 * capacity, sizeof *table) : NULL;
  trace->nodes = nodes ? nodes : trace->nodes;
  if (!table)
    return false;
  free(trace->table);
  trace->table = table;
  trace->capacity = capacity;
  for (size_t id = trace->dim; id < trace->count; id++)
    *place_of(trace, &nodes[id]) = (NodeId)id + 1;
  return true;
}

bool trace_init(Trace *trace, size_t dim) {
  size_t capacity = FIRST_CAPACITY;
  while (capacity <= dim)
    capacity *= 2;
  if (!reserve(trace, capacity))
    return false;
  memset(trace->nodes, 0, dim * sizeof *trace->nodes);
  trace->dim = trace->count = dim;
  return true;
}

void trace_release(Trace *trace) {
  free(trace->nodes);
  free(trace->table);
  *trace = (Trace){0};
}

static bool is_constant(const Trace *trace, NodeId id) {
  return trace->nodes[id].operation == OP_CONSTANT;
}

static bool is_number(const Trace *trace, NodeId id, double number) {
  double constant = trace->nodes[id].constant;
  return is_constant(trace, id) && constant == number && !signbit(constant) == !signbit(number);
}

/* An operand that the node equals to the bit, or NULL. x + 0 is not one: it turns -0 into 0. */
static const NodeId *same_as(const Trace *trace, const Node *node) {
  const NodeId *operands = node->operands;
  const Node *first = &trace->nodes[operands[0]];
  switch (node->operation) {
  case OP_NEGATE:
    return first->operation == OP_NEGATE ? first->operands : NULL;
  case OP_SUBTRACT:
    return is_number(trace, operands[1], 0) ? operands : NULL;
  case OP_MULTIPLY:
  case OP_DIVIDE:
  case OP_POWER:
    return is_number(trace, operands[1], 1) ? operands : NULL;
  case OP_SELECT:
    if (first->operation == OP_CONSTANT)
      return operands + (first->constant != 0 ? 1 : 2);
    return operands[1] == operands[2] ? operands + 1 : NULL;
  default:
    return NULL;
  }
}

/* Gives equal nodes equal bits, and leaves a constant that can be on either side on the right. */
static Node canonical(const Trace *trace, Node node) {
  size_t arity = operation_arity(node.operation), constants = 0;
  double known[3] = {0};
  for (size_t k = 0; k < arity; k++) {
    constants += is_constant(trace, node.operands[k]);
    known[k] = trace->nodes[node.operands[k]].constant;
  }
  if (constants == arity && (arity == 1 || arity == 2))
    return (Node){OP_CONSTANT, .constant = operation_value(node.operation, known[0], known[1])};
  NodeId a = node.operands[0], b = node.operands[1];
  bool commutes =
      node.operation == OP_ADD || node.operation == OP_MULTIPLY || node.operation == OP_EQUAL;
  if (commutes && (constants ? is_constant(trace, a) : a < b))
    return (Node){node.operation, {b, a}};
  return node;
}

bool trace_add(Trace *trace, Node node, NodeId *id) {
  node = canonical(trace, node);
  const NodeId *same = same_as(trace, &node);
  if (same) {
    *id = *same;
    return true;
  }
  if (trace->count == trace->capacity && !reserve(trace, 2 * trace->capacity))
    return false;
  NodeId *place = place_of(trace, &node);
  if (!*place) {
    trace->nodes[trace->count] = node;
    *place = (NodeId)++trace->count;
  }
  *id = *place - 1;
  return true;
}
