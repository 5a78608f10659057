/* Particle swarm optimisation (Kennedy and Eberhart, 1995), with an inertia weight (Shi and
 * Eberhart, 1998) or a constriction factor (Clerc and Kennedy, 2002):
 *
 *   v <- w v + c1 r1 (p - x) + c2 r2 (g - x)     or     v <- chi (v + c1 r1 (p - x) + c2 r2 (g -
 * x)) x <- x + v
 *
 * p is the particle's best point, and g the best p in its neighbourhood. */
#include "solvers/swarm.h"

enum {
  POPULATION,
  INERTIA,
  INERTIA_START,
  INERTIA_END,
  CONSTRICTION,
  C1,
  C2,
  VMAX,
  TOPOLOGY,
  BOUNDARY,
  FACTORS,
  UPDATE,
  START_RANGE,
  START_VELOCITY,
  OPTIONS
};
enum { CONSTANT, LINEAR, CONCAVE, CONVEX, EXPONENTIAL };
enum { GLOBAL, RING, VON_NEUMANN };
enum { FACTORS_PER_COORDINATE, FACTORS_PER_PARTICLE, FACTORS_PER_SWARM };
enum { UPDATE_PER_ITERATION, UPDATE_PER_PARTICLE };

static const char *const schedules[] = {"constant", "linear",      "concave",
                                        "convex",   "exponential", NULL};
static const char *const topologies[] = {"global", "ring", "von_neumann", NULL};
static const char *const boundaries[] = {"absorb", "clamp",  "bounce", "reflect",
                                         "wrap",   "random", NULL};
static const char *const factor_scopes[] = {"coordinate", "particle", "swarm", NULL};
static const char *const updates[] = {"iteration", "particle", NULL};

#define ACCELERATION_OPTION(name, towards) \
  { \
    name, OPTION_NUMBER, 0, 100, .when_absent = "1.49445, or 2.05 with constriction", \
                                 .help = "pull towards " towards \
  }

static const Option options[OPTIONS] = {
    [POPULATION] = SWARM_POPULATION_OPTION(1, 40),
    [INERTIA] = {"inertia", OPTION_NUMBER, -2, 2, .preset_choice = "linear", .choices = schedules,
                 .help = "inertia weight, or its schedule"},
    [INERTIA_START] = {"inertia_start", OPTION_NUMBER, 0, 2, 0.9,
                       .help = "where a named schedule starts"},
    [INERTIA_END] = {"inertia_end", OPTION_NUMBER, 0, 2, 0.4,
                     .help = "where a named schedule ends"},
    [CONSTRICTION] = {"constriction", OPTION_FLAG,
                      .help = "use Clerc's constriction factor instead of inertia"},
    [C1] = ACCELERATION_OPTION("c1", "the particle's own best"),
    [C2] = ACCELERATION_OPTION("c2", "the neighbourhood's best"),
    [VMAX] = SWARM_VMAX_OPTION(0.2),
    [TOPOLOGY] = {"topology", OPTION_CHOICE, .preset_choice = "global", .choices = topologies,
                  .help = "whose bests a particle sees"},
    [BOUNDARY] = {"boundary", OPTION_CHOICE, .preset_choice = "absorb", .choices = boundaries,
                  .help = "what a wall does to a particle"},
    [FACTORS] = {"factors", OPTION_CHOICE, .preset_choice = "coordinate", .choices = factor_scopes,
                 .help = "what the random factors are drawn for"},
    [UPDATE] = {"update", OPTION_CHOICE, .preset_choice = "iteration", .choices = updates,
                .help = "the bests are updated after each"},
    [START_RANGE] = {"start_range", OPTION_RANGE, .when_absent = "the whole box", .fixed = true,
                     .help = "where particles start"},
    [START_VELOCITY] = {"start_velocity", OPTION_RANGE, .when_absent = "within the speed limit",
                        .fixed = true, .help = "range of the first velocities"},
};

typedef struct {
  Swarm swarm;
  Pull *pulls;
  size_t columns;      /* of the von Neumann grid */
  size_t next, moving; /* the batch is `moving` particles from `next` */
  double factors[2];   /* r1 and r2, where particles share them */
} Pso;

static double acceleration(const Setting *settings, size_t which) {
  return setting_or(settings[which], settings[CONSTRICTION].number ? 2.05 : 1.49445);
}

static bool check(const SolverContext *context, Error *error) {
  const Setting *settings = context->settings, range = settings[START_RANGE];
  double sum = acceleration(settings, C1) + acceleration(settings, C2);
  if (settings[CONSTRICTION].number && sum <= 4)
    return error_set(error, "constriction needs c1 + c2 above 4; got %g", sum);
  if (settings[INERTIA].choice == EXPONENTIAL && settings[INERTIA_END].number == 0)
    return error_set(error, "exponential inertia needs inertia_end above 0");
  const Domain *domain = &context->domain;
  for (size_t d = 0; range.present && d < domain->dim; d++)
    if (range.number > domain->upper[d] || range.high < domain->lower[d])
      return error_set(error, "start_range {%g, %g} lies outside the bounds {%g, %g}", range.number,
                       range.high, domain->lower[d], domain->upper[d]);
  return true;
}

static size_t largest_batch(const SolverContext *context) {
  return (size_t)context->settings[POPULATION].number;
}

