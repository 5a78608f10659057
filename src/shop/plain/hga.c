/* The hybrid genetic algorithm of Li and Gao, International Journal of Production Economics 174,
 * 2016; from published programs, as the article was not at hand. An individual is a string of jobs
 * and a machine per operation. Every child gets a tabu search, which grows longer over the run. */
#include "shop/keys.h"
#include "shop/plain/classic_tabu.h"
#include "shop/plain/incumbent.h"

enum { POPULATION, ELITE, CROSSOVER, MUTATION, TABU, MOVES, OPTIONS };

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, 2, 100000, 400, .fixed = true,
                    .help = "number of individuals"},
    [ELITE] = {"elite", OPTION_NUMBER, 0, 1, 0.005,
               .help = "share of the best that is copied unchanged"},
    [CROSSOVER] = {"crossover", OPTION_NUMBER, 0, 1, 0.8, .help = "chance that a pair crosses"},
    [MUTATION] = {"mutation", OPTION_NUMBER, 0, 1, 0.1, .help = "chance that a child mutates"},
    [TABU] = {"tenure", OPTION_COUNT, 1, 1e6, 9,
              .help = "moves for which an operation may not return to a machine"},
    [MOVES] = {"moves", OPTION_COUNT, 0, 1e9, 800,
               .help = "tabu moves per child at the end of the budget; it starts at 0"},
};

typedef struct {
  Incumbent best;
  ClassicTabu tabu;
  Points members, parents;
  Quality *qualities;
  Score *scores;
  size_t next, born; /* the member to search next; whether the first generation is over */
  size_t *ranking, *scratch, *strings[4], *next_operation;
  bool *in_first_set;
} Hga;

static bool check(const SolverContext *context, Error *error) {
  if (context->settings[POPULATION].number * (double)context->domain.dim > 1e8)
    return error_set(error,
                     "the population passes the limit of 100000000 keys; lower 'population'");
  return incumbent_check(context, error);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t size = (size_t)context->settings[POPULATION].number, dim = context->domain.dim;
  Hga *hga = arena_alloc(arena, 1, sizeof *hga);
  if (!hga || !incumbent_init(&hga->best, context))
    return NULL;
  const Shop *shop = hga->best.shop;
  hga->members = points_state(arena, size, dim);
  hga->parents = points_alloc(arena, size, dim);
  hga->qualities = arena_state(arena, size, sizeof(Quality));
  hga->scores = arena_alloc(arena, size, sizeof(Score));
  hga->ranking = arena_alloc(arena, size, sizeof(size_t));
  hga->scratch = arena_alloc(arena, size, sizeof(size_t));
  hga->next_operation = arena_alloc(arena, shop->job_count, sizeof(size_t));
  hga->in_first_set = arena_alloc(arena, shop->job_count, sizeof(bool));
  for (size_t k = 0; k < 4; k++)
    hga->strings[k] = arena_alloc(arena, shop->operation_count, sizeof(size_t));
  arena_keep_indices(arena, &hga->next, 1, size + 1);
  arena_keep_indices(arena, &hga->born, 1, 2);
  if (!walk_init(&hga->tabu.walk, arena, shop))
    return NULL;
  domain_sample(&context->domain, context->random, hga->members);
  return hga;
}

static void read_string(Hga *hga, const double *keys, size_t *jobs) {
  KeySort *sort = &hga->best.decoder->sort.sort;
  key_sort(sort, keys);
  for (size_t rank = 0; rank < sort->count; rank++)
    jobs[rank] = hga->best.shop->job_of[sort->sorted[rank].index];
}

static void write_string(Hga *hga, const size_t *jobs, double *keys) {
  const Shop *shop = hga->best.shop;
  for (size_t job = 0; job < shop->job_count; job++)
    hga->next_operation[job] = shop->first_operation[job];
  for (size_t rank = 0; rank < shop->operation_count; rank++)
    keys[hga->next_operation[jobs[rank]]++] = ((double)rank + 0.5) / (double)shop->operation_count;
}

/* Keeps the first parent's genes of one set of jobs, and fills the gaps in the second's order. */
static void fill_gaps(const Hga *hga, const size_t *kept, const size_t *filler,
                      bool keeps_first_set, size_t *child) {
  for (size_t at = 0; at < hga->best.shop->operation_count; at++) {
    bool stays = hga->in_first_set[kept[at]] == keeps_first_set;
    while (!stays && hga->in_first_set[*filler] == keeps_first_set)
      filler++;
    child[at] = stays ? kept[at] : *filler++;
  }
}

static void cross(Hga *hga, double *first, double *second) {
  const Shop *shop = hga->best.shop;
  Random *random = hga->best.context->random;
  size_t count = shop->operation_count, in_first = 0;
  while (shop->job_count > 1 && (in_first == 0 || in_first == shop->job_count)) {
    in_first = 0;
    for (size_t job = 0; job < shop->job_count; job++)
      in_first += hga->in_first_set[job] = random_bits(random) >> 63;
  }
  read_string(hga, first, hga->strings[0]);
  read_string(hga, second, hga->strings[1]);
  fill_gaps(hga, hga->strings[0], hga->strings[1], true, hga->strings[2]);
  fill_gaps(hga, hga->strings[1], hga->strings[0], random_bits(random) >> 63,
            hga->strings[3]); /* POX or JBX */
  write_string(hga, hga->strings[2], first);
  write_string(hga, hga->strings[3], second);
  size_t a = random_below(random, count), b = random_below(random, count);
  for (size_t at = count + (a < b ? a : b); at <= count + (a < b ? b : a); at++) {
    double key = first[at];
    first[at] = second[at];
    second[at] = key;
  }
}

