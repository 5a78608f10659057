#include "bind/relay/part.h"

#include "bind/run/driver.h"

static const char CLASS[] = "starling.part";

typedef struct {
  Arena arena;
  Source source;
  DriverObject *object;
  Answers answers;
  double *weights; /* a part with one objective minimises this sum of its hybrid's */
  double from, to; /* its stretch, in shares of the hybrid's budget */
  double portion;  /* of that stretch, which other parts may share */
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
  Driver *driver = driver_for(part_of(source), outer);
  if (!driver->solver_class->ask)
    luaL_error(outer.L, "%s asks for no points", driver->solver_class->name);

  Points points = driver_ask(driver);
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

static bool will_move(Source *source, Outer outer, bool points_wanted) {
  return driver_will_move(driver_for(part_of(source), outer), points_wanted);
}

/* One move may be long, so it is held to the part's portion of what is left of its stretch. */
static Allowance allowance_for(const Part *part, const Allowance *whole) {
  double span = part->to - part->from;
  double of_whole = part->portion * span;
  double of_rest = part->portion;
  if (part->to < 1 && whole->share < 1)
    of_rest *= fmax(part->to - whole->share, 0) / (1 - whole->share);

  Allowance own = *whole;
  own.share = fmin(fmax((whole->share - part->from) / span, 0), 1);
  own.expected_evals *= of_whole;
  own.whole_seconds *= of_whole;
  if (whole->evals < INT64_MAX && of_rest < 1)
    own.evals = (int64_t)fmax(1, round(of_rest * (double)whole->evals));

  if (own.whole_seconds > 0) { /* Parts differ in speed, so only its own can tell. */
    double now = clock_seconds();
    Limits limits = {.time = own.whole_seconds};
    own.expected_evals = limits_expected_evals(&limits, &part->object->driver.tally);
    own.deadline = now + of_rest * (whole->deadline - now);
  }
  return own;
}

/* A part that has used up its allowance loses its turn, even inside an iteration. */
static bool move(Source *source, Outer outer, const Allowance *allowance, MoveReport *report) {
  const Part *part = part_of(source);
  Driver *driver = driver_for(part, outer);
  Allowance own = allowance_for(part, allowance);

  double began = clock_seconds();
  *report = driver_move(driver, &own);
  double ended = clock_seconds();
  driver->tally.seconds += ended - began;

  return report->phase != SOLVER_ITERATING || report->evals >= own.evals || ended >= own.deadline;
}

static Front front(const Source *source) {
  const Driver *driver = &part_of(source)->object->driver;
  return driver->solver_class->front(driver->solver);
}

static bool has_ties_to_break(const Source *source) {
  const Driver *driver = &part_of(source)->object->driver;
  const SolverClass *solver_class = driver->solver_class;
  return driver->solver && solver_class->has_ties_to_break &&
         solver_class->has_ties_to_break(driver->solver);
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
  part->to = 1;
  part->portion = 1;
  part->source = (Source){.ask = ask,
                          .tell = tell,
                          .member = member,
                          .pass_terms = pass_terms,
                          .recommend = recommend,
                          .will_move = will_move,
                          .move = move,
                          .front = front,
                          .has_ties_to_break = has_ties_to_break};
  if (driver->solver_class->propose) {
    part->source.propose = propose;
    part->source.receive = receive;
  }
  return 1;
}

static int l_stretch(lua_State *L) {
  Part *part = check_object(L, 1, CLASS);
  double from = luaL_checknumber(L, 2);
  double to = luaL_checknumber(L, 3);
  double portion = luaL_checknumber(L, 4);
  luaL_argcheck(L, from >= 0 && to > from, 3, "not a stretch");
  luaL_argcheck(L, portion >= 0 && portion <= 1, 4, "not a portion");

  part->from = from;
  part->to = to;
  part->portion = portion;
  return 0;
}

void bind_part(lua_State *L) {
  static const luaL_Reg methods[] = {{"stretch", l_stretch}, {NULL, NULL}};
  define_class(L, CLASS, methods, collect_arena);
  lua_pushcfunction(L, l_create);
  lua_setfield(L, -2, "part");
}
