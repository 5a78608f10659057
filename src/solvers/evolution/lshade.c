/* L-SHADE: Tanabe and Fukunaga, "Improving the search performance of SHADE using linear population
 * size reduction", 2014. Differential evolution with the mutant
 *
 *   x + F (pbest - x) + F (a - b)
 *
 * where b may come from an archive of beaten parents. F and CR are drawn around a memory of
 * successful values, and the population shrinks over the budget. jSO (Brest, Maucec and Boskovic,
 * 2017) adds ramps to both. It follows the authors' lshade.cc, as
 * github.com/Jagorius/EvolutionAlgorithms has it.
 *
 * Asynchronously, a trial meets its parent as soon as it has a score. */
#include "solvers/shared/equalities.h"
#include "solvers/shared/repair.h"
#include "solvers/shared/swarm.h"
#include "solvers/shared/variation.h"

enum { POPULATION, FINAL_POPULATION, GREED, ARCHIVE, VARIANT, EQUALITIES, OPTIONS };
enum { LSHADE, JSO };
enum { MEMORY = 6, JSO_MEMORY = 5 };

static const char *const variants[] = {"lshade", "jso", NULL};

static const Option options[OPTIONS] = {
    [POPULATION] =
        {"population", OPTION_COUNT, 4, 1000000,
         .when_absent =
             "18 per variable, up to 1,000; in jSO, 25 ln(dim) sqrt(dim), from 18 to 2,000",
         .fixed = true, .help = "first number of individuals"},
    [FINAL_POPULATION] = {"final_population", OPTION_COUNT, 4, 1000000, 4,
                          .help = "number of individuals at the end of the budget"},
    [GREED] = {"best_share", OPTION_NUMBER, 0, 1,
               .when_absent = "0.11, or 0.25 falling to 0.125 in jSO",
               .help = "share of the population that others move towards"},
    [ARCHIVE] = {"archive_rate", OPTION_NUMBER, 0, 3, .when_absent = "2.6, or 1 in jSO",
                 .help = "size of the archive, in populations"},
    [VARIANT] = {"variant", OPTION_CHOICE, .preset_choice = "lshade", .choices = variants,
                 .fixed = true, .help = "the method, or its successor jSO"},
    [EQUALITIES] = EQUALITIES_OPTION,
};

typedef struct {
  double scale, crossover; /* a negative crossover in the memory gives 0 */
} Control;

/* Sums over an iteration's successful controls, weighted by their gains. */
typedef struct {
  Control sums, squares;
} Successes;

typedef struct {
  Swarm swarm; /* the individuals are its positions */
  size_t count, archived, next_memory;
  Points trials, archive;
  Control memory[MEMORY], *controls;
  Successes successes;
  size_t *ranking, *scratch;  /* the living are the first `count`, and the dead follow */
  size_t next_rank, received; /* where an asynchronous iteration stands */
} Lshade;

static size_t largest_batch(const SolverContext *context) {
  double dim = (double)context->domain.dim;
  double usual = fmin(18 * dim, 1000);
  if (context->settings[VARIANT].choice == JSO)
    usual = fmin(fmax(round(25 * log(dim) * sqrt(dim)), 18), 2000);
  return (size_t)setting_or(context->settings[POPULATION], usual);
}

static bool is_jso(const Lshade *lshade) {
  return lshade->swarm.context->settings[VARIANT].choice == JSO;
}

static size_t memory_size(const Lshade *lshade) { return is_jso(lshade) ? JSO_MEMORY : MEMORY; }

