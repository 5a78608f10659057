/* NSGA-III: Deb and Jain, IEEE Trans. Evolutionary Computation 18(4), 2014, with the constraints of
 * its second part. The best fronts survive. Each of their points belongs to the niche of the
 * reference direction that it is nearest to, once the objectives are normalised. The last front
 * then fills the emptiest niches first: an empty one with its nearest point, and any other with a
 * random one. Tournaments go by violation alone. shared/genetic.h has the rest.
 *
 * There is one direction for each individual. This follows nsga3.py of pymoo 0.6.2; we have not
 * read the article. */
#include "solvers/shared/directions.h"
#include "solvers/shared/genetic.h"
#include "solvers/shared/intercepts.h"

#include <stdint.h>

enum { FEW_OBJECTIVES = 3, USUAL_FOR_FEW = 100, USUAL_FOR_MANY = 300 };

static const size_t NOBODY = SIZE_MAX;

static const Option options[GENETIC_OPTIONS] = {
    [GENETIC_POPULATION] = {"population", OPTION_COUNT, 2, 10000, .fixed = true,
                            .when_absent = "whole lattices of up to 100; 300 beyond 3 objectives",
                            .help = "number of individuals, and of reference directions"},
    GENETIC_BREEDING_OPTIONS(1, 30),
};

typedef struct {
  size_t survivors;
  size_t waiting; /* its first point of the last front that has yet to be taken */
} Niche;

/* A parent's or child's place among the niches. */
typedef struct {
  size_t niche;
  size_t next;     /* the one that waits after it */
  double distance; /* to the niche's direction, squared */
} Association;

typedef struct {
  Genetic genetic;
  Intercepts intercepts;
  double *directions;
  Niche *niches;
  size_t *turns; /* the order in which niches that are equally full take a point */
  Association *associations;
} Nsga3;

static size_t largest_batch(const SolverContext *context) {
  size_t most = context->objectives > FEW_OBJECTIVES ? USUAL_FOR_MANY : USUAL_FOR_FEW;
  size_t usual = context->objectives > 1 ? directions_in_lattices(context->objectives, most) : most;
  return (size_t)setting_or(context->settings[GENETIC_POPULATION], (double)usual);
}

/* The nearest direction is the one along which the point reaches farthest. */
static Association associate(const Nsga3 *nsga3, const double *vector) {
  size_t objectives = nsga3->intercepts.objectives;
  double point[MOST_OBJECTIVES];
  double squares = 0;
  for (size_t k = 0; k < objectives; k++) {
    point[k] = intercepts_normalise(&nsga3->intercepts, vector, k);
    squares += point[k] * point[k];
  }

  size_t nearest = 0;
  double farthest = -INFINITY;
  for (size_t niche = 0; niche < nsga3->genetic.size; niche++) {
    const double *direction = nsga3->directions + niche * objectives;
    double reach = 0;
    for (size_t k = 0; k < objectives; k++)
      reach += point[k] * direction[k];
    if (reach > farthest) {
      farthest = reach;
      nearest = niche;
    }
  }

  double distance = squares - farthest * farthest;
  return (Association){.niche = nearest, .distance = isnan(distance) ? INFINITY : distance};
}

/* The members from `kept` on wait in their niches, in random order. But in a niche without a
 * survivor, the nearest is first. */
static void fill_niches(Nsga3 *nsga3, size_t kept, size_t count) {
  Genetic *genetic = &nsga3->genetic;
  for (size_t niche = 0; niche < genetic->size; niche++)
    nsga3->niches[niche] = (Niche){.waiting = NOBODY};
  random_shuffle(genetic->context->random, genetic->members + kept, count - kept);

  for (size_t i = 0; i < count; i++) {
    size_t member = genetic->members[i];
    Association *own = &nsga3->associations[member];
    *own = associate(nsga3, outcomes_vector(genetic->outcomes, member));
    Niche *niche = &nsga3->niches[own->niche];
    if (i < kept) {
      niche->survivors++;
      continue;
    }

    size_t *link = &niche->waiting;
    if (niche->survivors == 0 && *link != NOBODY &&
        nsga3->associations[*link].distance <= own->distance)
      link = &nsga3->associations[*link].next;
    own->next = *link;
    *link = member;
  }
}

static void take_from_niches(Nsga3 *nsga3, size_t kept) {
  Genetic *genetic = &nsga3->genetic;
  size_t open = 0;
  for (size_t niche = 0; niche < genetic->size; niche++)
    if (nsga3->niches[niche].waiting != NOBODY)
      nsga3->turns[open++] = niche;

  for (size_t fullness = 0; kept < genetic->size; fullness++) {
    random_shuffle(genetic->context->random, nsga3->turns, open);
    for (size_t turn = 0; turn < open && kept < genetic->size; turn++) {
      Niche *niche = &nsga3->niches[nsga3->turns[turn]];
      if (niche->survivors != fullness || niche->waiting == NOBODY)
        continue;

      genetic->members[kept++] = niche->waiting;
      niche->waiting = nsga3->associations[niche->waiting].next;
      niche->survivors++;
    }
  }
}

/* The violation, or 0 if it is tolerated. */
static double excess(const Genetic *genetic, size_t position) {
  double violation = genetic->outcomes.scores[genetic->members[position]].violation;
  return violation > genetic->context->tolerance ? violation : 0;
}

static void select_by_niches(Genetic *genetic) {
  Nsga3 *nsga3 = (Nsga3 *)genetic;
  size_t leading = fronts_members(&genetic->fronts, 0, genetic->members);
  size_t kept = 0;
  size_t count = leading;
  for (size_t front = 1; count < genetic->size; front++) {
    kept = count;
    count += fronts_members(&genetic->fronts, front, genetic->members + kept);
  }

  size_t least_violating = leading;
  while (least_violating < count && excess(genetic, least_violating) == excess(genetic, 0))
    least_violating++;
  intercepts_update(&nsga3->intercepts, genetic->outcomes, genetic->members, leading,
                    least_violating);

  if (count > genetic->size) {
    fill_niches(nsga3, kept, count);
    take_from_niches(nsga3, kept);
  }
  for (size_t i = 0; i < genetic->size; i++)
    genetic->standings[i] = (Score){.violation = excess(genetic, i)};
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t size = largest_batch(context);
  Nsga3 *nsga3 = arena_alloc(arena, 1, sizeof *nsga3);
  if (!nsga3 || !genetic_init(&nsga3->genetic, context, size, select_by_niches))
    return NULL;

  intercepts_init(&nsga3->intercepts, arena, context->objectives);
  nsga3->directions = arena_alloc(arena, size, context->objectives * sizeof(double));
  nsga3->niches = arena_alloc(arena, size, sizeof(Niche));
  nsga3->turns = arena_alloc(arena, size, sizeof(size_t));
  nsga3->associations = arena_alloc(arena, 2 * size, sizeof(Association));
  if (arena->exhausted)
    return NULL;

  directions_spread(nsga3->directions, size, context->objectives);
  return genetic_solver(&nsga3->genetic);
}

const SolverClass nsga3_solver = {
    .name = "nsga3",
    .summary = "genetic algorithm for many objectives, along reference directions",
    .source = "Deb and Jain 2014, after pymoo",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = GENETIC_OPTIONS,
    .largest_batch = largest_batch,
    .create = create,
    GENETIC_METHODS,
};
