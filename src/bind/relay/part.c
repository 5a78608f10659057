#include "bind/relay/part.h"

#include "bind/run/driver.h"

static const char CLASS[] = "starling.part";

typedef struct {
  Arena arena;
  Source source;
  DriverObject *object;
  Answers answers;
  double *weights; /* a part with one objective minimises this sum of its hybrid's */
} Part;

static Part *part_of(const Source *source) {
  return (Part *)((const char *)source - offsetof(Part, source));
}

static Driver *driver_for(const Part *part, Outer outer) {
  part->object->L = outer.L;
  part->object->driver.context.tolerance = outer.context->tolerance;
  return &part->object->driver;
}

/* The hybrid's outcomes, as the part's own driver takes them. */
static Answers answers_for(const Part *part, Outcomes told, size_t count) {
  Answers answers = answers_slice(part->answers, 0, count);
  for (size_t i = 0; i < count; i++)
    answers.violations[i] = score_failed(told.scores[i]) ? NAN : told.scores[i].violation;
  if (answers.objectives == told.objectives) {
    answers.values = told.vectors;
    return answers;
  }

  for (size_t i = 0; i < count; i++) {
    answers.values[i] = 0;
    for (size_t k = 0; k < told.objectives; k++)
      answers.values[i] += part->weights[k] * outcomes_vector(told, i)[k];
  }
  return answers;
}

static bool turn_is_over(const Driver *driver, int64_t iterations_before, SolverPhase *phase) {
  *phase = driver->tally.iterations > iterations_before ? SOLVER_ITERATED : SOLVER_STARTING;
  return driver_between_iterations(driver);
}

static Points ask(Source *source, Outer outer, size_t most) {
  Points points = driver_ask(driver_for(part_of(source), outer));
  return points_slice(points, 0, points.count < most ? points.count : most);
}

static void pass_terms(Source *source, size_t row, Terms terms) {
  Driver *driver = &part_of(source)->object->driver;
  if (terms.rows && (terms.counts.residuals || !driver->terms.has_residuals))
    driver_expect_terms(driver, terms.counts);

  size_t told = driver->batch.origin == BATCH_NONE ? 0 : driver->batch.told;
  driver_pass_terms(driver, told + row, terms);
}

static bool tell(Source *source, Outer outer, size_t count, SolverPhase *phase) {
  const Part *part = part_of(source);
  Driver *driver = driver_for(part, outer);
  if (driver->batch.origin == BATCH_NONE || count > driver_awaited(driver).count)
    return true; /* Only a damaged checkpoint gets here. */

  int64_t iterations = driver->tally.iterations;
  Answers answers = answers_for(part, outer.context->told, count);
  driver_tell(driver, &answers);
  return turn_is_over(driver, iterations, phase);
}

/* A part searches its hybrid's own box, so its points are complete as they are. Each part has
 * another seed, which serves as its name. */
static void propose(Source *source, Outer outer, double *x, Memo *memo) {
  Driver *driver = driver_for(part_of(source), outer);
  Proposal proposal = {.x = x, .free_x = x, .memo = *memo};
  driver_propose(driver, &proposal, (Awaited){0});
  *memo = proposal.memo;
  memo->part = driver->seed;
}

static bool receive(Source *source, Outer outer, const double *x, const Memo *memo,
                    SolverPhase *phase) {
  const Part *part = part_of(source);
  Driver *driver = driver_for(part, outer);
  if (memo->part != driver->seed)
    return false; /* The point is an earlier part's. The relay has noted it among the leaders. */

  int64_t iterations = driver->tally.iterations;
  Answers answers = answers_for(part, outer.context->told, 1);
  Proposal proposal = {
      .x = (double *)x, .free_x = (double *)x, .memo = *memo, .origin = BATCH_FROM_SOLVER};
  driver_receive(driver, &proposal, answers);
  return turn_is_over(driver, iterations, phase);
}

static bool member(const Source *source, size_t index, Member *member) {
  const Driver *driver = &part_of(source)->object->driver;
  return driver->solver && driver->solver_class->member(driver->solver, index, member);
}

static bool recommend(const Source *source, double *x) {
  const Driver *driver = &part_of(source)->object->driver;
  const SolverClass *solver_class = driver->solver_class;
  return driver->solver && solver_class->recommend && solver_class->recommend(driver->solver, x);
}

Source *source_of_part(lua_State *L, int index) {
  Part *part = test_object(L, index, CLASS);
  return part && part->object ? &part->source : NULL;
}

static int l_create(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  size_t weight_count = lua_istable(L, 2) ? lua_rawlen(L, 2) : 0;
  luaL_argcheck(L, driver->solver_class->kind == SOLVER_OF_POINTS, 1, "asks for no points");
  luaL_argcheck(L, weight_count <= MOST_OBJECTIVES, 2, "too many weights");

  Part *part = push_object(L, CLASS, sizeof *part);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  part->answers = answers_alloc(&part->arena, driver->batch.room.count, driver->context.objectives);
  part->weights = arena_alloc(&part->arena, MOST_OBJECTIVES, sizeof(double));
  account_arena(L, &part->arena);
  if (weight_count)
    read_numbers(L, 2, part->weights, weight_count);

  part->object = driver_test(L, 1);
  part->object->driver.terms.come_ahead = true;
  part->source = (Source){
      .ask = ask, .tell = tell, .member = member, .pass_terms = pass_terms, .recommend = recommend};
  if (driver->solver_class->propose) {
    part->source.propose = propose;
    part->source.receive = receive;
  }
  return 1;
}

void bind_part(lua_State *L) {
  define_class(L, CLASS, NULL, collect_arena);
  lua_pushcfunction(L, l_create);
  lua_setfield(L, -2, "part");
}
