/* Simulated annealing for binaries, choices, whole numbers and permutations, with moves that suit
 * each, and a guide that learns which are worth an evaluation. A trial is taken if
 *
 *   rise = change of f + change of the penalty for violation <= -temperature * ln u
 *
 * for a uniform u. That is drawn before the evaluation, so the guide can foresee most refusals.
 * The temperature is steered so that the share of candidates that lead uphill to a new point falls
 * from `first_climb` to `last_climb` over the budget. A real variable takes normal steps, whose
 * size adapts, and only downhill. */
#include "core/solver.h"
#include "solvers/discrete/guide.h"
#include "solvers/discrete/reals.h"
#include "solvers/discrete/recent.h"

enum { BATCH_SIZE, CANDIDATES, FIRST_CLIMB, LAST_CLIMB, OPTIONS };
enum { LEAST_CANDIDATES = 100, MOST_CANDIDATES = 1000, CANDIDATES_PER_ITEM = 3 };
enum { LEAST_TRIALS = 20, MOST_EFFECTS = 1 << 20 };

static const double RETURN_AT = 0.92; /* the share at which it goes back to the best point */
static const double STUCK_REPEAT_SHARE = 0.85;
static const double PRICE_RATE = 0.5; /* for each iteration */

/* At the edge of a constraint, only a few variables are in doubt. */
static const double LIVELY_SHARE = 0.1, LIVELY_SHARE_CONSTRAINED = 0.5;

static const Option options[OPTIONS] = {
    [BATCH_SIZE] = {"batch_size", OPTION_COUNT, .low = 1, .high = 100000, .preset = 1,
                    .fixed = true, .help = "trials that start from the same point"},
    [CANDIDATES] = {"candidates", OPTION_NUMBER, .low = 0, .high = 1e6,
                    .when_absent = "100; up to 1,000 for a long permutation",
                    .help = "about the most moves to consider for each evaluation; 0 is unguided"},
    [FIRST_CLIMB] = {"first_climb", OPTION_NUMBER, .low = 1e-9, .high = 1, .preset = 0.15,
                     .help = "how often the walk goes uphill at first, for each variable"},
    [LAST_CLIMB] = {"last_climb", OPTION_NUMBER, .low = 1e-9, .high = 1, .preset = 0.007,
                    .help = "the same at the end of the budget"},
};

/* A point with what is known of it. */
typedef struct {
  double *x;
  Score score;
  double terms[MOST_MODELLED_TERMS];
} Position;

/* A memo's index is its guide's times MOST_KINDS, plus the kind of move. The real variables follow
 * the guides in that count, and all beyond them is a random point. */
enum { MEMO_ALLOWANCE, MEMO_CANDIDATES };

typedef struct {
  SolverContext *context;
  Position current, best;
  Thermostat thermostat;
  TermCounts modelled;

  size_t guide_count;
  Guide *guides;
  Reals reals;
  size_t *movers; /* for each coordinate: its guide, or the guides' count plus its place in reals */

  Recent recent;
  size_t trial_count;  /* in this iteration */
  size_t has_returned; /* 1 once it has gone back to the best point for the end of the budget */

  Points batch;
  size_t *memo_indices;
  double *memo_numbers;
} Annealer;

static size_t largest_batch(const SolverContext *context) {
  return (size_t)context->settings[BATCH_SIZE].number;
}

static void keep_position(Position *position, Arena *arena, size_t dim) {
  position->x = points_state(arena, 1, dim).data;
  position->score = SCORE_FAILED;
  arena_keep(arena, &position->score, sizeof position->score);
  arena_keep(arena, position->terms, sizeof position->terms);
}

