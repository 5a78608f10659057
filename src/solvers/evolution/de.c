/* Classic differential evolution (Storn and Price, 1997). Each individual x crosses with a mutant,
 * made of distinct others a to e, and gives way to the trial unless that is worse:
 *
 *   rand/1              a + F (b - c)
 *   best/1              best + F (a - b)
 *   current-to-best/1   x + F (best - x) + F (a - b)
 *   rand/2              a + F (b - c) + F (d - e)
 *   best/2              best + F (a - b) + F (c - d)
 *
 * With "bin", each coordinate comes from the mutant with probability CR. With "exp", a run of them
 * does, which goes on with that probability. At least one always does.
 *
 * This follows differential_evolution of SciPy 1.17, with updating = "deferred"; we have not read
 * the article. Asynchronously, a trial meets its parent as soon as it has a score. */
#include "solvers/shared/equalities.h"
#include "solvers/shared/repair.h"
#include "solvers/shared/turns.h"
#include "solvers/shared/variation.h"

enum { POPULATION, STRATEGY, SCALE, CROSSOVER, BOUNDARY, EQUALITIES, OPTIONS };
enum { MOST_OTHERS = 5 };

typedef enum { BASE_RANDOM, BASE_BEST, BASE_CURRENT } Base;

typedef struct {
  Base base;
  size_t differences; /* between random individuals */
  bool exponential;
} Strategy;

static const char *const strategy_names[] = {
    "rand/1/bin", "best/1/bin", "current-to-best/1/bin", "rand/2/bin", "best/2/bin",
    "rand/1/exp", "best/1/exp", "current-to-best/1/exp", "rand/2/exp", "best/2/exp",
    NULL};

/* In the order of their names. */
static const Strategy strategies[] = {{BASE_RANDOM, 1, false},  {BASE_BEST, 1, false},
                                      {BASE_CURRENT, 1, false}, {BASE_RANDOM, 2, false},
                                      {BASE_BEST, 2, false},    {BASE_RANDOM, 1, true},
                                      {BASE_BEST, 1, true},     {BASE_CURRENT, 1, true},
                                      {BASE_RANDOM, 2, true},   {BASE_BEST, 2, true}};

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, .low = 3, .high = 1000000, .fixed = true,
                    .when_absent = "10 per variable, from 20 up to 100",
                    .help = "number of individuals"},
    [STRATEGY] = {"strategy", OPTION_CHOICE, .preset_choice = "rand/1/bin",
                  .choices = strategy_names,
                  .help = "the mutant's base, its number of differences, and the crossover"},
    [SCALE] = {"scale", OPTION_NUMBER, .low = 0, .high = 2, .preset = 0.5,
               .help = "F, the weight of a difference"},
    [CROSSOVER] = {"crossover", OPTION_NUMBER, .low = 0, .high = 1, .preset = 0.9,
                   .help = "CR, the chance that a coordinate comes from the mutant"},
    [BOUNDARY] = {"boundary", OPTION_CHOICE, .preset_choice = "random", .choices = repair_rules,
                  .help = "where a coordinate that leaves the box goes"},
    [EQUALITIES] = EQUALITIES_OPTION,
};

typedef struct {
  Swarm swarm; /* the individuals are its positions, and also its personal bests */
  Turns turns;
  Points trials;
} De;

static size_t largest_batch(const SolverContext *context) {
  double usual = fmin(fmax(10 * (double)context->domain.dim, 20), 100);
  return (size_t)setting_or(context->settings[POPULATION], usual);
}

static size_t others_needed(Strategy strategy) {
  return 2 * strategy.differences + (strategy.base == BASE_RANDOM);
}

static bool check(const SolverContext *context, Error *error) {
  int choice = context->settings[STRATEGY].choice;
  size_t least = 1 + others_needed(strategies[choice]);
  if (largest_batch(context) < least)
    return error_set(error, "the strategy %s needs a 'population' of at least %zu; got %zu",
                     strategy_names[choice], least, largest_batch(context));
  return true;
}

static void compete(Swarm *swarm, size_t parent, const double *trial, Score score) {
  if (score_better(swarm->scores[parent], score, swarm->context->tolerance))
    return;

  points_set(swarm->x, parent, trial);
  swarm_note(swarm, parent, score);
  swarm_remember(swarm, parent);
}

static De *create_de(SolverContext *context) {
  size_t size = largest_batch(context);
  De *de = arena_alloc(context->arena, 1, sizeof *de);
  if (!de || !swarm_init(&de->swarm, context, size, 0))
    return NULL;

  de->trials = points_state(context->arena, size, context->domain.dim);
  turns_init(&de->turns, &de->swarm, compete);
  return de;
}