static Lshade *create_lshade(SolverContext *context) {
  Arena *arena = context->arena;
  size_t size = largest_batch(context);
  size_t dim = context->domain.dim;
  Lshade *lshade = arena_alloc(arena, 1, sizeof *lshade);
  if (!lshade || !swarm_init(&lshade->swarm, context, size, 0))
    return NULL;

  lshade->count = size;
  lshade->trials = points_state(arena, size, dim);
  lshade->archive = points_state(arena, 3 * size, dim);
  lshade->controls = arena_state(arena, size, sizeof(Control));
  lshade->ranking = arena_indices(arena, size, size);
  lshade->scratch = arena_alloc(arena, size, sizeof(size_t));

  arena_keep(arena, &lshade->successes, sizeof lshade->successes);
  arena_keep_indices(arena, &lshade->next_rank, 1, size);
  arena_keep_indices(arena, &lshade->received, 1, size);
  arena_keep(arena, lshade->memory, sizeof lshade->memory);
  arena_keep_indices(arena, &lshade->count, 1, size + 1);
  arena_keep_indices(arena, &lshade->archived, 1, 3 * size + 1);
  arena_keep_indices(arena, &lshade->next_memory, 1, MEMORY);

  for (size_t k = 0; k < MEMORY; k++)
    lshade->memory[k] = is_jso(lshade) ? (Control){0.3, 0.8} : (Control){0.5, 0.5};
  if (is_jso(lshade))
    lshade->memory[JSO_MEMORY - 1] = (Control){0.9, 0.9};
  for (size_t i = 0; !arena->exhausted && i < size; i++)
    lshade->ranking[i] = i;
  return lshade;
}

static size_t archive_room(const Lshade *lshade) {
  double rate = setting_or(lshade->swarm.context->settings[ARCHIVE], is_jso(lshade) ? 1 : 2.6);
  return (size_t)(rate * (double)lshade->count);
}

/* When a budget is raised, the share falls and the latest dead come back to life. A few individuals
 * that have converged could make nothing of the new evaluations. */
static void rank_and_resize(Lshade *lshade) {
  const SolverContext *context = lshade->swarm.context;
  double first = (double)lshade->swarm.size;
  double last = context->settings[FINAL_POPULATION].number;
  size_t wanted = (size_t)fmax(4, fmin(first, round(first + (last - first) * context->share)));

  score_sort(lshade->ranking, lshade->scratch, wanted > lshade->count ? wanted : lshade->count,
             lshade->swarm.scores, context->tolerance);
  lshade->count = wanted;

  for (size_t room = archive_room(lshade); lshade->archived > room;) {
    size_t dropped = random_below(context->random, lshade->archived);
    lshade->archived--;
    if (dropped != lshade->archived)
      points_set(lshade->archive, dropped, points_row(lshade->archive, lshade->archived));
  }
}

static Control limit_as_jso(Control control, double share) {
  if (share < 0.6)
    control.scale = fmin(control.scale, 0.7);
  if (share < 0.5)
    control.crossover = fmax(control.crossover, share < 0.25 ? 0.7 : 0.6);
  return control;
}

/* F is drawn from a Cauchy distribution, and CR from a normal one. */
static Control draw_control(const Lshade *lshade) {
  const SolverContext *context = lshade->swarm.context;
  Random *random = context->random;
  Control mean = lshade->memory[random_below(random, memory_size(lshade))];

  Control drawn = {0};
  for (int tries = 0; !(drawn.scale > 0) && tries < 100; tries++)
    drawn.scale = mean.scale + 0.1 * tan(M_PI * (random_uniform(random) - 0.5));
  drawn.scale = fmin(drawn.scale, 1);
  if (!(mean.crossover < 0))
    drawn.crossover = fmin(fmax(mean.crossover + 0.1 * random_normal(random), 0), 1);
  return is_jso(lshade) ? limit_as_jso(drawn, context->share) : drawn;
}

/* jSO's factor on the pull towards pbest. */
static double pbest_weight(const Lshade *lshade) {
  double share = lshade->swarm.context->share;
  if (!is_jso(lshade))
    return 1;
  if (share < 0.4)
    return share < 0.2 ? 0.7 : 0.8;
  return 1.2;
}

/* How many of the best may be pbest. */
static size_t elite_size(const Lshade *lshade) {
  const SolverContext *context = lshade->swarm.context;
  double usual = is_jso(lshade) ? 0.25 - 0.125 * context->share : 0.11;
  double best_share = setting_or(context->settings[GREED], usual);
  return (size_t)fmax(2, round(best_share * (double)lshade->count));
}

