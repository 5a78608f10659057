/* Nelder and Mead's simplex (1965), with Gao and Han's coefficients for n variables (2012).
 * With c the centroid of all vertices but the worst, a trial point is c + t (c - worst):
 *
 *   reflection   t = 1
 *   expansion    t = 1 + 2/n
 *   contraction  t = 3/4 - 1/(2n) outside, and its negative inside
 *
 * If a contraction fails, the simplex shrinks towards its best vertex by the factor 1 - 1/n.
 * Trial points are clamped to the walls, and a simplex that has collapsed starts again. */
#include "core/solver.h"

enum { STEP, OPTIONS };
enum {
  STAGE_BUILD,
  STAGE_REFLECT,
  STAGE_EXPAND,
  STAGE_OUTSIDE,
  STAGE_INSIDE,
  STAGE_SHRINK,
  STAGES
};
enum { REFLECTION, SECOND_TRIAL, TRIALS };
enum { MOST_VARIABLES = 2000 };

static const Option options[OPTIONS] = {
    [STEP] = {"step", OPTION_NUMBER, .low = 1e-12, .high = 0.5, .preset = 0.1,
              .help = "size of a new simplex, as a share of each variable's range"},
};

typedef struct {
  SolverContext *context;
  Points vertices;
  Score *scores;
  size_t *ranking, *scratch;
  double *centroid;
  Points trials; /* the reflection, and the expansion or contraction that follows it */
  Score reflection_score;
  Score record; /* the best score at which a simplex has collapsed */
  size_t stage;
  size_t first_known; /* 1 if vertex 0 of a new or shrunk simplex has its score, else 0 */
} Simplex;

static bool check(const SolverContext *context, Error *error) {
  size_t dim = context->domain.dim;
  if (dim > MOST_VARIABLES)
    return error_set(error, "it takes up to %d variables; got %zu", MOST_VARIABLES, dim);
  return true;
}

static size_t largest_batch(const SolverContext *context) { return context->domain.dim + 1; }

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  Simplex *simplex = arena_alloc(arena, 1, sizeof *simplex);
  if (!simplex)
    return NULL;

  simplex->context = context;
  simplex->record = SCORE_FAILED;
  simplex->vertices = points_state(arena, dim + 1, dim);
  simplex->trials = points_state(arena, TRIALS, dim);
  simplex->scores = arena_state(arena, dim + 1, sizeof(Score));
  simplex->ranking = arena_indices(arena, dim + 1, dim + 1);
  simplex->scratch = arena_alloc(arena, dim + 1, sizeof(size_t));
  simplex->centroid = arena_state(arena, dim, sizeof(double));
  arena_keep(arena, &simplex->reflection_score, sizeof(Score));
  arena_keep(arena, &simplex->record, sizeof(Score));
  arena_keep_indices(arena, &simplex->stage, 1, STAGES);
  arena_keep_indices(arena, &simplex->first_known, 1, 2);
  if (arena->exhausted)
    return NULL;

  domain_sample(&context->domain, context->random, simplex->vertices);
  return simplex;
}

static bool better(const Simplex *simplex, Score a, Score b) {
  return score_better(a, b, simplex->context->tolerance);
}

static size_t best(const Simplex *simplex) { return simplex->ranking[0]; }
static size_t worst(const Simplex *simplex) { return simplex->ranking[simplex->vertices.dim]; }

/* Whether the batch is the simplex's vertices, rather than one trial point. */
static bool rebuilding(const Simplex *simplex) {
  return simplex->stage == STAGE_BUILD || simplex->stage == STAGE_SHRINK;
}

static Points unevaluated_vertices(const Simplex *simplex) {
  size_t first = simplex->first_known;
  return points_slice(simplex->vertices, first, simplex->vertices.count - first);
}

/* Each other vertex lies one step from vertex 0 along its own axis, backwards if a wall is near. */
static Points ask_build(Simplex *simplex) {
  const Domain *domain = &simplex->context->domain;
  const double *first = points_row(simplex->vertices, 0);
  for (size_t d = 0; d < domain->dim; d++) {
    double step = fmin(fmax(simplex->context->settings[STEP].number, domain->spacings[d]), 0.5);
    double from = domain_share(domain, d, first[d]);
    double to = from + step <= 1 ? from + step : from - step;
    points_set(simplex->vertices, d + 1, first);
    points_row(simplex->vertices, d + 1)[d] = domain_value(domain, d, to);
  }
  return unevaluated_vertices(simplex);
}

