#include "bind/relay/relay.h"

#include "bind/errors.h"

enum { BATCH_SIZE, FRONT_SIZE, OPTIONS };

static const Option options[OPTIONS] = {
    [BATCH_SIZE] = {"batch", OPTION_COUNT, 1, 1000000},
    [FRONT_SIZE] = {"archive", OPTION_COUNT, 1, 100000},
};

static size_t largest_batch(const SolverContext *context) {
  return (size_t)context->settings[BATCH_SIZE].number;
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  size_t room = largest_batch(context);
  Relay *relay = arena_alloc(arena, 1, sizeof *relay);
  if (!relay)
    return NULL;

  relay->context = context;
  relay->best = SCORE_FAILED;
  relay->random = lua_random_seeded(random_bits(context->random));
  relay->asked = points_state(arena, room, dim);
  relay->best_x = points_state(arena, 1, dim);
  if (context->objectives > 1)
    archive_init(&relay->front, arena, (size_t)context->settings[FRONT_SIZE].number, room, dim,
                 context->objectives);

  arena_keep(arena, &relay->best, sizeof relay->best);
  arena_keep(arena, &relay->random, sizeof relay->random);
  arena_keep_indices(arena, &relay->asked_count, 1, room + 1);
  arena_keep_indices(arena, &relay->open, 1, 2);
  return relay;
}

/* Calls director:name(...) on the arguments at the top of the stack. */
static void call_director(Relay *relay, const char *name, int arguments) {
  lua_State *L = relay->object->L;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  driver_push_director(relay->object);
  lua_getfield(L, -1, name);
  lua_insert(L, -2);
  lua_rotate(L, -2 - arguments, 2);

  lua_random_swap(relay->in_use, &relay->random);
  int status = protected_call(L, arguments + 1, 0);
  lua_random_swap(relay->in_use, &relay->random);
  relay->object->L = L; /* The director may have used the driver from a coroutine. */
  if (status != LUA_OK)
    lua_error(L);
}

static Outer as_outer(const Relay *relay) { return (Outer){relay->object->L, relay->context}; }

static bool has_source(const Relay *relay) { return relay->open && relay->source; }

static Points open_batch(const Relay *relay) {
  Points points =
      relay->lent.data ? relay->lent : points_slice(relay->asked, 0, relay->asked_count);
  points.confined = true;
  return points;
}

static Points ask(void *solver) {
  Relay *relay = solver;
  const Domain *domain = &relay->context->domain;
  if (!has_source(relay))
    call_director(relay, "attach_next", 0);

  Points points = {0};
  if (has_source(relay))
    points = relay->source->ask(relay->source, as_outer(relay), relay->asked.count);

  relay->asked_count = points.count;
  relay->lent = (Points){0};
  if (points.count && relay->source->lends)
    relay->lent = points;
  else if (points.count)
    relay->object->driver.space.kernels->confine(points, relay->asked, domain->floor,
                                                 domain->ceiling);
  return open_batch(relay);
}

static void update_front(Relay *relay, Points points, Outcomes outcomes) {
  for (size_t i = 0; i < points.count; i++)
    archive_offer(&relay->front, points_row(points, i), outcomes, i, 0);
  if (relay->front.count > relay->front.capacity)
    archive_trim(&relay->front, thinning_for(relay->context->objectives));
}

/* The leaders are the best point or the front of all that was evaluated, whoever asked for it. */
static void update_leaders(Relay *relay, Points points) {
  const SolverContext *context = relay->context;
  size_t best = score_best(context->told.scores, points.count, 0);
  if (points.count && score_better(context->told.scores[best], relay->best, 0)) {
    relay->best = context->told.scores[best];
    points_set(relay->best_x, 0, points_row(points, best));
  }
  if (context->objectives > 1)
    update_front(relay, points, context->told);
}

static Points one_point(const Relay *relay, const double *x) {
  return (Points){.data = (double *)x, .count = 1, .dim = relay->asked.dim};
}

static void pass_terms(void *solver, size_t row, Terms terms) {
  Source *source = ((Relay *)solver)->source;
  if (source && source->pass_terms)
    source->pass_terms(source, row, terms);
}