/* Ranks past the living stand for the archive. */
static const double *point_at_rank(const Lshade *lshade, size_t rank) {
  if (rank < lshade->count)
    return points_row(lshade->swarm.x, lshade->ranking[rank]);
  return points_row(lshade->archive, rank - lshade->count);
}

/* In the first half of jSO's budget, no individual is its own pbest. */
static size_t draw_pbest(const Lshade *lshade, size_t rank, size_t elite) {
  const SolverContext *context = lshade->swarm.context;
  if (!is_jso(lshade) || context->share >= 0.5)
    return random_below(context->random, elite);

  size_t ranks[2] = {rank};
  random_distinct(context->random, elite, ranks, 1, 2);
  return ranks[1];
}

static Control make_trial(const Lshade *lshade, size_t rank, size_t elite, double *trial) {
  const SolverContext *context = lshade->swarm.context;
  Control control = draw_control(lshade);
  size_t ranks[3] = {rank};
  random_distinct(context->random, lshade->count, ranks, 1, 2);
  random_distinct(context->random, lshade->count + lshade->archived, ranks, 2, 3);

  const double *own = point_at_rank(lshade, rank);
  const double *pbest = point_at_rank(lshade, draw_pbest(lshade, rank, elite));
  Mutation mutation = {.own = own,
                       .base = own,
                       .plus = {pbest, point_at_rank(lshade, ranks[1])},
                       .minus = {own, point_at_rank(lshade, ranks[2])},
                       .scales = {pbest_weight(lshade) * control.scale, control.scale},
                       .crossover = control.crossover};
  SIMD_PICK(variation_kernels, context->target)
      ->mutate(&mutation, context->domain.dim, context->random, trial);
  repair_trial(context, REPAIR_MIDPOINT, own, trial);
  return control;
}

static Points asked(void *solver) {
  const Lshade *lshade = solver;
  if (swarm_starting(&lshade->swarm))
    return swarm_unevaluated(&lshade->swarm);
  return points_slice(lshade->trials, 0, lshade->count);
}

static Points ask(void *solver) {
  Lshade *lshade = solver;
  if (swarm_starting(&lshade->swarm))
    return asked(lshade);

  rank_and_resize(lshade);
  size_t elite = elite_size(lshade);
  for (size_t rank = 0; rank < lshade->count; rank++)
    lshade->controls[rank] = make_trial(lshade, rank, elite, points_row(lshade->trials, rank));
  return asked(lshade);
}

static void archive_parent(Lshade *lshade, const double *parent) {
  size_t room = archive_room(lshade);
  if (lshade->archived < room)
    points_set(lshade->archive, lshade->archived++, parent);
  else if (room > 0)
    points_set(lshade->archive, random_below(lshade->swarm.context->random, lshade->archived),
               parent);
}

/* The trial replaces its parent unless it is worse. */
static void compete(Lshade *lshade, size_t parent, const double *trial, Score score, Control used) {
  Swarm *swarm = &lshade->swarm;
  Successes *successes = &lshade->successes;
  double tolerance = swarm->context->tolerance;
  if (score_better(swarm->scores[parent], score, tolerance))
    return;

  if (score_better(score, swarm->scores[parent], tolerance)) {
    double gain = score_gain(swarm->scores[parent], score, tolerance);
    successes->sums.scale += gain * used.scale;
    successes->sums.crossover += gain * used.crossover;
    successes->squares.scale += gain * used.scale * used.scale;
    successes->squares.crossover += gain * used.crossover * used.crossover;
    archive_parent(lshade, points_row(swarm->x, parent));
  }

  points_set(swarm->x, parent, trial);
  swarm->scores[parent] = score;
}

/* The memory takes the Lehmer means of the successful controls. In L-SHADE, a negative crossover
 * stays for good. jSO goes halfway to the means, and its last slot lets its turn pass. */