/* A difference that the strategy lacks has the scale 0. */
static Mutation plan_mutation(const Swarm *swarm, size_t parent, size_t best, Strategy strategy) {
  const SolverContext *context = swarm->context;
  size_t drawn[1 + MOST_OTHERS] = {parent};
  random_distinct(context->random, swarm->size, drawn, 1, 1 + others_needed(strategy));
  const size_t *other = drawn + 1;

  const double *own = points_row(swarm->x, parent);
  double scale = context->settings[SCALE].number;
  Mutation plan = {.own = own, .base = own, .plus = {own, own}, .minus = {own, own}};
  if (strategy.base == BASE_RANDOM) {
    plan.base = points_row(swarm->x, *other++);
  } else if (strategy.base == BASE_BEST) {
    plan.base = points_row(swarm->x, best);
  } else {
    plan.plus[1] = points_row(swarm->x, best);
    plan.scales[1] = scale;
  }

  for (size_t k = 0; k < strategy.differences; k++) {
    plan.plus[k] = points_row(swarm->x, *other++);
    plan.minus[k] = points_row(swarm->x, *other++);
    plan.scales[k] = scale;
  }
  return plan;
}

/* Keeps one run of the mutant's coordinates, which may wrap round, and gives the rest back. */
static void cross_exponentially(const SolverContext *context, const double *own, double *mutant) {
  size_t dim = context->domain.dim;
  size_t first = random_below(context->random, dim);
  size_t length = 1;
  while (length < dim && random_uniform(context->random) < context->settings[CROSSOVER].number)
    length++;

  for (size_t k = first + length; k < first + dim; k++) {
    size_t d = k < dim ? k : k - dim;
    mutant[d] = own[d];
  }
}

static void make_trial(const Swarm *swarm, size_t parent, size_t best, double *trial) {
  const SolverContext *context = swarm->context;
  const Setting *settings = context->settings;
  Strategy strategy = strategies[settings[STRATEGY].choice];
  Mutation plan = plan_mutation(swarm, parent, best, strategy);
  plan.crossover = strategy.exponential ? 1 : settings[CROSSOVER].number;

  SIMD_PICK(variation_kernels, context->target)
      ->mutate(&plan, context->domain.dim, context->random, trial);
  if (strategy.exponential)
    cross_exponentially(context, plan.own, trial);
  repair_trial(context, (Repair)settings[BOUNDARY].choice, plan.own, trial);
}

static size_t best_individual(const Swarm *swarm) {
  return score_best(swarm->scores, swarm->size, swarm->context->tolerance);
}

static Points asked(void *solver) {
  const De *de = solver;
  return swarm_starting(&de->swarm) ? swarm_unevaluated(&de->swarm) : de->trials;
}

static Points ask(void *solver) {
  De *de = solver;
  const Swarm *swarm = &de->swarm;
  if (swarm_starting(swarm))
    return asked(de);

  size_t best = best_individual(swarm);
  for (size_t i = 0; i < swarm->size; i++)
    make_trial(swarm, i, best, points_row(de->trials, i));
  return asked(de);
}

static SolverPhase tell(void *solver, const Score *scores) {
  De *de = solver;
  Swarm *swarm = &de->swarm;
  if (swarm_starting(swarm))
    return swarm_begin(swarm, scores);

  for (size_t i = 0; i < swarm->size; i++)
    compete(swarm, i, points_row(de->trials, i), scores[i]);
  return SOLVER_ITERATED;
}

static void propose(void *solver, double *x, Memo *memo) {
  De *de = solver;
  if (turns_propose(&de->turns, x, memo))
    make_trial(&de->swarm, memo->index, best_individual(&de->swarm), x);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  De *de = solver;
  return turns_receive(&de->turns, x, memo, score);
}

static bool member(const void *solver, size_t index, Member *individual) {
  bool exists = swarm_member(solver, index, individual);
  individual->velocity = NULL;
  individual->best_x = NULL;
  return exists;
}

static const Repairable methods = {
    .ask = ask,
    .asked = asked,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = swarm_take_in_forgetting,
    .member = member,
};

static void *create(SolverContext *context) {
  return equalities_wrap(context, create_de(context), &methods, largest_batch(context),
                         context->settings[EQUALITIES]);
}

const SolverClass de_solver = {
    .name = "de",
    .summary = "classic differential evolution, with fixed F and CR",
    .source = "Storn and Price 1997, after SciPy",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    EQUALITIES_METHODS,
};
