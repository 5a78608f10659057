/* Clerc's Standard PSO 2011, whose move does not depend on the axes:
 *
 *   G = x + c (p - x) / 3 + c (l - x) / 3,   or x + c (p - x) / 2 if l is p
 *   v <- w v + x' - x
 *   x <- x + v
 *
 * p is the particle's best point, and l the best p of those that inform it. x' lies in the sphere
 * around G that passes through x, in a uniform direction and at a uniform distance. Each particle
 * informs K others, drawn again after any iteration without a better point. At a wall, a particle
 * stops and its velocity becomes -v / 2.
 *
 * This follows Omran's MATLAB program, as SPSO2011.m of github.com/zmdsn/ALFRAME has it, so the
 * bests change after each iteration. Lengths are shares of each variable's range, as its notes
 * advise. It draws each link on its own; K draws give a link the same chance. */
#include "solvers/swarms/spso2011.h"

#include "solvers/shared/linear.h"
#include "solvers/shared/turns.h"

enum { POPULATION, INERTIA, ACCELERATION, INFORMANTS, OPTIONS };

static const Option options[OPTIONS] = {
    [POPULATION] = SWARM_POPULATION_OPTION(1, 40),
    [INERTIA] = {"inertia", OPTION_NUMBER, .low = -2, .high = 2, .when_absent = "1 / (2 ln 2)",
                 .help = "inertia weight"},
    [ACCELERATION] = {"c", OPTION_NUMBER, .low = 0, .high = 100, .when_absent = "1/2 + ln 2",
                      .help = "pull towards either best"},
    [INFORMANTS] = {"informants", OPTION_COUNT, .low = 0, .high = 1000, .preset = 3, .fixed = true,
                    .help = "how many particles each one informs, drawn with repeats"},
};

typedef struct {
  Swarm swarm;
  Turns turns;
  size_t links_each;
  size_t *informed; /* `links_each` entries per particle */
  size_t *leaders;  /* each particle's best informant */
  Score record;     /* the best score when the last iteration ended */
  Points direction; /* one row */
  double *units, *inverse_units;
} Spso2011;

static void draw_links(Spso2011 *spso) {
  const Swarm *swarm = &spso->swarm;
  for (size_t link = 0; link < swarm->size * spso->links_each; link++)
    spso->informed[link] = random_below(swarm->context->random, swarm->size);
}

/* A first velocity leads to a random point of the box. */
static void draw_velocities(Swarm *swarm) {
  domain_sample(&swarm->context->domain, swarm->context->random, swarm->velocity);
  for (size_t i = 0; i < swarm->size; i++)
    for (size_t d = 0; d < swarm->x.dim; d++)
      points_row(swarm->velocity, i)[d] -= points_row(swarm->x, i)[d];
}

/* A personal best gives way to an equal point too. */
static void score_particle(Swarm *swarm, size_t particle, Score score) {
  swarm_note(swarm, particle, score);
  if (!score_better(swarm->best_scores[particle], score, swarm->context->tolerance))
    swarm_remember(swarm, particle);
}

static void place_particle(Swarm *swarm, size_t particle, const double *x, Score score) {
  points_set(swarm->x, particle, x);
  score_particle(swarm, particle, score);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  const Domain *domain = &context->domain;
  Spso2011 *spso = swarm_create(context, sizeof *spso, 0);
  if (!spso)
    return NULL;

  size_t size = spso->swarm.size;
  spso->links_each = (size_t)context->settings[INFORMANTS].number;
  spso->informed = arena_indices(arena, size * spso->links_each, size);
  spso->leaders = arena_alloc(arena, size, sizeof(size_t));
  spso->direction = points_alloc(arena, 1, domain->dim);
  spso->units = points_state(arena, 1, domain->dim).data;
  spso->inverse_units = points_state(arena, 1, domain->dim).data;
  arena_keep(arena, &spso->record, sizeof spso->record);
  turns_init(&spso->turns, &spso->swarm, place_particle);
  if (arena->exhausted)
    return NULL;

  for (size_t d = 0; d < domain->dim; d++) {
    spso->units[d] = domain->upper[d] / 2 - domain->lower[d] / 2; /* the whole may overflow */
    spso->inverse_units[d] = 1 / spso->units[d];
  }
  draw_velocities(&spso->swarm);
  draw_links(spso);
  return spso;
}

static void find_leaders(Spso2011 *spso) {
  const Swarm *swarm = &spso->swarm;
  for (size_t i = 0; i < swarm->size; i++)
    spso->leaders[i] = i;

  const size_t *informed = spso->informed;
  for (size_t informant = 0; informant < swarm->size; informant++) {
    for (size_t k = 0; k < spso->links_each; k++) {
      size_t *leader = &spso->leaders[*informed++];
      if (score_better(swarm->best_scores[informant], swarm->best_scores[*leader],
                       swarm->context->tolerance))
        *leader = informant;
    }
  }
}

static Points move_particles(Spso2011 *spso, size_t first, size_t count) {
  Swarm *swarm = &spso->swarm;
  const SolverContext *context = swarm->context;
  double inertia = setting_or(context->settings[INERTIA], 1 / (2 * M_LN2));
  double c = setting_or(context->settings[ACCELERATION], 0.5 + M_LN2);
  SphereMove move = {.direction = spso->direction.data,
                     .units = spso->units,
                     .inverse_units = spso->inverse_units};

  find_leaders(spso);
  for (size_t i = first; i < first + count; i++) {
    move.pull = spso->leaders[i] == i ? (Pull){inertia, c / 2, 0} : (Pull){inertia, c / 3, c / 3};
    move.pull.leader = points_row(swarm->best_x, spso->leaders[i]);
    move.reach = random_uniform(context->random);
    SIMD_PICK(linear_kernels, context->target)->normals(spso->direction, context->random);
    SIMD_PICK(spso2011_kernels, context->target)->move(swarm, i, &move);
  }
  return swarm_moved(swarm, first, count);
}

static Points ask(void *solver) {
  Spso2011 *spso = solver;
  Swarm *swarm = &spso->swarm;
  return swarm_starting(swarm) ? swarm_unevaluated(swarm) : move_particles(spso, 0, swarm->size);
}

static SolverPhase adapt_links(Spso2011 *spso, SolverPhase phase) {
  const Swarm *swarm = &spso->swarm;
  if (phase == SOLVER_ITERATING)
    return phase;

  Score best = swarm->best_scores[swarm->leader];
  if (phase == SOLVER_ITERATED && !score_better(best, spso->record, swarm->context->tolerance))
    draw_links(spso);
  spso->record = best;
  return phase;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Spso2011 *spso = solver;
  Swarm *swarm = &spso->swarm;
  if (swarm_starting(swarm))
    return adapt_links(spso, swarm_begin(swarm, scores));

  for (size_t i = 0; i < swarm->size; i++)
    score_particle(swarm, i, scores[i]);
  return adapt_links(spso, SOLVER_ITERATED);
}

static void propose(void *solver, double *x, Memo *memo) {
  Spso2011 *spso = solver;
  if (turns_propose(&spso->turns, x, memo))
    memcpy(x, move_particles(spso, memo->index, 1).data, spso->swarm.x.dim * sizeof *x);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  Spso2011 *spso = solver;
  return adapt_links(spso, turns_receive(&spso->turns, x, memo, score));
}

const SolverClass spso2011_solver = {
    .name = "spso2011",
    .summary = "Standard PSO 2011: random informants, and moves that ignore the axes",
    .source = "Clerc 2011, after Omran's program",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .create = create,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    SWARM_METHODS,
};
