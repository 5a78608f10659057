#include "solvers/shared/equalities.h"

#include "solvers/shared/homing.h"

enum { RULE_REPAIR, RULE_TOLERATE };

/* In the first number of a memo's row: whose point it is. */
enum { FROM_SOLVER, FROM_TRACK };

const char *const equality_rules[] = {"repair", "tolerate", NULL};

/* The memo of the proposal that a track began with. */
typedef struct {
  size_t index;
  double numbers[2];
  double serial; /* tells its points from those of an earlier use of the track */
} Origin;

typedef struct {
  SolverContext *context;
  void *solver;
  const Repairable *methods;
  size_t size;
  bool wanted, active;
  Homing homing; /* in a batch, track i is for the solver's point i */

  Outcomes outcomes; /* of the solver's points, as far as they are repaired */
  Points round;      /* the tracks' points that are out */
  size_t out;        /* how many; 0 unless a batch is under repair */
  size_t *owners, *purposes;
  Front shown; /* room for the solver's front and its batch */

  Origin *origins;
  size_t next_track;
} Wrapper;

void *equalities_wrap(SolverContext *context, void *solver, const Repairable *methods, size_t size,
                      Setting rule) {
  Wrapper *wrapper = solver ? arena_alloc(context->arena, 1, sizeof *wrapper) : NULL;
  if (wrapper)
    *wrapper = (Wrapper){context, solver, methods, size, .wanted = rule.choice == RULE_REPAIR};
  return wrapper;
}

bool equalities_reserve_terms(void *self) {
  Wrapper *wrapper = self;
  const SolverContext *context = wrapper->context;
  Arena *arena = context->arena;
  size_t size = wrapper->size;
  size_t dim = context->domain.dim;
  if (!wrapper->wanted || !homing_init(&wrapper->homing, context, size))
    return false;

  wrapper->outcomes = outcomes_state(arena, size, context->objectives);
  wrapper->round = points_state(arena, size, dim);
  wrapper->owners = arena_indices(arena, size, size);
  wrapper->purposes = arena_indices(arena, size, dim + 1);
  wrapper->origins = arena_state(arena, size, sizeof(Origin));
  arena_keep_indices(arena, &wrapper->out, 1, size + 1);
  arena_keep_indices(arena, &wrapper->next_track, 1, size);
  if (wrapper->methods->front) {
    wrapper->shown.x = points_alloc(arena, 2 * size, dim);
    wrapper->shown.outcomes = outcomes_state(arena, 2 * size, context->objectives);
  }

  wrapper->active = !arena->exhausted;
  return wrapper->active;
}

/* The terms come after the solver's first points, and only if there is memory for them. */
static bool is_active(const Wrapper *wrapper) {
  return wrapper->active && wrapper->context->terms.rows;
}

/* Once repairs work, the driver's relaxed tolerance would only favour the points where they fail.
 */
static void *strict_solver(const Wrapper *wrapper) {
  if (wrapper->homing.has_arrived)
    wrapper->context->tolerance = 0;
  return wrapper->solver;
}

static const double *told_values(const Wrapper *wrapper, size_t row) {
  Terms terms = wrapper->context->terms;
  return terms_row(terms, row) + terms.counts.constraints;
}

/* A repair changes the objectives little, so it is wasted on a point that is already beaten: by
 * some member if there are several objectives, and else by all. A screened point has no value. */
static bool is_hopeless(const Wrapper *wrapper, size_t row) {
  Outcomes told = wrapper->context->told;
  if (told.scores[row].f == INFINITY)
    return false;

  size_t beaten_by = 0;
  size_t count = 0;
  for (Member member; wrapper->methods->member(wrapper->solver, count, &member); count++) {
    if (!member.evaluated || member.score.violation > 0)
      return false;
    const double *vector = told.objectives > 1 ? member.vector : &member.score.f;
    beaten_by +=
        pareto_compare(vector, outcomes_vector(told, row), told.objectives) == PARETO_DOMINATES;
  }
  return beaten_by >= (told.objectives > 1 ? 1 : count);
}

