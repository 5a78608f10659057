/* Tabu search as a solver: one trajectory from a greedy schedule, which goes back to its best
 * schedule when it has long found nothing. See tabu_search.c for the moves. */
#include "shop/plain/incumbent.h"
#include "shop/plain/tabu_search.h"

enum { MOVES, PATIENCE, OPTIONS };

static const double USUAL_MOVES = 5000;
static const double OPERATIONS_PER_ITERATION = 1e7;

static const Option options[OPTIONS] = {
    [MOVES] = {"moves", OPTION_COUNT, 2, 1e9, .when_absent = "5,000, or fewer on a very large shop",
               .help = "evaluations in an iteration"},
    [PATIENCE] = {"patience", OPTION_COUNT, 1, 1e9, 10,
                  .help = "iterations without a new best before it returns to the best"},
};

typedef struct {
  Incumbent best;
  TabuSearch search;
  Solution position, arrival;
  size_t idle; /* iterations since the last new best */
} Tabu;

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  Tabu *tabu = arena_alloc(arena, 1, sizeof *tabu);
  if (!tabu || !incumbent_init(&tabu->best, context))
    return NULL;

  solution_init_state(&tabu->position, arena, tabu->best.shop);
  solution_init(&tabu->arrival, arena, tabu->best.shop);
  arena_keep(arena, &tabu->idle, sizeof tabu->idle);
  return tabu_init(&tabu->search, arena, tabu->best.shop) ? tabu : NULL;
}

static int64_t moves_in_iteration(const Tabu *tabu, const Allowance *allowance) {
  double affordable = 2 + OPERATIONS_PER_ITERATION / (double)tabu->best.shop->operation_count;
  double moves = setting_or(tabu->best.context->settings[MOVES], fmin(USUAL_MOVES, affordable));
  return (int64_t)fmin(moves, (double)allowance->evals);
}

static void return_to_best(Tabu *tabu) {
  solution_copy(tabu->best.shop, &tabu->position, &tabu->best.solution);
}

static MoveReport move(void *solver, const Allowance *allowance) {
  Tabu *tabu = solver;
  const SolverContext *context = tabu->best.context;
  Solution *position = &tabu->position;
  Walk *walk = &tabu->search.walk;

  bool starting = !isfinite(position->cost.value);
  if (starting)
    incumbent_draft(&tabu->best, 0, position);

  random_seed(walk->random, random_bits(context->random));
  int64_t budget = starting ? 1 : moves_in_iteration(tabu, allowance);
  int64_t evals = tabu_improve(&tabu->search, position->schedule, budget, allowance);
  position->cost = walk->best_cost;
  tabu->idle = cost_better(position->cost, tabu->best.solution.cost) ? 0 : tabu->idle + 1;
  incumbent_offer(&tabu->best, position);

  position->cost = walk_position(walk, position->schedule);
  if ((double)tabu->idle >= context->settings[PATIENCE].number) {
    return_to_best(tabu);
    tabu->idle = 0;
  }
  return incumbent_report(&tabu->best, evals, starting ? SOLVER_STARTING : SOLVER_ITERATED);
}

/* Poor migrants may come often, and must not keep the walk from leaving its best. */
static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Tabu *tabu = solver;
  Cost before = tabu->best.solution.cost;
  incumbent_adopt(&tabu->best, x, &tabu->arrival);
  if (cost_better(tabu->best.solution.cost, before))
    return_to_best(tabu);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Tabu *tabu = solver;
  if (index > 0)
    return false;

  *member = incumbent_member(&tabu->best, &tabu->position);
  incumbent_remember(&tabu->best, member);
  return true;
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