/* Swaps two places, or rearranges three that hold different jobs. */
static void mutate_order(Hga *hga, double *keys) {
  const Shop *shop = hga->best.shop;
  Random *random = hga->best.context->random;
  size_t *jobs = hga->strings[0], places[3] = {0}, genes[3];
  bool three = random_bits(random) >> 63 && shop->job_count >= 3;
  read_string(hga, keys, jobs);
  do {
    for (size_t k = 0; k < 3; k++) {
      places[k] = random_below(random, shop->operation_count);
      genes[k] = jobs[places[k]];
    }
  } while (three && (genes[0] == genes[1] || genes[1] == genes[2] || genes[0] == genes[2]));
  if (three)
    random_shuffle(random, genes, 3);
  for (size_t k = 0; k < (three ? 3 : 2); k++)
    jobs[places[k]] = genes[three ? k : 1 - k];
  write_string(hga, jobs, keys);
}

static void mutate_machines(Hga *hga, double *keys) {
  const Shop *shop = hga->best.shop;
  Random *random = hga->best.context->random;
  size_t *operations = hga->strings[0];
  for (size_t op = 0; op < shop->operation_count; op++)
    operations[op] = op;
  random_shuffle(random, operations, shop->operation_count);
  for (size_t k = 0; k < shop->operation_count / 2; k++) {
    uint32_t op = (uint32_t)operations[k], modes = shop_mode_count(shop, op),
             first = shop->first_mode[op];
    keys_set_mode(shop, keys, op,
                  first + (keys_mode(shop, keys, op) - first + 1 +
                           (uint32_t)random_below(random, modes - 1)) %
                              modes);
  }
}

static void breed(Hga *hga) {
  const SolverContext *context = hga->best.context;
  size_t size = hga->members.count,
         elite = (size_t)fmin(context->settings[ELITE].number * (double)size, (double)size - 1);
  for (size_t i = 0; i < size; i++) {
    hga->scores[i].f = (double)hga->qualities[i].makespan;
    points_set(hga->parents, i, points_row(hga->members, i));
  }
  score_rank(hga->ranking, hga->scratch, size, hga->scores, 0);
  for (size_t i = 0; i < size; i++) {
    size_t a = random_below(context->random, size), b = random_below(context->random, size);
    size_t parent = hga->ranking[i < elite ? i : a < b ? a : b];
    points_set(hga->members, i, points_row(hga->parents, parent));
    hga->qualities[i].makespan = (Time)fmin(hga->scores[parent].f, SHOP_HORIZON);
  }
  for (size_t i = elite; i + 1 < size; i += 2)
    if (random_uniform(context->random) < context->settings[CROSSOVER].number)
      cross(hga, points_row(hga->members, i), points_row(hga->members, i + 1));
  for (size_t i = elite; i < size; i++) {
    if (random_uniform(context->random) < context->settings[MUTATION].number) {
      mutate_order(hga, points_row(hga->members, i));
      mutate_machines(hga, points_row(hga->members, i));
    }
  }
  hga->next = elite;
  hga->born = 1;
}

/* One child at a time, so that any budget can end between two. */
static MoveReport move(void *solver, const Allowance *allowance) {
  Hga *hga = solver;
  const SolverContext *context = hga->best.context;
  if (hga->next == hga->members.count)
    breed(hga);
  double *keys = points_row(hga->members, hga->next);
  int64_t evals = 1,
          moves = hga->born ? (int64_t)(context->settings[MOVES].number * context->share) : 0;
  Quality quality = incumbent_settle(&hga->best, DECODE_ACTIVE, keys);
  if (moves > 0) {
    hga->tabu.tenure = (uint32_t)context->settings[TABU].number;
    random_seed(hga->tabu.walk.random, random_bits(context->random));
    evals = classic_tabu_improve(
        &hga->tabu, keys, moves < allowance->evals ? moves + 1 : allowance->evals, allowance);
    quality = hga->tabu.walk.best_quality;
  }
  incumbent_offer(&hga->best, keys, hga->qualities[hga->next++] = quality);
  SolverPhase phase = !hga->born                       ? SOLVER_STARTING
                      : hga->next < hga->members.count ? SOLVER_ITERATING
                                                       : SOLVER_ITERATED;
  return incumbent_report(&hga->best, evals, phase);
}

static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  Hga *hga = solver;
  size_t place = !hga->born && hga->next < hga->members.count ? hga->next++ : 0;
  for (size_t i = 1; (hga->born || place + 1 != hga->next) && i < hga->next; i++)
    place = hga->qualities[i].makespan > hga->qualities[place].makespan ? i : place;
  hga->qualities[place] = incumbent_adopt(&hga->best, x, points_row(hga->members, place));
}

static bool member(const void *solver, size_t index, Member *member) {
  const Hga *hga = solver;
  if (index >= hga->members.count)
    return false;
  *member = incumbent_member(&hga->best, points_row(hga->members, index),
                             index < hga->next ? hga->qualities[index] : NO_QUALITY);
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