static void apply_start_ranges(Swarm *swarm) {
  const SolverContext *context = swarm->context;
  const Domain *domain = &context->domain;
  Setting place = context->settings[START_RANGE], speed = context->settings[START_VELOCITY];
  for (size_t i = 0; i < swarm->size; i++) {
    for (size_t d = 0; place.present && d < domain->dim; d++)
      points_row(swarm->x, i)[d] =
          random_between(context->random, fmax(place.number, domain->lower[d]),
                         fmin(place.high, domain->upper[d]));
    for (size_t d = 0; speed.present && d < domain->dim; d++)
      points_row(swarm->velocity, i)[d] = random_between(context->random, speed.number, speed.high);
  }
}

static void *create(SolverContext *context) {
  size_t size = largest_batch(context);
  Pso *pso = store_alloc(context->store, 1, sizeof *pso);
  Pull *pulls = store_alloc(context->store, size, sizeof *pulls);
  if (!pso || !swarm_init(&pso->swarm, context, size, context->settings[VMAX].number))
    return NULL;
  pso->pulls = pulls;
  pso->columns = (size_t)lround(sqrt((double)size));
  store_keep_indices(context->store, &pso->next, 1, size);
  store_keep_indices(context->store, &pso->moving, 1, size + 1);
  store_keep(context->store, pso->factors, sizeof pso->factors);
  apply_start_ranges(&pso->swarm);
  return pso;
}

/* The five schedules compared by Wu, Zhang and Wang (2018). */
static double inertia(const Setting *settings, double share) {
  double start = settings[INERTIA_START].number, end = settings[INERTIA_END].number;
  switch (settings[INERTIA].choice) {
  case CONSTANT:
    return start;
  case LINEAR:
    return start - (start - end) * share;
  case CONCAVE:
    return start - (start - end) * share * share;
  case CONVEX:
    return start - (start - end) * (2 * share - share * share);
  case EXPONENTIAL:
    return end * pow(start / end, 1 / (1 + 10 * share));
  default:
    return settings[INERTIA].number;
  }
}

static Pull common_pull(const SolverContext *context) {
  double c1 = acceleration(context->settings, C1), c2 = acceleration(context->settings, C2);
  if (!context->settings[CONSTRICTION].number)
    return (Pull){inertia(context->settings, context->share), c1, c2, 0};
  double sum = c1 + c2, chi = 2 / fabs(2 - sum - sqrt(sum * sum - 4 * sum));
  return (Pull){chi, chi * c1, chi * c2, 0};
}

/* The grid wraps as a helix, which gives four neighbours at any population, primes included. */
static size_t local_leader(const Pso *pso, size_t particle, int topology) {
  const Swarm *swarm = &pso->swarm;
  size_t steps[] = {1, swarm->size - 1, pso->columns, swarm->size - pso->columns},
         leader = particle;
  for (size_t k = 0; k < (topology == RING ? 2 : 4); k++) {
    size_t other = (particle + steps[k]) % swarm->size;
    if (score_better(swarm->best_scores[other], swarm->best_scores[leader],
                     swarm->context->tolerance))
      leader = other;
  }
  return leader;
}

static Points ask(void *solver) {
  Pso *pso = solver;
  Swarm *swarm = &pso->swarm;
  if (swarm->evaluated < swarm->size)
    return swarm_unevaluated(swarm);
  const Setting *settings = swarm->context->settings;
  int factors = settings[FACTORS].choice, topology = settings[TOPOLOGY].choice;
  Pull common = common_pull(swarm->context);
  pso->moving = settings[UPDATE].choice == UPDATE_PER_PARTICLE ? 1 : swarm->size - pso->next;
  for (size_t i = 0; i < pso->moving; i++) {
    size_t particle = pso->next + i;
    Pull *pull = &pso->pulls[i];
    *pull = common;
    pull->leader = topology == GLOBAL ? swarm->leader : local_leader(pso, particle, topology);
    if (factors == FACTORS_PER_COORDINATE)
      continue;
    if (factors == FACTORS_PER_PARTICLE || particle == 0) {
      pso->factors[0] = random_uniform(swarm->context->random);
      pso->factors[1] = random_uniform(swarm->context->random);
    }
    pull->cognitive *= pso->factors[0];
    pull->social *= pso->factors[1];
  }
  Flight flight = {settings[VMAX].number, (Boundary)settings[BOUNDARY].choice,
                   factors == FACTORS_PER_COORDINATE};
  return swarm_move(swarm, pso->next, pso->moving, pso->pulls, flight);
}

static SolverPhase tell(void *solver, const Score *scores) {
  Pso *pso = solver;
  Swarm *swarm = &pso->swarm;
  if (swarm->evaluated < swarm->size) {
    swarm_begin(swarm, scores);
    return SOLVER_STARTING;
  }
  for (size_t i = 0; i < pso->moving && pso->next < swarm->size; i++)
    swarm_score(swarm, pso->next++, scores[i]);
  pso->next %= swarm->size;
  return pso->next == 0 ? SOLVER_ITERATED : SOLVER_ITERATING;
}

static void adopt(void *solver, const double *x, Score score) {
  swarm_adopt(&((Pso *)solver)->swarm, x, score);
}

const SolverClass pso_solver = {
    .name = "pso",
    .summary = "particle swarm with inertia or constriction",
    .source = "Kennedy and Eberhart 1995; Shi and Eberhart 1998; Clerc and Kennedy 2002",
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .adopt = adopt,
    .member = swarm_member,
};