static bool create_guides(Annealer *annealer) {
  SolverContext *context = annealer->context;
  Arena *arena = context->arena;
  Group *groups = groups_create(&context->domain, arena, context->random, &annealer->guide_count);
  annealer->guides = arena_alloc(arena, annealer->guide_count + 1, sizeof(Guide));
  if (arena->exhausted)
    return false;

  if (annealer->guide_count)
    recent_init(&annealer->recent, arena);

  size_t effects = 0;
  for (size_t k = 0; k < annealer->guide_count; k++) {
    Group *group = &groups[k];
    size_t wanted = group->view_count * group_feature_count(group, 0);
    guide_init(&annealer->guides[k], group, arena, effects + wanted <= MOST_EFFECTS);
    effects += guide_feature_count(&annealer->guides[k]);

    for (size_t i = 0; i < group->size; i++)
      annealer->movers[group->values ? group->values->coordinates[i] : group->first + i] = k;
  }
  return !arena->exhausted;
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  size_t batch_size = largest_batch(context);
  Annealer *annealer = arena_alloc(arena, 1, sizeof *annealer);
  if (!annealer)
    return NULL;

  annealer->context = context;
  annealer->movers = arena_alloc(arena, dim, sizeof(size_t));
  annealer->batch = points_state(arena, batch_size, dim);
  annealer->memo_indices = arena_state(arena, batch_size, sizeof(size_t));
  annealer->memo_numbers = arena_state(arena, batch_size, 2 * sizeof(double));
  keep_position(&annealer->current, arena, dim);
  keep_position(&annealer->best, arena, dim);
  arena_keep(arena, &annealer->thermostat, sizeof annealer->thermostat);
  arena_keep(arena, &annealer->trial_count, sizeof annealer->trial_count);
  arena_keep_indices(arena, &annealer->has_returned, 1, 2);
  if (!reals_init(&annealer->reals, &context->domain, arena) || !create_guides(annealer))
    return NULL;

  for (size_t k = 0; k < annealer->reals.count; k++)
    annealer->movers[annealer->reals.coordinates[k]] = annealer->guide_count + k;
  return annealer;
}

static bool reserve_terms(void *solver) {
  Annealer *annealer = solver;
  TermCounts counts = annealer->context->terms.counts;
  size_t width = counts.constraints + counts.equalities;
  size_t effects = 0;
  for (size_t k = 0; k < annealer->guide_count; k++)
    effects += guide_feature_count(&annealer->guides[k]);
  if (width == 0 || width > MOST_MODELLED_TERMS || effects * width > MOST_EFFECTS)
    return false;

  annealer->modelled = (TermCounts){counts.constraints, counts.equalities};
  for (size_t k = 0; k < annealer->guide_count; k++)
    guide_add_terms(&annealer->guides[k], annealer->context->arena, width);
  return true;
}

/* At the end it only descends, for as long as that still leads to new points. */
static bool is_quenching(const Annealer *annealer) {
  return annealer->has_returned && annealer->recent.repeat_share < STUCK_REPEAT_SHARE;
}

static double temperature(const Annealer *annealer) {
  return is_quenching(annealer) ? 0 : annealer->thermostat.temperature;
}

static Standpoint standpoint(const Annealer *annealer) {
  return (Standpoint){.terms = annealer->current.terms,
                      .counts = annealer->modelled,
                      .violation =
                          terms_width(annealer->modelled) ? annealer->current.score.violation : 0,
                      .slack = annealer->context->slack,
                      .penalty = annealer->thermostat.penalty,
                      .temperature = temperature(annealer)};
}

/* Gives each setting one form, so that equal points look equal. */
static void settle(Annealer *annealer, double *x) {
  for (size_t k = 0; k < annealer->guide_count; k++) {
    group_read(annealer->guides[k].group, x);
    group_write(annealer->guides[k].group, x);
  }
}

/* Among known points it soon draws the same moves again, and effort is wasted. */
static double draw_effort(const Annealer *annealer, const Group *group) {
  const SolverContext *context = annealer->context;
  double usual = group->values ? 0 : CANDIDATES_PER_ITEM * (double)group->size;
  usual = fmin(fmax(usual, LEAST_CANDIDATES), MOST_CANDIDATES);
  return setting_or(context->settings[CANDIDATES], usual) *
         fmin(1 - annealer->recent.repeat_share, 1);
}

/* The last descent must try single steps, however little they have gained so far. */
static size_t draw_kind(const Annealer *annealer, const Guide *guide) {
  Random *random = annealer->context->random;
  bool steps = is_quenching(annealer) && guide->group->values && random_below(random, 2);
  return steps ? VALUE_STEP : guide_draw_kind(guide, random);
}