static SolverPhase tell(void *solver, const Score *scores) {
  (void)scores;
  Relay *relay = solver;
  update_leaders(relay, open_batch(relay));
  if (!has_source(relay))
    return SOLVER_STARTING;

  SolverPhase phase = relay->ending;
  relay->open = !relay->source->tell(relay->source, as_outer(relay), relay->asked_count, &phase);
  return relay->open ? SOLVER_ITERATING : phase;
}

static void propose(void *solver, double *x, Memo *memo) {
  Relay *relay = solver;
  if (!has_source(relay))
    call_director(relay, "attach_next", 0);

  if (has_source(relay) && relay->source->propose)
    relay->source->propose(relay->source, as_outer(relay), x, memo);
  else
    luaL_error(relay->object->L, "a part of the solver cannot be asynchronous");
}

/* Answers may come after their source has had its turn, and before the next is attached. */
static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  (void)score;
  Relay *relay = solver;
  Source *source = relay->source;
  update_leaders(relay, one_point(relay, x));

  SolverPhase phase = SOLVER_ITERATING;
  if (!source || !source->receive || !source->receive(source, as_outer(relay), x, memo, &phase))
    return SOLVER_ITERATING;
  relay->open = false;
  return phase;
}

/* A director that has finished attaches nothing. A move that does nothing then ends the call. */
static bool will_move(void *solver, bool points_wanted) {
  Relay *relay = solver;
  if (!has_source(relay))
    call_director(relay, "attach_next", 0);
  if (!has_source(relay))
    return true;

  Source *source = relay->source;
  return source->will_move && source->will_move(source, as_outer(relay), points_wanted);
}

static MoveReport move(void *solver, const Allowance *allowance) {
  Relay *relay = solver;
  MoveReport report = {.phase = SOLVER_STARTING};
  if (!has_source(relay))
    return report;

  relay->open = !relay->source->move(relay->source, as_outer(relay), allowance, &report);
  if (report.x && !score_better(relay->best, (Score){report.value}, 0)) {
    relay->best = (Score){report.value};
    points_set(relay->best_x, 0, report.x);
  }
  if (relay->context->objectives > 1) {
    Front found = relay->source->front(relay->source);
    update_front(relay, found.x, found.outcomes);
  }
  return report;
}

static bool has_ties_to_break(const void *solver) {
  const Source *source = ((const Relay *)solver)->source;
  return source && source->has_ties_to_break && source->has_ties_to_break(source);
}

void relay_set_outcome(lua_State *L, Outcomes outcomes, size_t index) {
  Score score = outcomes.scores[index];
  if (outcomes.objectives > 1)
    set_numbers(L, "f", outcomes_vector(outcomes, index), outcomes.objectives);
  else
    set_number(L, "f", score.f);
  set_number(L, "violation", score_failed(score) ? NAN : score.violation);
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Relay *relay = solver;
  lua_State *L = relay->object->L;
  update_leaders(relay, one_point(relay, x));

  luaL_checkstack(L, LUA_MINSTACK, NULL);
  lua_newtable(L);
  set_numbers(L, "x", x, relay->asked.dim);
  relay_set_outcome(L, relay->context->told, 0);
  set_terms(L, relay->context->terms);
  call_director(relay, "adopt", 1);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Relay *relay = solver;
  const Source *source = relay->shown ? relay->shown : relay->source;
  return source && source->member(source, index, member);
}

static bool recommend(const void *solver, double *x) {
  const Source *source = ((const Relay *)solver)->source;
  return source && source->recommend && source->recommend(source, x);
}

static Front front(const void *solver) {
  const Archive *archive = &((const Relay *)solver)->front;
  return (Front){points_slice(archive->x, 0, archive->count), archive->outcomes, archive->capacity};
}

const SolverClass relay_solver = {
    .name = "relay",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    .pass_terms = pass_terms,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .move = move,
    .will_move = will_move,
    .has_ties_to_break = has_ties_to_break,
    .adopt = adopt,
    .member = member,
    .recommend = recommend,
    .front = front,
};
