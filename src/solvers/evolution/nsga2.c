/* NSGA-II: Deb, Pratap, Agarwal and Meyarivan, IEEE Trans. Evolutionary Computation 6(2), 2002.
 * The best fronts survive, and the last of them is thinned by crowding. Tournaments go by rank and
 * then crowding. shared/genetic.h has the rest. */
#include "solvers/shared/genetic.h"

enum { THINNING = GENETIC_OPTIONS, OPTIONS };

/* In the order of Thinning. */
static const char *const thinnings[] = {"crowding", "stepwise", "nearest", "shifted", NULL};

static const Option options[OPTIONS] = {
    [GENETIC_POPULATION] = {"population", OPTION_COUNT, 2, 1000000, 100, .fixed = true,
                            .help = "number of individuals"},
    GENETIC_BREEDING_OPTIONS(0.9, 20),
    [THINNING] = {"thinning", OPTION_CHOICE, .preset_choice = "crowding", .choices = thinnings,
                  .help = "how the last front is cut; the others suit 2, 3 and more objectives"},
};

typedef struct {
  Genetic genetic;
  Crowding crowding;
} Nsga2;

static size_t largest_batch(const SolverContext *context) {
  return (size_t)context->settings[GENETIC_POPULATION].number;
}

/* A standing has the rank as its violation, and minus the crowding distance as its f. */
static void select_by_crowding(Genetic *genetic) {
  Crowding *crowding = &((Nsga2 *)genetic)->crowding;
  Thinning rule = (Thinning)genetic->context->settings[THINNING].choice;

  size_t kept = 0;
  for (size_t front = 0; kept < genetic->size; front++) {
    size_t *members = genetic->members + kept;
    size_t count = fronts_members(&genetic->fronts, front, members);
    size_t room = genetic->size - kept;
    crowding_thin(crowding, genetic->outcomes, members, count, room, rule);
    for (size_t k = 0; k < count && k < room; k++, kept++)
      genetic->standings[kept] = (Score){-crowding->distances[k], (double)front};
  }
}

static void *create(SolverContext *context) {
  size_t size = largest_batch(context);
  Nsga2 *nsga2 = arena_alloc(context->arena, 1, sizeof *nsga2);
  if (!nsga2 || !genetic_init(&nsga2->genetic, context, size, select_by_crowding))
    return NULL;

  crowding_init(&nsga2->crowding, context->arena, 2 * size, context->objectives);
  return genetic_solver(&nsga2->genetic);
}

const SolverClass nsga2_solver = {
    .name = "nsga2",
    .summary = "genetic algorithm for several objectives",
    .source = "Deb, Pratap, Agarwal and Meyarivan 2002",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    GENETIC_METHODS,
};
