/* From a trace to instructions: drops what no output needs, and gives slots back once read. */
#include "trace/tape.h"

#include <math.h>

enum { LARGEST_WHOLE_POWER = 16, MOST_INSTRUCTIONS_PER_NODE = 5 };

static const uint32_t NONE = UINT32_MAX;

typedef struct {
  const Trace *trace;
  Tape *tape;
  bool exact;
  uint32_t *readers; /* per node: how many operands and outputs have yet to read it */
  uint32_t *slot_of; /* per node, or NONE */
  uint32_t *free_slots;
  size_t free_count;
  NodeId held; /* by the accumulator, or NONE */
} Writer;

static void emit(Writer *writer, Instruction instruction) {
  Instruction *next = writer->tape->instructions + writer->tape->length;
  if (instruction.code == OP_INPUT && writer->tape->length && next[-1].code == CODE_STORE) {
    next[-1] = (Instruction){CODE_SWITCH, next[-1].slot, .other_slot = instruction.slot};
    return;
  }
  *next = instruction;
  writer->tape->length++;
}

static const double *constant_of(const Writer *writer, NodeId id) {
  const Node *node = &writer->trace->nodes[id];
  return node->operation == OP_CONSTANT ? &node->constant : NULL;
}

/* Only a constant or the node in the accumulator can be without a slot. */
static uint32_t slot_for(Writer *writer, NodeId id) {
  if (writer->slot_of[id] != NONE)
    return writer->slot_of[id];
  uint32_t slot = writer->free_count ? writer->free_slots[--writer->free_count]
                                     : (uint32_t)writer->tape->slot_count++;
  const double *constant = constant_of(writer, id);
  emit(writer,
       constant ? (Instruction){CODE_FILL, slot, {*constant}} : (Instruction){CODE_STORE, slot});
  return writer->slot_of[id] = slot;
}

/* The instruction for `accumulator operation constant`; CODE_END if there is none. */
static Instruction with_constant(Operation operation, double constant) {
  int exponent;
  double size = fabs(constant);
  bool divides = operation == OP_DIVIDE && size > 0x1p-500 && size < 0x1p500;
  if (operation == OP_ADD || operation == OP_SUBTRACT)
    return (Instruction){CODE_ADD_CONSTANT, 0, {operation == OP_ADD ? constant : -constant}};
  if (operation == OP_MULTIPLY || (divides && frexp(size, &exponent) == 0.5))
    return (Instruction){CODE_MULTIPLY_CONSTANT, 0, {divides ? 1 / constant : constant}};
  if (divides && size >= 1)
    return (Instruction){CODE_DIVIDE_CONSTANT, 0, {constant}};
  if (operation == OP_POWER && (constant == 2 || constant == 0.5))
    return (Instruction){constant == 2 ? CODE_SQUARE : CODE_HALF_POWER};
  if (operation == OP_POWER && size >= 1 && size <= LARGEST_WHOLE_POWER && size == floor(size))
    return (Instruction){CODE_WHOLE_POWER, 0, {constant}};
  return (Instruction){CODE_END};
}

/* Sets `first` to the operand that the instruction wants in the accumulator. */
static Instruction choose_binary(Writer *writer, Operation operation, NodeId a, NodeId b,
                                 NodeId *first) {
  const double *left = constant_of(writer, a), *right = constant_of(writer, b);
  Instruction direct =
      right && !writer->exact ? with_constant(operation, *right) : (Instruction){CODE_END};
  if (direct.code != CODE_END)
    return direct;
  if (a == b && operation == OP_MULTIPLY)
    return (Instruction){CODE_SQUARE};
  bool subtracts = operation == OP_SUBTRACT;
  bool turns = subtracts || operation == OP_ADD || operation == OP_MULTIPLY;
  if (!(turns && (left || writer->held == b)))
    return (Instruction){operation, slot_for(writer, b)};
  *first = b;
  if (left)
    return (Instruction){CODE_SUBTRACT_FROM_CONSTANT, 0, {*left}};
  return (Instruction){subtracts ? CODE_SUBTRACT_FROM : operation, slot_for(writer, a)};
}

/* IEEE 754 does not fix the last bits of these. */
static bool rounds_freely(Operation operation) {
  return (operation >= OP_SIN && operation <= OP_LOG10) || operation == OP_POWER ||
         operation == OP_ATAN2;
}

