#include "solvers/shared/genetic.h"

#include "core/space.h"
#include "solvers/shared/variation.h"

enum { MUTATE_COPIES, KEEP_COPIES };

const char *const genetic_copy_rules[] = {"mutate", "keep", NULL};

bool genetic_init(Genetic *genetic, SolverContext *context, size_t size, Selection select) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;

  *genetic = (Genetic){.context = context, .size = size, .select = select};
  genetic->x = points_state(arena, 2 * size + 1, dim); /* an odd size breeds one spare child */
  genetic->survivors = points_alloc(arena, size, dim);
  genetic->outcomes = outcomes_state(arena, 2 * size, context->objectives);
  genetic->survivor_outcomes = outcomes_state(arena, size, context->objectives);
  genetic->standings = arena_state(arena, size, sizeof(Score));
  genetic->members = arena_alloc(arena, 2 * size, sizeof(size_t));
  genetic->contestants = arena_alloc(arena, size, sizeof(size_t));
  genetic->parents = (const double **)arena_alloc(arena, size + 1, sizeof(double *));
  discrete_variation_init(&genetic->discrete, &context->domain, arena);
  arena_keep_indices(arena, &genetic->received, 1, size);
  arena_keep_indices(arena, &genetic->count, 1, size + 1);
  if (!fronts_init(&genetic->fronts, arena, 2 * size))
    return false;

  domain_sample(&context->domain, context->random, points_slice(genetic->x, 0, size));
  return true;
}

static void select_survivors(Genetic *genetic, size_t candidates) {
  fronts_sort(&genetic->fronts, genetic->outcomes, candidates, genetic->context->tolerance);
  genetic->select(genetic);

  for (size_t i = 0; i < genetic->size; i++) {
    points_set(genetic->survivors, i, points_row(genetic->x, genetic->members[i]));
    outcomes_copy(genetic->survivor_outcomes, i, genetic->outcomes, genetic->members[i]);
  }
  for (size_t i = 0; i < genetic->size; i++) {
    points_set(genetic->x, i, points_row(genetic->survivors, i));
    outcomes_copy(genetic->outcomes, i, genetic->survivor_outcomes, i);
  }
}

/* Contestants come from shuffles of the population, so that each gets two chances. */
static const double *tournament(Genetic *genetic, size_t *next) {
  if (*next + 2 > genetic->size) {
    for (size_t i = 0; i < genetic->size; i++)
      genetic->contestants[i] = i;
    random_shuffle(genetic->context->random, genetic->contestants, genetic->size);
    *next = 0;
  }

  size_t a = genetic->contestants[*next];
  size_t b = genetic->contestants[*next + 1];
  *next += 2;
  return points_row(genetic->x,
                    score_better(genetic->standings[b], genetic->standings[a], 0) ? b : a);
}

static void mutate_variable(const SolverContext *context, double *child, size_t d) {
  double power = 1 / (context->settings[GENETIC_MUTATION_INDEX].number + 1);
  double u = random_uniform(context->random);
  double step = u < 0.5 ? pow(2 * u, power) - 1 : 1 - pow(2 - 2 * u, power);
  child[d] += step * context->domain.upper[d] - step * context->domain.lower[d];
}

static double mutation_chance(const SolverContext *context) {
  return setting_or(context->settings[GENETIC_MUTATION], 1 / (double)context->domain.dim);
}

/* The gaps between mutated variables are geometric, which saves a draw for each of the others. */
static void mutate(const SolverContext *context, Points children) {
  const Domain *domain = &context->domain;
  double chance = mutation_chance(context);
  double scale = 1 / log1p(-chance);
  size_t total = children.count * domain->dim;

  for (size_t at = 0; chance > 0; at++) {
    double gap = log1p(-random_uniform(context->random)) * scale;
    if (!(gap < (double)(total - at)))
      return;
    at += (size_t)gap;
    mutate_variable(context, points_row(children, at / domain->dim), at % domain->dim);
  }
}

/* A copy of its parent would waste an evaluation, and halve the parent's crowding distance. */
static void renew_copy(const Genetic *genetic, double *child, const double *parent) {
  const SolverContext *context = genetic->context;
  const Domain *domain = &context->domain;
  for (int tries = 0; tries < 4 && memcmp(child, parent, domain->dim * sizeof *child) == 0;
       tries++) {
    size_t d = random_below(context->random, domain->dim);
    if (role_is_unordered(domain->roles[d]))
      discrete_mutate(&genetic->discrete, context->random, d, child);
    else
      mutate_variable(context, child, d);
    child[d] = fmin(fmax(child[d], domain->lower[d]), domain->upper[d]);
  }
}