static Points ask_shrink(Simplex *simplex, double factor) {
  const double *first = points_row(simplex->vertices, 0);
  for (size_t i = 1; i < simplex->vertices.count; i++) {
    double *vertex = points_row(simplex->vertices, i);
    for (size_t d = 0; d < simplex->vertices.dim; d++)
      vertex[d] = (1 - factor) * first[d] + factor * vertex[d];
  }
  return unevaluated_vertices(simplex);
}

static Points ask_trial(Simplex *simplex, size_t trial, double t) {
  const Domain *domain = &simplex->context->domain;
  const double *from = points_row(simplex->vertices, worst(simplex));
  for (size_t d = 0; d < domain->dim; d++) {
    double value = simplex->centroid[d] + t * (simplex->centroid[d] - from[d]);
    points_row(simplex->trials, trial)[d] = fmin(fmax(value, domain->floor[d]), domain->ceiling[d]);
  }
  return points_slice(simplex->trials, trial, 1);
}

static void find_centroid(Simplex *simplex) {
  size_t dim = simplex->vertices.dim;
  double weight = 1 / (double)dim;
  memset(simplex->centroid, 0, dim * sizeof *simplex->centroid);
  for (size_t rank = 0; rank < dim; rank++)
    for (size_t d = 0; d < dim; d++)
      simplex->centroid[d] += weight * points_row(simplex->vertices, simplex->ranking[rank])[d];
}

static Points ask(void *solver) {
  Simplex *simplex = solver;
  double n = fmax(2, (double)simplex->vertices.dim);
  double contraction = 0.75 - 0.5 / n;

  switch (simplex->stage) {
  case STAGE_REFLECT:
    find_centroid(simplex);
    return ask_trial(simplex, REFLECTION, 1);
  case STAGE_EXPAND:
    return ask_trial(simplex, SECOND_TRIAL, 1 + 2 / n);
  case STAGE_OUTSIDE:
    return ask_trial(simplex, SECOND_TRIAL, contraction);
  case STAGE_INSIDE:
    return ask_trial(simplex, SECOND_TRIAL, -contraction);
  case STAGE_SHRINK:
    return ask_shrink(simplex, 1 - 1 / n);
  default:
    return ask_build(simplex);
  }
}

/* Swaps the best vertex with vertex 0. Only its score follows, as the others are about to move. */
static void put_best_first(Simplex *simplex) {
  double *first = points_row(simplex->vertices, 0);
  double *other = points_row(simplex->vertices, best(simplex));
  for (size_t d = 0; d < simplex->vertices.dim; d++) {
    double held = first[d];
    first[d] = other[d];
    other[d] = held;
  }
  simplex->scores[0] = simplex->scores[best(simplex)];
  simplex->first_known = 1;
}

static bool collapsed(const Simplex *simplex) {
  const Domain *domain = &simplex->context->domain;
  const double *a = points_row(simplex->vertices, best(simplex));
  const double *b = points_row(simplex->vertices, worst(simplex));
  double size = 0;
  for (size_t d = 0; d < domain->dim; d++)
    size = fmax(size, fabs(domain_share(domain, d, a[d]) - domain_share(domain, d, b[d])));

  bool flat = !better(simplex, simplex->scores[best(simplex)], simplex->scores[worst(simplex)]);
  return size < (flat ? 1e-4 : 1e-14);
}

/* A simplex can collapse short of a minimum, so one that set a record is built again around its
 * best point. Any other starts somewhere new. */
static void restart(Simplex *simplex) {
  SolverContext *context = simplex->context;
  put_best_first(simplex);
  if (better(simplex, simplex->scores[0], simplex->record)) {
    simplex->record = simplex->scores[0];
  } else {
    domain_sample(&context->domain, context->random, points_slice(simplex->vertices, 0, 1));
    simplex->first_known = 0;
  }
  simplex->stage = STAGE_BUILD;
  context->restarts++;
}

