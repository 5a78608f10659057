/* L-SRTDE: Stanovov and Semenkin, "Success Rate-based Adaptive Differential Evolution L-SRTDE for
 * CEC 2024 Competition", 2024. It keeps two shrinking populations, the newest successful trials and
 * the best ones. A mutant is
 *
 *   x + F (pbest - x) + F (a - b)
 *
 * with x and a among the newest, a by rank, and pbest and b among the best. The share s of trials
 * that succeeded sets both F, near 0.4 + 0.25 tanh(5 s), and the elite's share, 0.7 exp(-7 s).
 *
 * A generation's trials are made at once, where the authors' program takes in each before the next.
 */
#include "solvers/shared/repair.h"
#include "solvers/shared/swarm.h"
#include "solvers/shared/variation.h"

enum { POPULATION, OPTIONS };
enum { MEMORY = 5, LAST_POPULATION = 4 };

static const double RANK_PRESSURE = 3, SCALE_SPREAD = 0.02, CROSSOVER_SPREAD = 0.05;

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, LAST_POPULATION, 1000000,
                    .when_absent = "20 per variable, up to 1,000", .fixed = true,
                    .help = "first number of individuals"},
};

/* What a trial must beat, and the share of its variables that came from the mutant. */
typedef struct {
  Score parent;
  double crossover;
} Origin;

typedef struct {
  double success_rate;
  double crossovers[MEMORY];
  double sum, squares; /* of this iteration's successful crossovers, weighted by their gains */
} Adaptation;

typedef struct {
  Swarm swarm; /* the newest are its first `count` positions */
  size_t count, next_newest;
  size_t *ranking; /* of the newest */
  Points best;
  Score *best_scores;
  size_t *slots; /* of `best`: `count` in order, then this iteration's successes, then free ones */
  size_t successes, received, next_memory;
  Adaptation adaptation;
  Points trials;
  Origin *origins;
  size_t *scratch;
} Lsrtde;

static size_t largest_batch(const SolverContext *context) {
  double usual = fmin(20 * (double)context->domain.dim, 1000);
  return (size_t)setting_or(context->settings[POPULATION], usual);
}

static bool has_room(const void *subject) {
  const Lsrtde *lsrtde = subject;
  return lsrtde->count >= LAST_POPULATION;
}

static void declare_state(Lsrtde *lsrtde, Arena *arena, size_t size, size_t dim) {
  lsrtde->ranking = arena_indices(arena, size, size);
  lsrtde->best = points_state(arena, 2 * size, dim);
  lsrtde->best_scores = arena_state(arena, 2 * size, sizeof(Score));
  lsrtde->slots = arena_indices(arena, 2 * size, 2 * size);
  lsrtde->trials = points_state(arena, size, dim);
  lsrtde->origins = arena_state(arena, size, sizeof(Origin));
  lsrtde->scratch = arena_alloc(arena, 2 * size, sizeof(size_t));

  arena_keep(arena, &lsrtde->adaptation, sizeof lsrtde->adaptation);
  arena_keep_indices(arena, &lsrtde->count, 1, size + 1);
  arena_keep_indices(arena, &lsrtde->next_newest, 1, size);
  arena_keep_indices(arena, &lsrtde->successes, 1, size + 1);
  arena_keep_indices(arena, &lsrtde->received, 1, size);
  arena_keep_indices(arena, &lsrtde->next_memory, 1, MEMORY);
  arena_require(arena, has_room, lsrtde);
}

static void *create(SolverContext *context) {
  size_t size = largest_batch(context);
  Lsrtde *lsrtde = arena_alloc(context->arena, 1, sizeof *lsrtde);
  if (!lsrtde || !swarm_init(&lsrtde->swarm, context, size, 0))
    return NULL;

  declare_state(lsrtde, context->arena, size, context->domain.dim);
  if (context->arena->exhausted)
    return NULL;

  lsrtde->count = size;
  lsrtde->adaptation.success_rate = 0.5;
  for (size_t k = 0; k < MEMORY; k++)
    lsrtde->adaptation.crossovers[k] = 1;
  for (size_t i = 0; i < 2 * size; i++) {
    lsrtde->slots[i] = i;
    lsrtde->best_scores[i] = SCORE_FAILED;
  }
  return lsrtde;
}

static void rank_newest(Lsrtde *lsrtde) {
  score_rank(lsrtde->ranking, lsrtde->scratch, lsrtde->count, lsrtde->swarm.scores,
             lsrtde->swarm.context->tolerance);
}

static void rank_best(Lsrtde *lsrtde, size_t count) {
  score_sort(lsrtde->slots, lsrtde->scratch, count, lsrtde->best_scores,
             lsrtde->swarm.context->tolerance);
}