/* This takes the place of what the operators for numbers made of those variables. */
static void breed_discrete(const Genetic *genetic, Points children) {
  const SolverContext *context = genetic->context;
  for (size_t i = 0; i < children.count; i++) {
    bool crosses = random_uniform(context->random) < context->settings[GENETIC_CROSSOVER].number;
    discrete_breed(&genetic->discrete, context->random, genetic->parents[i],
                   crosses ? genetic->parents[i ^ 1] : NULL, mutation_chance(context),
                   points_row(children, i));
  }
}

static Points breed(Genetic *genetic, size_t count) {
  const SolverContext *context = genetic->context;
  const Setting *settings = context->settings;
  Points children = points_slice(genetic->x, genetic->size, count);

  size_t next_contestant = genetic->size;
  for (size_t i = 0; i < count; i += 2) {
    for (size_t k = i; k < i + 2; k++) {
      genetic->parents[k] = tournament(genetic, &next_contestant);
      points_set(children, k, genetic->parents[k]);
    }
    if (random_uniform(context->random) < settings[GENETIC_CROSSOVER].number)
      SIMD_PICK(variation_kernels, context->target)
          ->cross(points_slice(children, i, 2), settings[GENETIC_CROSSOVER_INDEX].number,
                  context->random);
  }

  mutate(context, children);
  if (genetic->discrete.applies)
    breed_discrete(genetic, children);
  SIMD_PICK(space_kernels, context->target)
      ->confine(children, children, context->domain.lower, context->domain.upper);

  bool renews = settings[GENETIC_COPIES].choice == MUTATE_COPIES &&
                setting_or(settings[GENETIC_MUTATION], 1) > 0;
  for (size_t i = 0; renews && i < count; i++)
    renew_copy(genetic, points_row(children, i), genetic->parents[i]);
  return children;
}

static Points asked(void *solver) {
  const Genetic *genetic = solver;
  size_t missing = genetic->size - genetic->count;
  return points_slice(genetic->x, genetic->count, missing > 0 ? missing : genetic->size);
}

static Points ask(void *solver) {
  Genetic *genetic = solver;
  return genetic->count < genetic->size ? asked(genetic) : breed(genetic, genetic->size);
}

static void take_in(Genetic *genetic, size_t arrivals) {
  for (size_t k = 0; k < arrivals; k++)
    outcomes_copy(genetic->outcomes, genetic->count + k, genetic->context->told, k);
  size_t candidates = genetic->count + arrivals;
  genetic->count = candidates < genetic->size ? candidates : genetic->size;
  if (genetic->count == genetic->size)
    select_survivors(genetic, candidates);
}

static SolverPhase tell(void *solver, const Score *scores) {
  (void)scores;
  Genetic *genetic = solver;
  bool starting = genetic->count < genetic->size;
  take_in(genetic, starting ? genetic->size - genetic->count : genetic->size);
  return starting ? SOLVER_STARTING : SOLVER_ITERATED;
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Genetic *genetic = solver;
  points_set(genetic->x, genetic->count, x);
  take_in(genetic, 1);
}

static void propose(void *solver, double *x, Memo *memo) {
  (void)memo;
  Genetic *genetic = solver;
  const SolverContext *context = genetic->context;
  Points point = {.data = x, .count = 1, .dim = context->domain.dim};
  if (genetic->count < genetic->size)
    domain_sample(&context->domain, context->random, point);
  else
    points_set(point, 0, breed(genetic, 1).data);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  (void)memo;
  Genetic *genetic = solver;
  bool starting = genetic->count < genetic->size;
  adopt(genetic, x, score);
  if (starting)
    return SOLVER_STARTING;

  genetic->received = (genetic->received + 1) % genetic->size;
  return genetic->received == 0 ? SOLVER_ITERATED : SOLVER_ITERATING;
}

static bool member(const void *solver, size_t index, Member *member) {
  const Genetic *genetic = solver;
  if (index >= genetic->size)
    return false;
  *member = (Member){.x = points_row(genetic->x, index),
                     .vector = outcomes_vector(genetic->outcomes, index),
                     .score = genetic->outcomes.scores[index],
                     .evaluated = index < genetic->count};
  return true;
}

static Front front(const void *solver) {
  const Genetic *genetic = solver;
  return (Front){points_slice(genetic->x, 0, genetic->count), genetic->outcomes, genetic->size};
}

static const Repairable methods = {
    .ask = ask,
    .asked = asked,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
    .front = front,
};

void *genetic_solver(Genetic *genetic) {
  SolverContext *context = genetic->context;
  return equalities_wrap(context, genetic, &methods, genetic->size,
                         context->settings[GENETIC_EQUALITIES]);
}