static void move_group(Annealer *annealer, Guide *guide, double *x, Memo *memo) {
  Random *random = annealer->context->random;
  Standpoint from = standpoint(annealer);
  size_t kind = draw_kind(annealer, guide);
  if (guide->group->values)
    guide->group->values->lively_share =
        from.penalty.price > 0 ? LIVELY_SHARE_CONSTRAINED : LIVELY_SHARE;

  Pick pick;
  group_read(guide->group, x);
  guide_pick(guide, random, kind, &from, draw_effort(annealer, guide->group), &pick);
  group_apply(guide->group, &pick.move, x);

  memo->index += kind;
  memo->numbers[MEMO_ALLOWANCE] = pick.allowance;
  memo->numbers[MEMO_CANDIDATES] = (double)pick.candidates;
}

static void propose(void *solver, double *x, Memo *memo) {
  Annealer *annealer = solver;
  const SolverContext *context = annealer->context;
  size_t dim = context->domain.dim;
  if (score_failed(annealer->current.score)) {
    domain_sample(&context->domain, context->random, (Points){x, 1, dim});
    settle(annealer, x);
    memo->index = (annealer->guide_count + annealer->reals.count) * MOST_KINDS;
    return;
  }

  size_t mover = annealer->movers[random_below(context->random, dim)];
  memcpy(x, annealer->current.x, dim * sizeof *x);
  memo->index = mover * MOST_KINDS;
  if (mover < annealer->guide_count)
    move_group(annealer, &annealer->guides[mover], x, memo);
  else
    reals_step(&annealer->reals, context->random, mover - annealer->guide_count, x);
}

static void place(const Annealer *annealer, Position *position, const Position *at) {
  memcpy(position->x, at->x, annealer->context->domain.dim * sizeof(double));
  memcpy(position->terms, at->terms, terms_width(annealer->modelled) * sizeof(double));
  position->score = at->score;
}

static void read_terms(const Annealer *annealer, size_t row, Position *trial) {
  Terms terms = annealer->context->terms;
  for (size_t k = 0; k < terms_width(annealer->modelled); k++)
    trial->terms[k] = terms.rows ? terms_row(terms, row)[k] : NAN;
}

static bool is_taken(const Annealer *annealer, Score trial, double rise, double allowance) {
  if (!isfinite(rise))
    return !score_better(annealer->current.score, trial, 0);
  return rise <= allowance * temperature(annealer);
}

/* The current point may have changed since the trial set out, so the move is found afresh. Without
 * terms, the guide learns the whole rise. A repeat has none, and gets those that it expects. */
static void teach(Annealer *annealer, Guide *guide, size_t kind, Position *trial, double rise,
                  bool is_progress, bool is_fair) {
  const SolverContext *context = annealer->context;
  const Position *current = &annealer->current;
  Group *group = guide->group;
  Move move;
  group_read(group, current->x);
  if (!group_holds_difference(group, &context->domain, current->x, trial->x) ||
      !group_compare(group, trial->x, &move))
    return;

  size_t width = terms_width(annealer->modelled);
  double changes[1 + MOST_MODELLED_TERMS];
  changes[0] = width ? trial->score.f - current->score.f : rise;
  for (size_t k = 0; k < width; k++)
    changes[1 + k] = trial->terms[k] - current->terms[k];

  Standpoint from = standpoint(annealer);
  guide_learn(guide, kind, &move, &from, changes, is_fair);
  for (size_t k = 0; k < width; k++)
    if (isnan(trial->terms[k]))
      trial->terms[k] = current->terms[k] + changes[1 + k];
  if (is_progress && group->values)
    values_enliven(group->values, context->random, &move.changes);
}

static double wanted_climb(const SolverContext *context) {
  double first = context->settings[FIRST_CLIMB].number;
  return first * pow(context->settings[LAST_CLIMB].number / first, context->share);
}

static bool judge_move(Annealer *annealer, Guide *guide, const Memo *memo, Position *trial,
                       double rise) {
  size_t kind = memo->index % MOST_KINDS % guide->group->kind_count;
  bool taken = is_taken(annealer, trial->score, rise, memo->numbers[MEMO_ALLOWANCE]);
  bool is_new = recent_add(&annealer->recent, trial->x, annealer->context->domain.dim);
  bool is_progress = is_new && taken;
  teach(annealer, guide, kind, trial, rise, is_progress,
        is_new && memo->numbers[MEMO_CANDIDATES] == 1);
  guide_credit(guide, kind, rise, taken, is_new);

  double exposure = memo->numbers[MEMO_CANDIDATES] / group_breadth(guide->group, kind);
  if (!is_quenching(annealer))
    thermostat_steer_heat(&annealer->thermostat, rise, is_progress && rise > 0,
                          exposure * wanted_climb(annealer->context));
  return taken;
}