static void put_among_best(Lsrtde *lsrtde, size_t place, const double *x, Score score) {
  points_set(lsrtde->best, lsrtde->slots[place], x);
  lsrtde->best_scores[lsrtde->slots[place]] = score;
}

/* Once the first population has its scores, both are that one. */
static void begin_search(Lsrtde *lsrtde) {
  for (size_t i = 0; i < lsrtde->count; i++)
    put_among_best(lsrtde, i, points_row(lsrtde->swarm.x, i), lsrtde->swarm.scores[i]);
  rank_best(lsrtde, lsrtde->count);
  rank_newest(lsrtde);
}

/* The worst of the newest changes places with the last, where it stays for a raised budget. */
static void retire_worst(Lsrtde *lsrtde) {
  Swarm *swarm = &lsrtde->swarm;
  size_t last = --lsrtde->count;
  size_t worst = last;
  for (size_t i = 0; i < last; i++)
    if (score_better(swarm->scores[worst], swarm->scores[i], swarm->context->tolerance))
      worst = i;
  if (worst == last)
    return;

  Score score = swarm->scores[worst];
  points_set(lsrtde->trials, 0, points_row(swarm->x, worst));
  points_set(swarm->x, worst, points_row(swarm->x, last));
  points_set(swarm->x, last, lsrtde->trials.data);
  swarm->scores[worst] = swarm->scores[last];
  swarm->scores[last] = score;
}

static void resize(Lsrtde *lsrtde) {
  const Swarm *swarm = &lsrtde->swarm;
  double first = (double)swarm->size;
  size_t wanted = (size_t)round(first + (LAST_POPULATION - first) * swarm->context->share);
  while (lsrtde->count > wanted)
    retire_worst(lsrtde);

  bool grows = lsrtde->count < wanted;
  for (; lsrtde->count < wanted; lsrtde->count++)
    put_among_best(lsrtde, lsrtde->count, points_row(swarm->x, lsrtde->count),
                   swarm->scores[lsrtde->count]);
  if (grows)
    rank_best(lsrtde, lsrtde->count);
  rank_newest(lsrtde);
}

/* Rank r is drawn in proportion to exp(-3 r / count). */
static size_t draw_rank(Random *random, size_t count) {
  double share = -log1p(random_uniform(random) * expm1(-RANK_PRESSURE)) / RANK_PRESSURE;
  size_t rank = (size_t)(share * (double)count);
  return rank < count ? rank : count - 1;
}

static Mutation draw_mutation(const Lsrtde *lsrtde, size_t parent) {
  Random *random = lsrtde->swarm.context->random;
  const Adaptation *adaptation = &lsrtde->adaptation;
  double rate = fmin(fmax(adaptation->success_rate, 0), 1);
  size_t elite = (size_t)fmax(2, 0.7 * exp(-7 * rate) * (double)lsrtde->count);

  size_t places[2] = {random_below(random, elite)};
  random_distinct(random, lsrtde->count, places, 1, 2);
  const double *own = points_row(lsrtde->swarm.x, parent);
  const double *ranked =
      points_row(lsrtde->swarm.x, lsrtde->ranking[draw_rank(random, lsrtde->count)]);

  double scale = 0.4 + 0.25 * tanh(5 * rate) + SCALE_SPREAD * random_normal(random);
  double crossover = adaptation->crossovers[random_below(random, MEMORY)] +
                     CROSSOVER_SPREAD * random_normal(random);
  return (Mutation){.own = own,
                    .base = own,
                    .plus = {points_row(lsrtde->best, lsrtde->slots[places[0]]), ranked},
                    .minus = {own, points_row(lsrtde->best, lsrtde->slots[places[1]])},
                    .scales = {scale, scale},
                    .crossover = fmin(fmax(crossover, 0), 1)};
}

static Origin make_trial(const Lsrtde *lsrtde, double *trial) {
  const SolverContext *context = lsrtde->swarm.context;
  size_t dim = context->domain.dim;
  size_t parent = random_below(context->random, lsrtde->count);
  Mutation mutation = draw_mutation(lsrtde, parent);
  SIMD_PICK(variation_kernels, context->target)->mutate(&mutation, dim, context->random, trial);
  repair_trial(context, REPAIR_RANDOM, mutation.own, trial);

  size_t crossed = 0;
  for (size_t d = 0; d < dim; d++)
    crossed += trial[d] != mutation.own[d];
  return (Origin){lsrtde->swarm.scores[parent], (double)crossed / (double)dim};
}

static Points ask(void *solver) {
  Lsrtde *lsrtde = solver;
  if (swarm_starting(&lsrtde->swarm))
    return swarm_unevaluated(&lsrtde->swarm);

  resize(lsrtde);
  for (size_t i = 0; i < lsrtde->count; i++)
    lsrtde->origins[i] = make_trial(lsrtde, points_row(lsrtde->trials, i));
  return points_slice(lsrtde->trials, 0, lsrtde->count);
}