static void write_node(Writer *writer, NodeId id) {
  const Node *node = &writer->trace->nodes[id];
  size_t arity = operation_arity(node->operation);
  NodeId first = node->operands[0];
  Instruction instruction = {node->operation};
  if (arity == 2)
    instruction = choose_binary(writer, node->operation, first, node->operands[1], &first);
  if (writer->exact && rounds_freely(node->operation))
    instruction = (Instruction){CODE_EXACT, instruction.slot, .operation = node->operation};
  if (arity == 3) {
    instruction.slot = slot_for(writer, node->operands[1]);
    instruction.other_slot = slot_for(writer, node->operands[2]);
  }
  for (size_t k = 0; k < arity; k++)
    writer->readers[node->operands[k]]--;
  if (writer->held != NONE && writer->readers[writer->held])
    slot_for(writer, writer->held);
  const double *constant = constant_of(writer, first);
  if (writer->held != first)
    emit(writer, constant ? (Instruction){OP_CONSTANT, 0, {*constant}}
                          : (Instruction){OP_INPUT, writer->slot_of[first]});
  emit(writer, instruction);
  writer->held = id;
  for (size_t k = 0; k < arity; k++) {
    uint32_t *slot = &writer->slot_of[node->operands[k]];
    if (*slot != NONE && !writer->readers[node->operands[k]]) {
      writer->free_slots[writer->free_count++] = *slot;
      *slot = NONE;
    }
  }
}

static size_t output_count(const Tape *tape) {
  return tape->objectives + 1 + terms_width(tape->term_counts);
}

static void count_readers(Writer *writer, const NodeId *outputs) {
  const Trace *trace = writer->trace;
  for (size_t k = 0; k < output_count(writer->tape); k++)
    writer->readers[outputs[k]]++;
  for (size_t id = trace->count; id-- > 0;) {
    const Node *node = &trace->nodes[id];
    for (size_t k = 0; writer->readers[id] && k < operation_arity(node->operation); k++)
      writer->readers[node->operands[k]]++;
    writer->slot_of[id] = id < trace->dim ? (uint32_t)id : NONE;
  }
}

static void write_all(Writer *writer, const NodeId *outputs) {
  const Trace *trace = writer->trace;
  Tape *tape = writer->tape;
  count_readers(writer, outputs);
  for (NodeId id = (NodeId)trace->dim; id < trace->count; id++)
    if (writer->readers[id] && !constant_of(writer, id))
      write_node(writer, id);
  for (size_t k = 0; k < output_count(tape); k++)
    tape->outputs[k] = slot_for(writer, outputs[k]);
  emit(writer, (Instruction){CODE_END});
}

Tape *tape_create(Arena *arena, const Trace *trace, const NodeId *outputs, size_t objectives,
                  TermCounts term_counts, bool exact, SimdTarget target) {
  Arena scratch = {0};
  Tape draft = {SIMD_PICK(tape_kernels, target), .objectives = objectives,
                .term_counts = term_counts, .slot_count = simd_padded(trace->dim)};
  draft.outputs = arena_alloc(arena, output_count(&draft), sizeof *draft.outputs);
  draft.instructions = arena_alloc(&scratch, trace->count - trace->dim + 1,
                                   MOST_INSTRUCTIONS_PER_NODE * sizeof(Instruction));
  Writer writer = {trace, &draft, exact, .held = NONE};
  writer.readers = arena_alloc(&scratch, trace->count, sizeof(uint32_t));
  writer.slot_of = arena_alloc(&scratch, trace->count, sizeof(uint32_t));
  writer.free_slots = arena_alloc(&scratch, trace->count, sizeof(uint32_t));
  arena->exhausted |= scratch.exhausted;
  if (!arena->exhausted)
    write_all(&writer, outputs);
  draft.slot_count |= 1; /* rows that are whole pages apart would fight over the cache */
  draft.slots = arena_alloc(arena, draft.slot_count, sizeof(double[TAPE_MOST_VECTORS][SIMD_WIDTH]));
  Instruction *instructions = arena_alloc(arena, draft.length + 1, sizeof *instructions);
  Tape *tape = arena_alloc(arena, 1, sizeof *tape);
  if (!arena->exhausted) {
    *tape = draft;
    tape->instructions =
        memcpy(instructions, draft.instructions, draft.length * sizeof *instructions);
  }
  arena_release(&scratch);
  return arena->exhausted ? NULL : tape;
}
