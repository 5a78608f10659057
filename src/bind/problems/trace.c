/* A trace as a Lua object. lua/starling/trace fills it. */
#include "trace/trace.h"
#include "bind/problems/evaluator.h"

static const char CLASS[] = "starling.trace";

static Trace *check_trace(lua_State *L) {
  Trace *trace = check_object(L, 1, CLASS);
  luaL_argcheck(L, trace->nodes, 1, "the trace has been collected");
  return trace;
}

static int collect(lua_State *L) {
  trace_release(check_object(L, 1, CLASS));
  return 0;
}

static NodeId add(lua_State *L, Trace *trace, Node node) {
  NodeId id = 0;
  if (!trace_add(trace, node, &id))
    luaL_error(L, "not enough memory");
  return id;
}

/* An operand is an integer, which names a node, or a float, which is a constant. */
static NodeId check_operand(lua_State *L, Trace *trace, int index) {
  if (lua_isinteger(L, index))
    return (NodeId)check_size(L, index, 0, trace->count - 1);
  return add(L, trace, (Node){.operation = OP_CONSTANT, .constant = luaL_checknumber(L, index)});
}

static int l_node(lua_State *L) {
  Trace *trace = check_trace(L);
  Node node = {.operation = (Operation)check_size(L, 2, OP_CONSTANT + 1, OPERATION_COUNT - 1)};
  for (size_t k = 0; k < operation_arity(node.operation); k++)
    node.operands[k] = check_operand(L, trace, (int)k + 3);
  lua_pushinteger(L, add(L, trace, node));
  return 1;
}

static int l_compile(lua_State *L) {
  enum { EXACT = 2, OUTPUTS, TERM_COUNTS };
  Trace *trace = check_trace(L);
  TermCounts counts = read_term_counts(L, TERM_COUNTS);
  size_t output_count = (size_t)luaL_len(L, OUTPUTS);
  size_t objectives = output_count - terms_width(counts) - 1;
  luaL_argcheck(L, objectives >= 1 && objectives <= MOST_OBJECTIVES, OUTPUTS,
                "too few or too many");

  NodeId *outputs = lua_newuserdatauv(L, output_count * sizeof *outputs, 0);
  for (size_t k = 0; k < output_count; k++) {
    lua_geti(L, OUTPUTS, (lua_Integer)k + 1);
    outputs[k] = check_operand(L, trace, lua_gettop(L));
    lua_pop(L, 1);
  }

  Evaluator *evaluator = evaluator_push(L, trace->dim);
  evaluator->signature.objectives = objectives;
  evaluator->tape = tape_create(&evaluator->arena, trace, outputs, objectives, counts,
                                lua_toboolean(L, EXACT), bind_target(L));
  account_arena(L, &evaluator->arena);
  lua_pushinteger(L, (lua_Integer)evaluator->tape->length);
  return 2;
}

static int l_trace(lua_State *L) {
  size_t dim = check_size(L, 1, 1, MOST_VARIABLES);
  Trace *trace = push_object(L, CLASS, sizeof *trace);
  if (!trace_init(trace, dim))
    return luaL_error(L, "not enough memory");
  return 1;
}

void bind_trace(lua_State *L) {
  static const luaL_Reg methods[] = {{"node", l_node}, {"compile", l_compile}, {NULL, NULL}};
  define_class(L, CLASS, methods, collect);
  lua_pushcfunction(L, l_trace);
  lua_setfield(L, -2, "trace");

  lua_newtable(L);
  for (int operation = OP_CONSTANT + 1; operation < OPERATION_COUNT; operation++)
    set_integer(L, operation_name((Operation)operation), operation);
  lua_setfield(L, -2, "operations");
}
