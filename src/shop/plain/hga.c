/* The hybrid genetic algorithm of Li and Gao, International Journal of Production Economics 174,
 * 2016; from published programs, as the article was not at hand. An individual is a string of jobs
 * and a machine per operation. Every child gets a tabu search, which grows longer over the run. */
#include "shop/plain/classic_tabu.h"
#include "shop/plain/genes.h"

enum { POPULATION, ELITE, CROSSOVER, MUTATION, TENURE, MOVES, OPTIONS };

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, 2, 100000, 400, .fixed = true,
                    .help = "number of individuals"},
    [ELITE] = {"elite", OPTION_NUMBER, 0, 1, 0.005,
               .help = "share of the best that is copied unchanged"},
    [CROSSOVER] = {"crossover", OPTION_NUMBER, 0, 1, 0.8, .help = "chance that a pair crosses"},
    [MUTATION] = {"mutation", OPTION_NUMBER, 0, 1, 0.1, .help = "chance that a child mutates"},
    [TENURE] = {"tenure", OPTION_COUNT, 1, 1e6, 9,
                .help = "moves for which an operation may not return to a machine"},
    [MOVES] = {"moves", OPTION_COUNT, 0, 1e9, 800,
               .help = "tabu moves per child at the end of the budget; it starts at 0"},
};

typedef struct {
  Incumbent best;
  ClassicTabu tabu;
  Genes genes;
  Solution *members;
  size_t size;
  size_t next;     /* the member to search next; only those before it have a cost */
  size_t has_bred; /* the first generation is over */

  /* Scratch memory, for breeding. */
  Solution *parents;
  Score *scores;
  size_t *ranking, *scratch;
} Hga;

static bool check(const SolverContext *context, Error *error) {
  if (context->settings[POPULATION].number * (double)context->domain.dim > 1e8)
    return error_set(error,
                     "the population passes the limit of 100000000 keys; lower 'population'");
  return incumbent_check(context, error);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  Hga *hga = arena_alloc(arena, 1, sizeof *hga);
  if (!hga || !incumbent_init(&hga->best, context))
    return NULL;

  const Shop *shop = hga->best.shop;
  size_t size = (size_t)context->settings[POPULATION].number;
  hga->size = size;
  hga->members = arena_alloc(arena, size, sizeof(Solution));
  hga->parents = arena_alloc(arena, size, sizeof(Solution));
  hga->scores = arena_alloc(arena, size, sizeof(Score));
  hga->ranking = arena_alloc(arena, size, sizeof(size_t));
  hga->scratch = arena_alloc(arena, size, sizeof(size_t));
  arena_keep_indices(arena, &hga->next, 1, size + 1);
  arena_keep_indices(arena, &hga->has_bred, 1, 2);
  genes_init(&hga->genes, &hga->best);
  walk_init(&hga->tabu.walk, arena, shop);

  for (size_t i = 0; i < size && !arena->exhausted; i++) {
    solution_init_state(&hga->members[i], arena, shop);
    solution_init(&hga->parents[i], arena, shop);
  }
  if (arena->exhausted)
    return NULL;

  for (size_t i = 0; i < size; i++)
    genes_draw(&hga->genes, hga->members[i].schedule);
  return hga;
}

/* The elite come first, and the winners of binary tournaments after them. */
static void select_parents(Hga *hga, size_t elite) {
  const Shop *shop = hga->best.shop;
  Random *random = hga->best.context->random;
  for (size_t i = 0; i < hga->size; i++) {
    hga->scores[i].f = hga->members[i].cost.value;
    solution_copy(shop, &hga->parents[i], &hga->members[i]);
  }
  score_rank(hga->ranking, hga->scratch, hga->size, hga->scores, 0);

  for (size_t i = 0; i < hga->size; i++) {
    size_t a = random_below(random, hga->size);
    size_t b = random_below(random, hga->size);
    size_t winner = a < b ? a : b;
    size_t parent = hga->ranking[i < elite ? i : winner];
    solution_copy(shop, &hga->members[i], &hga->parents[parent]);
  }
}

static void breed(Hga *hga) {
  const Setting *settings = hga->best.context->settings;
  Random *random = hga->best.context->random;
  double size = (double)hga->size;
  size_t elite = (size_t)fmin(settings[ELITE].number * size, size - 1);
  select_parents(hga, elite);

  for (size_t i = elite; i + 1 < hga->size; i += 2)
    if (random_uniform(random) < settings[CROSSOVER].number)
      genes_cross(&hga->genes, hga->members[i].schedule, hga->members[i + 1].schedule);

  for (size_t i = elite; i < hga->size; i++) {
    if (random_uniform(random) < settings[MUTATION].number)
      genes_mutate(&hga->genes, hga->members[i].schedule);
    hga->members[i].cost.value = INFINITY;
  }

  hga->next = elite;
  hga->has_bred = 1;
}

/* Returns how many evaluations it made. */
static int64_t search(Hga *hga, Solution *child, const Allowance *allowance) {
  const SolverContext *context = hga->best.context;
  incumbent_settle(&hga->best, DECODE_ACTIVE, child);
  int64_t moves = (int64_t)(context->settings[MOVES].number * context->share);
  if (!hga->has_bred || moves <= 0)
    return 1;

  hga->tabu.tenure = (uint32_t)context->settings[TENURE].number;
  random_seed(hga->tabu.walk.random, random_bits(context->random));
  int64_t budget = moves < allowance->evals ? moves + 1 : allowance->evals;
  int64_t evals = classic_tabu_improve(&hga->tabu, child->schedule, budget, allowance);
  child->cost = hga->tabu.walk.best_cost;
  return evals;
}

static SolverPhase phase_of(const Hga *hga) {
  if (!hga->has_bred)
    return SOLVER_STARTING;
  return hga->next < hga->size ? SOLVER_ITERATING : SOLVER_ITERATED;
}

/* One child at a time, so that any budget can end between two. */
static MoveReport move(void *solver, const Allowance *allowance) {
  Hga *hga = solver;
  if (hga->next == hga->size)
    breed(hga);

  Solution *child = &hga->members[hga->next++];
  int64_t evals = search(hga, child, allowance);
  incumbent_offer(&hga->best, child);
  return incumbent_report(&hga->best, evals, phase_of(hga));
}

static size_t worst_searched(const Hga *hga) {
  size_t worst = 0;
  for (size_t i = 1; i < hga->next; i++)
    if (hga->members[i].cost.value > hga->members[worst].cost.value)
      worst = i;
  return worst;
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Hga *hga = solver;
  bool has_room = !hga->has_bred && hga->next < hga->size;
  size_t place = has_room ? hga->next++ : worst_searched(hga);
  incumbent_adopt(&hga->best, x, &hga->members[place]);
}

static bool member(const void *solver, size_t index, Member *member) {
  const Hga *hga = solver;
  if (index >= hga->size)
    return false;

  *member = incumbent_member(&hga->best, &hga->members[index]);
  return true;
}

const SolverClass hga_solver = {
    .name = "hga",
    .summary = "genetic algorithm with tabu search, for a shop",
    .source = "Li and Gao 2016",
    .kind = SOLVER_OF_MOVES,
    .needs = "a shop's makespan as the only objective",
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = incumbent_largest_batch,
    .create = create,
    .move = move,
    .adopt = adopt,
    .member = member,
};