static bool needs_track(Wrapper *wrapper, size_t row) {
  return homing_misses(&wrapper->homing, told_values(wrapper, row)) && !is_hopeless(wrapper, row);
}

Points equalities_ask(void *self) {
  Wrapper *wrapper = self;
  if (!is_active(wrapper))
    return wrapper->methods->ask(wrapper->solver);
  if (wrapper->out > 0)
    return points_slice(wrapper->round, 0, wrapper->out);

  Points points = wrapper->methods->ask(strict_solver(wrapper));
  for (size_t i = 0; i < points.count; i++)
    homing_aim(&wrapper->homing, points_row(points, i));
  return points;
}

static void take_batch(Wrapper *wrapper, Points batch) {
  for (size_t i = 0; i < batch.count; i++) {
    Track *track = &wrapper->homing.tracks[i];
    outcomes_copy(wrapper->outcomes, i, wrapper->context->told, i);
    track->stage = TRACK_IDLE;
    if (needs_track(wrapper, i))
      homing_begin(track, points_row(batch, i), told_values(wrapper, i));
  }
}

/* Each of the solver's points gives way to any step from it that scores better. */
static void take_round(Wrapper *wrapper, Points batch) {
  Homing *homing = &wrapper->homing;
  Outcomes told = wrapper->context->told;
  for (size_t row = 0; row < wrapper->out; row++) {
    size_t owner = wrapper->owners[row];
    size_t purpose = wrapper->purposes[row];
    const double *x = points_row(wrapper->round, row);
    homing_take(homing, &homing->tracks[owner], purpose, x, told_values(wrapper, row));

    bool is_step = purpose == homing_step(homing) && owner < batch.count;
    if (is_step && score_better(told.scores[row], wrapper->outcomes.scores[owner], 0)) {
      points_set(batch, owner, x);
      outcomes_copy(wrapper->outcomes, owner, told, row);
    }
  }
}

static void plan_round(Wrapper *wrapper, size_t tracks) {
  Homing *homing = &wrapper->homing;
  size_t out = 0;
  for (size_t i = 0; i < tracks && out < wrapper->size;) {
    if (homing_offer(homing, &homing->tracks[i], points_row(wrapper->round, out),
                     &wrapper->purposes[out]))
      wrapper->owners[out++] = i;
    else
      i++;
  }
  wrapper->out = out;
}

static SolverPhase close_batch(Wrapper *wrapper) {
  SolverContext *context = wrapper->context;
  Outcomes told = context->told;
  context->told = wrapper->outcomes;
  SolverPhase phase = wrapper->methods->tell(strict_solver(wrapper), wrapper->outcomes.scores);
  context->told = told;
  wrapper->out = 0;
  return phase;
}

SolverPhase equalities_tell(void *self, const Score *scores) {
  Wrapper *wrapper = self;
  if (!is_active(wrapper))
    return wrapper->methods->tell(wrapper->solver, scores);

  Points batch = wrapper->methods->asked(wrapper->solver);
  if (wrapper->out > 0)
    take_round(wrapper, batch);
  else
    take_batch(wrapper, batch);

  plan_round(wrapper, batch.count);
  return wrapper->out > 0 ? SOLVER_ITERATING : close_batch(wrapper);
}

/* A solver adopts nothing while its batch is open, so the repairs end where they are. */
void equalities_adopt(void *self, const double *x, Score score) {
  Wrapper *wrapper = self;
  if (is_active(wrapper) && wrapper->out > 0)
    close_batch(wrapper);
  wrapper->methods->adopt(strict_solver(wrapper), x, score);
}