static void put_among_newest(Lsrtde *lsrtde, const double *x, Score score) {
  size_t place = lsrtde->next_newest < lsrtde->count ? lsrtde->next_newest : 0;
  points_set(lsrtde->swarm.x, place, x);
  lsrtde->swarm.scores[place] = score;
  lsrtde->next_newest = (place + 1) % lsrtde->count;
}

static void compete(Lsrtde *lsrtde, const double *trial, Score score, Origin origin) {
  double tolerance = lsrtde->swarm.context->tolerance;
  if (score_better(origin.parent, score, tolerance) || lsrtde->successes >= lsrtde->count)
    return;

  put_among_newest(lsrtde, trial, score);
  put_among_best(lsrtde, lsrtde->count + lsrtde->successes++, trial, score);

  double gain = fabs(score_gain(origin.parent, score, tolerance));
  lsrtde->adaptation.sum += gain * origin.crossover;
  lsrtde->adaptation.squares += gain * origin.crossover * origin.crossover;
}

/* The memory goes halfway to the Lehmer mean of the successful crossovers. */
static SolverPhase end_iteration(Lsrtde *lsrtde) {
  Adaptation *adaptation = &lsrtde->adaptation;
  double mean = adaptation->squares / adaptation->sum;
  if (isfinite(mean)) {
    double *slot = &adaptation->crossovers[lsrtde->next_memory];
    *slot = (*slot + mean) / 2;
    lsrtde->next_memory = (lsrtde->next_memory + 1) % MEMORY;
  }

  adaptation->sum = 0;
  adaptation->squares = 0;
  adaptation->success_rate = (double)lsrtde->successes / (double)lsrtde->count;
  rank_best(lsrtde, lsrtde->count + lsrtde->successes);
  lsrtde->successes = 0;
  return SOLVER_ITERATED;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Lsrtde *lsrtde = solver;
  if (swarm_starting(&lsrtde->swarm)) {
    swarm_begin(&lsrtde->swarm, scores);
    begin_search(lsrtde);
    return SOLVER_STARTING;
  }

  for (size_t i = 0; i < lsrtde->count; i++)
    compete(lsrtde, points_row(lsrtde->trials, i), scores[i], lsrtde->origins[i]);
  return end_iteration(lsrtde);
}

/* The memo has the origin. A start point has none, and beats any parent if it comes late. */
static void propose(void *solver, double *x, Memo *memo) {
  Lsrtde *lsrtde = solver;
  Origin origin = {.parent = SCORE_FAILED};
  if (swarm_starting(&lsrtde->swarm))
    swarm_draw_start(lsrtde->swarm.context, (Setting){0}, x);
  else
    origin = make_trial(lsrtde, x);

  memo->numbers[0] = origin.parent.f;
  memo->numbers[1] = origin.parent.violation;
  memo->row[0] = origin.crossover;
}

static void adopt(void *solver, const double *x, Score score) {
  Lsrtde *lsrtde = solver;
  Swarm *swarm = &lsrtde->swarm;
  if (swarm_starting(swarm)) {
    swarm_adopt(swarm, x, score);
    if (!swarm_starting(swarm))
      begin_search(lsrtde);
    return;
  }

  put_among_newest(lsrtde, x, score);
  put_among_best(lsrtde, lsrtde->count - 1, x, score);
  rank_best(lsrtde, lsrtde->count);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  Lsrtde *lsrtde = solver;
  if (swarm_starting(&lsrtde->swarm)) {
    adopt(lsrtde, x, score);
    return SOLVER_STARTING;
  }

  compete(lsrtde, x, score, (Origin){{memo->numbers[0], memo->numbers[1]}, memo->row[0]});
  lsrtde->received = lsrtde->received + 1 < lsrtde->count ? lsrtde->received + 1 : 0;
  if (lsrtde->received > 0)
    return SOLVER_ITERATING;

  end_iteration(lsrtde);
  resize(lsrtde);
  return SOLVER_ITERATED;
}

static bool member(const void *solver, size_t index, Member *member) {
  const Lsrtde *lsrtde = solver;
  if (index >= lsrtde->count || !swarm_member(solver, index, member))
    return false;

  member->velocity = NULL;
  member->best_x = NULL;
  if (!swarm_starting(&lsrtde->swarm)) {
    member->x = points_row(lsrtde->best, lsrtde->slots[index]);
    member->score = lsrtde->best_scores[lsrtde->slots[index]];
  }
  return true;
}

const SolverClass lsrtde_solver = {
    .name = "lsrtde",
    .summary = "differential evolution that steers by its success rate; strong on many variables",
    .source = "Stanovov and Semenkin 2024",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
};
