/* A population of schedules around the tabu search. A child takes each job, with its machines and
 * its place in time, from one of two parents, and is then searched. population.h says who survives.
 *
 * The children of a generation get their seeds and budgets beforehand, and are taken in in order,
 * so the number of threads changes nothing. */
#include "core/threads.h"
#include "shop/plain/incumbent.h"
#include "shop/plain/tabu_search.h"
#include "shop/population.h"

enum { POPULATION, OFFSPRING, MOVES, OPTIONS };
enum { MOST_MEMBERS = 60, LEAST_MEMBERS = 4, LEAST_OFFSPRING = 4 };

/* A large shop gets fewer members, and shorter searches. */
static const double OPERATIONS_IN_POPULATION = 1e6;
static const double OPERATIONS_PER_SEARCH = 3e7;

static const double MOVES_PER_OPERATION = 50;
static const double GENERATIONS = 25;
static const double FIRST_DISTANCE = 0.4;

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, 1, 1000,
                    .when_absent = "as many as the budget can evolve", .fixed = true,
                    .help = "number of schedules"},
    [OFFSPRING] = {"offspring", OPTION_COUNT, 1, 1024,
                   .when_absent = "4, or one per worker if the budget is only time", .fixed = true,
                   .help = "children searched side by side in a generation"},
    [MOVES] = {"moves", OPTION_COUNT, 1, 1e9, .when_absent = "by the shop's size and the budget",
               .help = "evaluations in each child's search"},
};

typedef struct {
  TabuSearch search;
  Solution solution;
  int64_t budget, evals;
} Child;

typedef struct {
  Incumbent best;
  Population population;
  size_t size;  /* that the population is to have; 0 until the speed is known */
  double moves; /* in each search, from then on */
  Child *children;
  size_t child_count;
  uint8_t *parent_of; /* scratch: of each job, 0 or 1 */
  const Allowance *allowance;
} Memetic;

static bool is_sound(const void *subject) {
  const Memetic *memetic = subject;
  return memetic->size == 0 || (memetic->moves >= 1 && memetic->moves <= 2 + OPERATIONS_PER_SEARCH);
}

static void create_children(Memetic *memetic) {
  const SolverContext *context = memetic->best.context;
  Arena *arena = context->arena;
  double usual = fmax(LEAST_OFFSPRING, (double)context->timed_workers);
  memetic->child_count = (size_t)setting_or(context->settings[OFFSPRING], usual);
  memetic->children = arena_alloc(arena, memetic->child_count, sizeof(Child));

  for (size_t k = 0; k < memetic->child_count && !arena->exhausted; k++) {
    solution_init(&memetic->children[k].solution, arena, memetic->best.shop);
    tabu_init(&memetic->children[k].search, arena, memetic->best.shop);
  }
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  Memetic *memetic = arena_alloc(arena, 1, sizeof *memetic);
  if (!memetic || !incumbent_init(&memetic->best, context))
    return NULL;

  const Shop *shop = memetic->best.shop;
  double affordable = fmin(MOST_MEMBERS, OPERATIONS_IN_POPULATION / (double)shop->operation_count);
  size_t capacity = (size_t)setting_or(context->settings[POPULATION], fmax(1, affordable));
  population_init(&memetic->population, arena, shop, capacity, FIRST_DISTANCE);

  arena_keep_indices(arena, &memetic->size, 1, capacity + 1);
  arena_keep(arena, &memetic->moves, sizeof memetic->moves);
  arena_require(arena, is_sound, memetic);

  memetic->parent_of = arena_alloc(arena, shop->job_count, sizeof(uint8_t));
  create_children(memetic);
  return arena->exhausted ? NULL : memetic;
}

static void take_in(Memetic *memetic, const Solution *solution) {
  size_t size = memetic->size ? memetic->size : memetic->population.capacity;
  incumbent_offer(&memetic->best, solution);
  population_add(&memetic->population, solution, size, memetic->best.context->share);
}

/* Merges the parents' orders by rank. At one rank, the lower operation goes first. */
static void inherit(const Memetic *memetic, const Schedule parents[2], Schedule child) {
  const Shop *shop = memetic->best.shop;
  size_t count = 0;
  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    size_t first = parents[1].order[rank] < parents[0].order[rank];
    for (size_t turn = 0; turn < 2; turn++) {
      size_t parent = first ^ turn;
      uint32_t op = parents[parent].order[rank];
      if (memetic->parent_of[shop->job_of[op]] == parent) {
        child.order[count++] = op;
        child.modes[op] = parents[parent].modes[op];
      }
    }
  }
}