/* Such a memo has the track's index, its serial number and the point's purpose. */
static bool propose_from_tracks(Wrapper *wrapper, double *x, Memo *memo) {
  Homing *homing = &wrapper->homing;
  for (size_t i = 0; i < wrapper->size; i++) {
    size_t purpose;
    if (homing_offer(homing, &homing->tracks[i], x, &purpose)) {
      memo->index = i;
      memo->numbers[0] = wrapper->origins[i].serial;
      memo->numbers[1] = (double)purpose;
      return true;
    }
  }
  return false;
}

void equalities_propose(void *self, double *x, Memo *memo) {
  Wrapper *wrapper = self;
  bool from_track = is_active(wrapper) && propose_from_tracks(wrapper, x, memo);
  memo->row[0] = from_track ? FROM_TRACK : FROM_SOLVER;
  if (from_track)
    return;

  wrapper->methods->propose(strict_solver(wrapper), x, memo);
  if (is_active(wrapper))
    homing_aim(&wrapper->homing, x);
}

/* An answer may never come. So when no track is idle, each is taken over in its turn. */
static void begin_track(Wrapper *wrapper, const double *x, const Memo *memo) {
  Track *tracks = wrapper->homing.tracks;
  size_t index = 0;
  while (index < wrapper->size && tracks[index].stage != TRACK_IDLE)
    index++;
  if (index == wrapper->size) {
    index = wrapper->next_track;
    wrapper->next_track = index + 1 < wrapper->size ? index + 1 : 0;
  }

  Origin *origin = &wrapper->origins[index];
  *origin = (Origin){memo->index, {memo->numbers[0], memo->numbers[1]}, origin->serial + 1};
  homing_begin(&tracks[index], x, told_values(wrapper, 0));
}

static SolverPhase receive_for_track(Wrapper *wrapper, const double *x, const Memo *memo,
                                     Score score) {
  Homing *homing = &wrapper->homing;
  bool is_sound = memo->index < wrapper->size && memo->numbers[1] >= 0 &&
                  memo->numbers[1] <= (double)homing_step(homing);
  if (!is_sound || memo->numbers[0] != wrapper->origins[memo->index].serial)
    return SOLVER_ITERATING;

  size_t purpose = (size_t)memo->numbers[1];
  homing_take(homing, &homing->tracks[memo->index], purpose, x, told_values(wrapper, 0));
  if (purpose != homing_step(homing))
    return SOLVER_ITERATING;

  const Origin *origin = &wrapper->origins[memo->index];
  Memo own = {origin->index, {origin->numbers[0], origin->numbers[1]}};
  return wrapper->methods->receive(strict_solver(wrapper), x, &own, score);
}

SolverPhase equalities_receive(void *self, const double *x, const Memo *memo, Score score) {
  Wrapper *wrapper = self;
  if (is_active(wrapper) && memo->row[0] == FROM_TRACK)
    return receive_for_track(wrapper, x, memo, score);

  if (is_active(wrapper) && needs_track(wrapper, 0))
    begin_track(wrapper, x, memo);
  return wrapper->methods->receive(strict_solver(wrapper), x, memo, score);
}

bool equalities_member(const void *self, size_t index, Member *member) {
  const Wrapper *wrapper = self;
  return wrapper->methods->member(wrapper->solver, index, member);
}

static void show(Front *shown, Points x, Outcomes outcomes) {
  for (size_t i = 0; i < x.count; i++, shown->x.count++) {
    points_set(shown->x, shown->x.count, points_row(x, i));
    outcomes_copy(shown->outcomes, shown->x.count, outcomes, i);
  }
}

/* The budget may end while the solver has yet to hear of a batch. */
Front equalities_front(const void *self) {
  const Wrapper *wrapper = self;
  Front own = wrapper->methods->front(wrapper->solver);
  if (wrapper->out == 0)
    return own;

  Front shown = {points_slice(wrapper->shown.x, 0, 0), wrapper->shown.outcomes, own.capacity};
  show(&shown, own.x, own.outcomes);
  show(&shown, wrapper->methods->asked(wrapper->solver), wrapper->outcomes);
  return shown;
}
