/* A population of schedules around the tabu search. A child takes each job, with its machines and
 * its place in time, from one of two parents, and is then searched. Survivors must keep a distance
 * from better ones, which shrinks to nothing over the budget (Constantino and Segura, 2022).
 *
 * The children of a generation get their seeds and budgets beforehand, and are taken in in order,
 * so the number of threads changes nothing. */
#include "core/threads.h"
#include "shop/keys.h"
#include "shop/plain/incumbent.h"
#include "shop/plain/tabu_search.h"

enum { POPULATION, OFFSPRING, MOVES, OPTIONS };
enum { MOST_MEMBERS = 60, LEAST_MEMBERS = 4, MOST_KEYS = 2000000 };

static const double OPERATIONS_PER_SEARCH = 3e7, MOVES_PER_OPERATION = 50, GENERATIONS = 25;

/* The distance to keep is at first this part of the first members', and 0 at this share of the
 * budget. */
static const double FIRST_DISTANCE = 0.4, CONVERGED_AT = 0.9;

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
  TabuSearch tabu_search;
  double *keys;
  int64_t budget, evals;
} Child;

typedef struct {
  Incumbent best;
  Points members; /* one more than the most that survive */
  Quality *qualities;
  double *distances;  /* between members */
  size_t count, size; /* the size is 0 until the speed is known */
  double first_spread, moves;
  Child *children;
  size_t child_count;
  const Allowance *allowance;
} Memetic;

static bool is_sound(const void *subject) {
  const Memetic *memetic = subject;
  return memetic->size == 0 || (memetic->moves >= 1 && memetic->moves <= 2 + OPERATIONS_PER_SEARCH);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  Memetic *memetic = arena_alloc(arena, 1, sizeof *memetic);
  if (!memetic || !incumbent_init(&memetic->best, context))
    return NULL;
  size_t room = 1 + (size_t)setting_or(context->settings[POPULATION],
                                       fmax(1, fmin(MOST_MEMBERS, MOST_KEYS / (double)dim)));
  memetic->members = points_state(arena, room, dim);
  memetic->qualities = arena_state(arena, room, sizeof(Quality));
  memetic->distances = arena_state(arena, room * room, sizeof(double));
  memetic->child_count =
      (size_t)setting_or(context->settings[OFFSPRING], fmax(4, (double)context->timed_workers));
  memetic->children = arena_alloc(arena, memetic->child_count, sizeof(Child));
  arena_keep_indices(arena, &memetic->count, 1, room);
  arena_keep_indices(arena, &memetic->size, 1, room);
  arena_keep(arena, &memetic->first_spread, sizeof memetic->first_spread);
  arena_keep(arena, &memetic->moves, sizeof memetic->moves);
  arena_require(arena, is_sound, memetic);
  for (size_t k = 0; !arena->exhausted && k < memetic->child_count; k++) {
    memetic->children[k].keys = points_alloc(arena, 1, dim).data;
    tabu_init(&memetic->children[k].tabu_search, arena, memetic->best.shop);
  }
  return memetic;
}

/* About how many places each operation would have to move, with another machine counting as one. */
static double distance(const Shop *shop, const double *a, const double *b) {
  double sum = 0, places = (double)shop->operation_count / (double)shop->machine_count;
  for (size_t op = 0, count = shop->operation_count; op < count; op++)
    sum += a[count + op] != b[count + op] ? 1 : fmin(1, fabs(a[op] - b[op]) * places * 0.5);
  return sum;
}

static double *between(const Memetic *memetic, size_t a, size_t b) {
  return &memetic->distances[a * memetic->members.count + b];
}

static void place_member(Memetic *memetic, size_t index, const double *keys, Quality quality) {
  memmove(points_row(memetic->members, index), keys, memetic->members.dim * sizeof *keys);
  memetic->qualities[index] = quality;
  for (size_t other = 0; other < memetic->count; other++)
    *between(memetic, index, other) = *between(memetic, other, index) =
        distance(memetic->best.shop, keys, points_row(memetic->members, other));
}

/* The member that is nearest to a better one, if that is too near; else the worst. */
static size_t least_useful(const Memetic *memetic) {
  double nearest = fmax(0.5, memetic->first_spread * FIRST_DISTANCE *
                                 (1 - memetic->best.context->share / CONVERGED_AT));
  size_t worst = 0, crowded = SIZE_MAX;
  for (size_t i = 0; i < memetic->count; i++) {
    worst = quality_better(memetic->qualities[i], memetic->qualities[worst]) ? worst : i;
    for (size_t j = i + 1; j < memetic->count; j++) {
      if (*between(memetic, i, j) < nearest) {
        nearest = *between(memetic, i, j);
        crowded = quality_better(memetic->qualities[i], memetic->qualities[j]) ? j : i;
      }
    }
  }
  return crowded != SIZE_MAX && memetic->first_spread > 0 ? crowded : worst;
}