static void cross(Memetic *memetic, Schedule child) {
  const Population *population = &memetic->population;
  Random *random = memetic->best.context->random;
  size_t chosen[2];
  random_distinct(random, population->count, chosen, 0, 2);
  for (size_t job = 0; job < memetic->best.shop->job_count; job++)
    memetic->parent_of[job] = (uint8_t)random_below(random, 2);

  Schedule parents[2] = {population->members[chosen[0]].schedule,
                         population->members[chosen[1]].schedule};
  inherit(memetic, parents, child);
}

/* With too little budget to evolve, all children search on from the best. */
static void conceive(Memetic *memetic, Solution *child) {
  Incumbent *best = &memetic->best;
  if (memetic->population.count == 0)
    incumbent_draft(best, 0, child);
  else if (memetic->size < LEAST_MEMBERS)
    solution_copy(best->shop, child, &best->solution);
  else if (memetic->population.count < memetic->size)
    incumbent_draft(best, random_between(best->context->random, 0.2, 1), child);
  else
    cross(memetic, child->schedule);
}

/* More budget buys both longer searches and more members. */
static void plan(Memetic *memetic, double expected_evals) {
  double operations = (double)memetic->best.shop->operation_count;
  double least_moves = MOVES_PER_OPERATION * operations;
  double searches = expected_evals / least_moves / GENERATIONS; /* in each generation */

  double size = fmin(searches, sqrt(searches * 12));
  size = fmax(1, fmin(size, (double)memetic->population.capacity));
  memetic->size = (size_t)setting_or(memetic->best.context->settings[POPULATION], size);

  double moves = fmax(least_moves, expected_evals / (double)memetic->size / GENERATIONS);
  moves = fmin(moves, 10 * least_moves);
  memetic->moves = fmin(moves, 2 + OPERATIONS_PER_SEARCH / operations);
}

/* Until there is a plan, the searches are short ones that measure the speed. */
static int64_t moves_per_child(const Memetic *memetic) {
  double operations = (double)memetic->best.shop->operation_count;
  double probe = 2 + fmin(1000, OPERATIONS_PER_SEARCH / 10 / operations);
  double usual = memetic->size ? memetic->moves : probe;
  return (int64_t)setting_or(memetic->best.context->settings[MOVES], usual);
}

static void conceive_generation(Memetic *memetic, int64_t evals) {
  int64_t moves = moves_per_child(memetic);
  for (size_t k = 0; k < memetic->child_count; k++) {
    Child *child = &memetic->children[k];
    child->budget = moves < evals ? moves : evals;
    child->evals = 0;
    evals -= child->budget;

    random_seed(child->search.walk.random, random_bits(memetic->best.context->random));
    if (child->budget > 0)
      conceive(memetic, &child->solution);
  }
}

static void search_child(void *solver, size_t index) {
  Memetic *memetic = solver;
  Child *child = &memetic->children[index];
  if (child->budget == 0)
    return;

  child->evals =
      tabu_improve(&child->search, child->solution.schedule, child->budget, memetic->allowance);
  child->solution.cost = child->search.walk.best_cost;
}

static MoveReport move(void *solver, const Allowance *allowance) {
  Memetic *memetic = solver;
  bool starting = memetic->population.count == 0;
  if (!starting && memetic->size == 0 && allowance->expected_evals > 0)
    plan(memetic, allowance->expected_evals);

  conceive_generation(memetic, starting ? 1 : allowance->evals);
  memetic->allowance = allowance;
  threads_each(memetic->child_count, allowance->workers, search_child, memetic);

  int64_t evals = 0;
  for (size_t k = 0; k < memetic->child_count && memetic->children[k].evals > 0; k++) {
    take_in(memetic, &memetic->children[k].solution);
    evals += memetic->children[k].evals;
  }
  return incumbent_report(&memetic->best, evals, starting ? SOLVER_STARTING : SOLVER_ITERATED);
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Memetic *memetic = solver;
  Solution *newcomer = &memetic->children[0].solution;
  incumbent_adopt(&memetic->best, x, newcomer);
  take_in(memetic, newcomer);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Memetic *memetic = solver;
  if (index >= memetic->population.count)
    return false;

  *member = incumbent_member(&memetic->best, &memetic->population.members[index]);
  return true;
}

const SolverClass memetic_solver = {
    .name = "memetic",
    .summary = "a population of schedules around the tabu search, on all cores",
    .source = "our own, with the diversity control of Constantino and Segura 2022",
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