static SolverPhase end_iteration(Lshade *lshade) {
  Control sums = lshade->successes.sums;
  Control squares = lshade->successes.squares;
  Control mean = {.scale = squares.scale / sums.scale,
                  .crossover = sums.crossover > 0 ? squares.crossover / sums.crossover : -1};
  lshade->successes = (Successes){0};
  if (!isfinite(mean.scale) || !isfinite(mean.crossover))
    return SOLVER_ITERATED;

  Control *slot = &lshade->memory[lshade->next_memory];
  if (!is_jso(lshade))
    *slot = (Control){mean.scale, slot->crossover < 0 ? -1 : mean.crossover};
  else if (lshade->next_memory != JSO_MEMORY - 1)
    *slot = (Control){(slot->scale + mean.scale) / 2, (slot->crossover + mean.crossover) / 2};
  lshade->next_memory = (lshade->next_memory + 1) % memory_size(lshade);
  return SOLVER_ITERATED;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Lshade *lshade = solver;
  if (swarm_starting(&lshade->swarm))
    return swarm_begin(&lshade->swarm, scores);

  for (size_t rank = 0; rank < lshade->count; rank++)
    compete(lshade, lshade->ranking[rank], points_row(lshade->trials, rank), scores[rank],
            lshade->controls[rank]);
  return end_iteration(lshade);
}

/* The memo has the parent and the control. Start points have neither. */
static void propose(void *solver, double *x, Memo *memo) {
  Lshade *lshade = solver;
  if (swarm_starting(&lshade->swarm)) {
    swarm_draw_start(lshade->swarm.context, (Setting){0}, x);
    memo->index = SIZE_MAX;
    return;
  }

  if (lshade->next_rank == 0 || lshade->next_rank >= lshade->count) {
    rank_and_resize(lshade);
    lshade->next_rank = 0;
  }
  size_t rank = lshade->next_rank;
  lshade->next_rank = (rank + 1) % lshade->count;

  Control control = make_trial(lshade, rank, elite_size(lshade), x);
  memo->index = lshade->ranking[rank];
  memo->numbers[0] = control.scale;
  memo->numbers[1] = control.crossover;
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  Lshade *lshade = solver;
  if (swarm_starting(&lshade->swarm)) {
    swarm_adopt(&lshade->swarm, x, score);
    return SOLVER_STARTING;
  }

  /* A point whose parent has died meanwhile, or that had none, meets the last of the living. */
  size_t rank = 0;
  while (rank + 1 < lshade->count && lshade->ranking[rank] != memo->index)
    rank++;
  compete(lshade, lshade->ranking[rank], x, score, (Control){memo->numbers[0], memo->numbers[1]});

  lshade->received = lshade->received + 1 < lshade->count ? lshade->received + 1 : 0;
  return lshade->received == 0 ? end_iteration(lshade) : SOLVER_ITERATING;
}

static void adopt(void *solver, const double *x, Score score) {
  Lshade *lshade = solver;
  Swarm *swarm = &lshade->swarm;
  if (swarm_starting(swarm)) {
    swarm_adopt(swarm, x, score);
    return;
  }

  rank_and_resize(lshade);
  swarm_place(swarm, lshade->ranking[lshade->count - 1], x, score);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Lshade *lshade = solver;
  if (index >= lshade->count || !swarm_member(solver, lshade->ranking[index], member))
    return false;

  member->velocity = NULL;
  member->best_x = NULL;
  return true;
}

static const Repairable methods = {
    .ask = ask,
    .asked = asked,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
};

static void *create(SolverContext *context) {
  return equalities_wrap(context, create_lshade(context), &methods, largest_batch(context),
                         context->settings[EQUALITIES]);
}

const SolverClass lshade_solver = {
    .name = "lshade",
    .summary = "self-adapting differential evolution with a shrinking population",
    .source = "Tanabe and Fukunaga 2014; Brest, Maucec and Boskovic 2017",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    EQUALITIES_METHODS,
};