/* Ranks the vertices for the next reflection, and returns `phase`. */
static SolverPhase end_iteration(Simplex *simplex, SolverPhase phase) {
  score_rank(simplex->ranking, simplex->scratch, simplex->vertices.count, simplex->scores,
             simplex->context->tolerance);
  simplex->stage = STAGE_REFLECT;
  if (phase == SOLVER_ITERATED && collapsed(simplex))
    restart(simplex);
  return phase;
}

static SolverPhase replace_worst(Simplex *simplex, size_t trial, Score score) {
  points_set(simplex->vertices, worst(simplex), points_row(simplex->trials, trial));
  simplex->scores[worst(simplex)] = score;
  return end_iteration(simplex, SOLVER_ITERATED);
}

static SolverPhase tell_reflection(Simplex *simplex, Score score) {
  const Score *scores = simplex->scores;
  size_t second_worst = simplex->ranking[simplex->vertices.dim - 1];
  simplex->reflection_score = score;

  if (better(simplex, score, scores[best(simplex)]))
    simplex->stage = STAGE_EXPAND;
  else if (better(simplex, score, scores[second_worst]))
    return replace_worst(simplex, REFLECTION, score);
  else if (better(simplex, score, scores[worst(simplex)]))
    simplex->stage = STAGE_OUTSIDE;
  else
    simplex->stage = STAGE_INSIDE;
  return SOLVER_ITERATING;
}

static SolverPhase tell_expansion(Simplex *simplex, Score score) {
  if (better(simplex, score, simplex->reflection_score))
    return replace_worst(simplex, SECOND_TRIAL, score);
  return replace_worst(simplex, REFLECTION, simplex->reflection_score);
}

static SolverPhase tell_contraction(Simplex *simplex, Score score) {
  bool accepted = simplex->stage == STAGE_OUTSIDE
                      ? !better(simplex, simplex->reflection_score, score)
                      : better(simplex, score, simplex->scores[worst(simplex)]);
  if (accepted)
    return replace_worst(simplex, SECOND_TRIAL, score);

  put_best_first(simplex);
  simplex->stage = STAGE_SHRINK;
  return SOLVER_ITERATING;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Simplex *simplex = solver;
  if (rebuilding(simplex)) {
    size_t count = unevaluated_vertices(simplex).count;
    memcpy(simplex->scores + simplex->first_known, scores, count * sizeof *scores);
    return end_iteration(simplex,
                         simplex->stage == STAGE_BUILD ? SOLVER_STARTING : SOLVER_ITERATED);
  }
  if (simplex->stage == STAGE_REFLECT)
    return tell_reflection(simplex, scores[0]);
  if (simplex->stage == STAGE_EXPAND)
    return tell_expansion(simplex, scores[0]);
  return tell_contraction(simplex, scores[0]);
}

static Score best_known_score(const Simplex *simplex) {
  if (!rebuilding(simplex))
    return simplex->scores[best(simplex)];
  return simplex->first_known ? simplex->scores[0] : SCORE_FAILED;
}

/* A point that beats the whole simplex becomes the corner of a new one. */
static void adopt(void *solver, const double *x, Score score) {
  Simplex *simplex = solver;
  if (!better(simplex, score, best_known_score(simplex)))
    return;

  points_set(simplex->vertices, 0, x);
  simplex->scores[0] = score;
  simplex->first_known = 1;
  simplex->stage = STAGE_BUILD;
}

static bool member(const void *solver, size_t index, Member *member) {
  const Simplex *simplex = solver;
  if (index >= simplex->vertices.count)
    return false;
  *member = (Member){.x = points_row(simplex->vertices, index),
                     .score = simplex->scores[index],
                     .evaluated = !rebuilding(simplex) || index < simplex->first_known};
  return true;
}

const SolverClass nelder_mead_solver = {
    .name = "nelder_mead",
    .summary = "simplex search for a few variables, with restarts",
    .source = "Nelder and Mead 1965; Gao and Han 2012",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .adopt = adopt,
    .member = member,
};