static double trials_per_iteration(const SolverContext *context) {
  return fmax((double)context->domain.dim, LEAST_TRIALS);
}

static void judge(Annealer *annealer, const Memo *memo, Position *trial) {
  Score current = annealer->current.score;
  size_t mover = memo->index / MOST_KINDS;
  bool taken = score_better(trial->score, current, 0);

  if (!score_failed(current) && mover < annealer->guide_count + annealer->reals.count) {
    thermostat_steer_price(&annealer->thermostat, current, trial->score,
                           PRICE_RATE / trials_per_iteration(annealer->context));
    double rise = thermostat_rise(&annealer->thermostat, current, trial->score);
    if (mover < annealer->guide_count) {
      taken = judge_move(annealer, &annealer->guides[mover], memo, trial, rise);
    } else {
      taken = is_taken(annealer, trial->score, rise, 0);
      reals_adapt(&annealer->reals, mover - annealer->guide_count, taken);
    }
  }

  if (taken)
    place(annealer, &annealer->current, trial);
  if (score_better(trial->score, annealer->best.score, 0))
    place(annealer, &annealer->best, trial);
}

static SolverPhase end_trials(Annealer *annealer, size_t count) {
  const SolverContext *context = annealer->context;
  annealer->trial_count += count;
  if ((double)annealer->trial_count < trials_per_iteration(context))
    return SOLVER_ITERATING;

  bool is_late = context->share >= RETURN_AT;
  if (is_late && !annealer->has_returned)
    place(annealer, &annealer->current, &annealer->best);
  annealer->has_returned = is_late;
  annealer->trial_count = 0;
  return SOLVER_ITERATED;
}

static void take_trial(Annealer *annealer, const double *x, const Memo *memo, Score score,
                       size_t row) {
  Position trial;
  trial.x = (double *)x;
  trial.score = score;
  read_terms(annealer, row, &trial);
  judge(annealer, memo, &trial);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  take_trial(solver, x, memo, score, 0);
  return end_trials(solver, 1);
}

static Points ask(void *solver) {
  Annealer *annealer = solver;
  for (size_t i = 0; i < annealer->batch.count; i++) {
    Memo memo = {0};
    propose(annealer, points_row(annealer->batch, i), &memo);
    annealer->memo_indices[i] = memo.index;
    memcpy(annealer->memo_numbers + 2 * i, memo.numbers, sizeof memo.numbers);
  }
  return annealer->batch;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Annealer *annealer = solver;
  for (size_t i = 0; i < annealer->batch.count; i++) {
    Memo memo = {.index = annealer->memo_indices[i]};
    memcpy(memo.numbers, annealer->memo_numbers + 2 * i, sizeof memo.numbers);
    take_trial(annealer, points_row(annealer->batch, i), &memo, scores[i], i);
  }
  return end_trials(annealer, annealer->batch.count);
}

/* The walk goes over to a newcomer only if that is the best point yet. */
static void adopt(void *solver, const double *x, Score score) {
  Annealer *annealer = solver;
  if (!score_better(score, annealer->best.score, 0))
    return;

  Position newcomer = {.x = (double *)x, .score = score};
  read_terms(annealer, 0, &newcomer);
  place(annealer, &annealer->best, &newcomer);
  settle(annealer, annealer->best.x);
  place(annealer, &annealer->current, &annealer->best);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Annealer *annealer = solver;
  if (index > 0 || score_failed(annealer->current.score))
    return false;

  *member = (Member){.x = annealer->current.x,
                     .score = annealer->current.score,
                     .best_x = annealer->best.x,
                     .best_score = annealer->best.score,
                     .evaluated = true};
  return true;
}

const SolverClass anneal_solver = {
    .name = "anneal",
    .summary = "annealing by flips, swaps and reversals, which learns what they cost",
    .source = "after Kirkpatrick, Gelatt and Vecchi 1983, with a guide of our own",
    .kind = SOLVER_OF_POINTS,
    .remembers = true,
    .options = options,
    .option_count = OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    .reserve_terms = reserve_terms,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
};