static void take_in(Memetic *memetic, const double *keys, Quality quality) {
  incumbent_offer(&memetic->best, keys, quality);
  place_member(memetic, memetic->count++, keys, quality);
  size_t size = memetic->size ? memetic->size : memetic->members.count - 1;
  if (memetic->count == size && memetic->first_spread == 0)
    for (size_t i = 1; i < size; i++)
      memetic->first_spread += *between(memetic, i - 1, i) / (double)(size - 1);
  while (memetic->count > size) {
    size_t dropped = least_useful(memetic), last = --memetic->count;
    if (dropped != last)
      place_member(memetic, dropped, points_row(memetic->members, last), memetic->qualities[last]);
  }
}

static void cross(const Memetic *memetic, double *child) {
  const Shop *shop = memetic->best.shop;
  Random *random = memetic->best.context->random;
  size_t parents[2], count = shop->operation_count;
  random_distinct(random, memetic->count, parents, 0, 2);
  for (size_t job = 0; job < shop->job_count; job++) {
    const double *parent = points_row(memetic->members, parents[random_below(random, 2)]);
    for (size_t op = shop->first_operation[job]; op < shop->first_operation[job + 1]; op++) {
      child[op] = parent[op];
      child[count + op] = parent[count + op];
    }
  }
}

static void conceive(Memetic *memetic, double *keys) {
  if (memetic->size < LEAST_MEMBERS) /* too little budget to evolve: all search on from the best */
    memcpy(keys, memetic->best.keys.data, memetic->members.dim * sizeof *keys);
  else if (memetic->count < memetic->size)
    incumbent_draft(&memetic->best, random_between(memetic->best.context->random, 0.2, 1), keys);
  else
    cross(memetic, keys);
}

/* More budget buys both longer searches and more members. */
static void plan(Memetic *memetic, double expected_evals) {
  const Setting *settings = memetic->best.context->settings;
  double operations = (double)memetic->best.shop->operation_count,
         least = MOVES_PER_OPERATION * operations;
  double size = sqrt(expected_evals / least / GENERATIONS * 12);
  size = fmin(size, expected_evals / least / GENERATIONS);
  memetic->size = (size_t)setting_or(settings[POPULATION],
                                     fmax(1, fmin(size, (double)memetic->members.count - 1)));
  memetic->moves =
      fmin(fmax(least, expected_evals / (double)memetic->size / GENERATIONS), 10 * least);
  memetic->moves = fmin(memetic->moves, 2 + OPERATIONS_PER_SEARCH / operations);
}

static void search_child(void *solver, size_t index) {
  Memetic *memetic = solver;
  Child *child = &memetic->children[index];
  child->evals = child->budget ? tabu_improve(&child->tabu_search, child->keys, child->budget,
                                              memetic->allowance)
                               : 0;
}

static MoveReport move(void *solver, const Allowance *allowance) {
  Memetic *memetic = solver;
  const SolverContext *context = memetic->best.context;
  bool starting = memetic->count == 0;
  if (!memetic->size && allowance->expected_evals > 0 && !starting)
    plan(memetic, allowance->expected_evals);
  double probe =
      2 + fmin(1000, OPERATIONS_PER_SEARCH / 10 / (double)memetic->best.shop->operation_count);
  int64_t moves =
              (int64_t)setting_or(context->settings[MOVES], memetic->size ? memetic->moves : probe),
          left = starting ? 1 : allowance->evals, evals = 0;
  for (size_t k = 0; k < memetic->child_count; k++) {
    Child *child = &memetic->children[k];
    child->budget = moves < left ? moves : left;
    left -= child->budget;
    random_seed(child->tabu_search.walk.random, random_bits(context->random));
    if (child->budget && starting)
      incumbent_draft(&memetic->best, 0, child->keys);
    else if (child->budget)
      conceive(memetic, child->keys);
  }
  memetic->allowance = allowance;
  threads_each(memetic->child_count, allowance->workers, search_child, memetic);
  for (const Child *child = memetic->children;
       child < memetic->children + memetic->child_count && child->evals; child++) {
    take_in(memetic, child->keys, child->tabu_search.walk.best_quality);
    evals += child->evals;
  }
  return incumbent_report(&memetic->best, evals, starting ? SOLVER_STARTING : SOLVER_ITERATED);
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Memetic *memetic = solver;
  double *keys = memetic->children[0].keys;
  take_in(memetic, keys, incumbent_adopt(&memetic->best, x, keys));
}

static bool member(const void *solver, size_t index, Member *member) {
  const Memetic *memetic = solver;
  if (index >= memetic->count)
    return false;
  *member = incumbent_member(&memetic->best, points_row(memetic->members, index),
                             memetic->qualities[index]);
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
