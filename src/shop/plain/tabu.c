/* Tabu search as a solver: one trajectory from a greedy schedule, which goes back to its best
 * schedule when it has long found nothing. See tabu_search.c for the moves. */
#include "shop/plain/incumbent.h"
#include "shop/plain/tabu_search.h"

enum { MOVES, PATIENCE, OPTIONS };

static const double OPERATIONS_PER_ITERATION = 2e7;

static const Option options[OPTIONS] = {
    [MOVES] = {"moves", OPTION_COUNT, 2, 1e9, .when_absent = "5,000, or fewer on a very large shop",
               .help = "evaluations in an iteration"},
    [PATIENCE] = {"patience", OPTION_COUNT, 1, 1e9, 10,
                  .help = "iterations without a new best before it returns to the best"},
};

typedef struct {
  Incumbent best;
  TabuSearch tabu_search;
  Points position;
  Quality quality; /* of the position */
  size_t idle;
} Tabu;

static void *create(SolverContext *context) {
  Tabu *tabu = arena_alloc(context->arena, 1, sizeof *tabu);
  if (!tabu || !incumbent_init(&tabu->best, context))
    return NULL;
  tabu->position = points_state(context->arena, 1, context->domain.dim);
  tabu->quality = NO_QUALITY;
  arena_keep(context->arena, &tabu->quality, sizeof tabu->quality);
  arena_keep(context->arena, &tabu->idle, sizeof tabu->idle);
  return tabu_init(&tabu->tabu_search, context->arena, tabu->best.shop) ? tabu : NULL;
}

static MoveReport move(void *solver, const Allowance *allowance) {
  Tabu *tabu = solver;
  const SolverContext *context = tabu->best.context;
  double *keys = tabu->position.data;
  bool starting = tabu->quality.makespan == SHOP_HORIZON;
  double moves = setting_or(context->settings[MOVES],
                            fmin(5000, 2 + OPERATIONS_PER_ITERATION / (double)context->domain.dim));
  if (starting)
    incumbent_draft(&tabu->best, 0, keys);
  random_seed(tabu->tabu_search.walk.random, random_bits(context->random));
  int64_t evals =
      tabu_improve(&tabu->tabu_search, keys,
                   starting ? 1 : (int64_t)fmin(moves, (double)allowance->evals), allowance);
  tabu->idle =
      quality_better(tabu->tabu_search.walk.best_quality, tabu->best.quality) ? 0 : tabu->idle + 1;
  incumbent_offer(&tabu->best, keys, tabu->tabu_search.walk.best_quality);
  walk_position(&tabu->tabu_search.walk, keys);
  tabu->quality = tabu->tabu_search.walk.best_quality;
  if ((double)tabu->idle >= context->settings[PATIENCE].number) {
    points_set(tabu->position, 0, tabu->best.keys.data);
    tabu->quality = tabu->best.quality;
    tabu->idle = 0;
  }
  return incumbent_report(&tabu->best, evals, starting ? SOLVER_STARTING : SOLVER_ITERATED);
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Tabu *tabu = solver;
  incumbent_adopt(&tabu->best, x, tabu->position.data);
  points_set(tabu->position, 0, tabu->best.keys.data);
  tabu->quality = tabu->best.quality;
}

static bool member(const void *solver, size_t index, Member *member) {
  const Tabu *tabu = solver;
  *member = incumbent_member(&tabu->best, tabu->position.data, tabu->quality);
  return index == 0;
}

const SolverClass tabu_solver = {
    .name = "tabu",
    .summary = "tabu search on a shop's critical path",
    .source = "Mastrolilli and Gambardella 2000; Zhang, Li, Guan and Rao 2007",
    .kind = SOLVER_OF_MOVES,
    .needs = "a shop's makespan as the only objective",
    .options = options,
    .option_count = OPTIONS,
    .check = incumbent_check,
    .largest_batch = incumbent_largest_batch,
    .create = create,
    .move = move,
    .adopt = adopt,
    .member = member,
};
