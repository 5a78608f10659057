/* Simulated annealing on any shop, for any objective. It starts from the best of many dispatching
 * rules, and its chains then anneal side by side. campaign.c decides what each does next.
 *
 * The chains get their seeds and budgets beforehand, and are taken in in order, so the number of
 * threads changes nothing. */
#include "core/threads.h"
#include "shop/anneal/probes.h"

enum { CHAINS, BATCH, ARCHIVE, OPTIONS };
enum { FEW_OBJECTIVES = 3, USUAL_FRONT = 100, FRONT_FOR_MANY = 300 };
enum { USUAL_CHAINS = 4, MOST_RULES_AT_ONCE = 5, LEAST_SLICE = 40, SLICES_TO_DOUBLE = 8 };

/* The work of a chain in one iteration, and the least that is worth a thread. */
static const double OPERATIONS_PER_SLICE = 4e6, OPERATIONS_PER_THREAD = 1e5;
static const double SLICE_SECONDS = 0.01, SLICE_SECONDS_PER_OPERATION = 2e-6;

/* The chains, and the front, hold no more unless the user says so. */
static const double MOST_OPERATIONS_IN_CHAINS = 2e6;
static const double MOST_KEYS_IN_FRONT = 2e7;

static const Option options[OPTIONS] = {
    [CHAINS] = {"chains", OPTION_COUNT, 1, 1024,
                .when_absent = "up to 4, or one per worker if the budget is only time",
                .fixed = true, .help = "anneals that run side by side"},
    [BATCH] = {"batch_size", OPTION_COUNT, 1, 1024, 4, .fixed = true,
               .help = "neighbours handed out at once, where others evaluate them"},
    [ARCHIVE] = {"archive", OPTION_COUNT, 1, 100000,
                 .when_absent = "100, or 300 with more than three objectives", .fixed = true,
                 .help = "most schedules in a front"},
};

/* A chain, with its orders for an iteration and what came of them. */
typedef struct {
  _Alignas(64) Chain chain;
  Slice slice; /* with no moves if it rests */
  Rule rules[MOST_RULES_AT_ONCE];
  double energies[MOST_RULES_AT_ONCE];
  int64_t evals;
} Worker;

typedef struct {
  Campaign campaign;
  Worker *workers;
  size_t worker_count;
  Probes probes;
  double moves_made;
  atomic_bool is_slice_over;
} ShopAnneal;

static bool check(const SolverContext *context, Error *error) {
  return decoder_of(context->model) || error_set(error, "it works only on a shop");
}

static size_t largest_batch(const SolverContext *context) {
  return (size_t)context->settings[BATCH].number;
}

static size_t chain_count(const SolverContext *context, const Shop *shop) {
  double usual = context->timed_workers ? (double)context->timed_workers : USUAL_CHAINS;
  double affordable = fmax(1, MOST_OPERATIONS_IN_CHAINS / (double)shop->operation_count);
  return (size_t)setting_or(context->settings[CHAINS], fmin(usual, affordable));
}

static size_t front_size(const SolverContext *context) {
  double usual = context->objectives > FEW_OBJECTIVES ? FRONT_FOR_MANY : USUAL_FRONT;
  double affordable = fmax(2, MOST_KEYS_IN_FRONT / (double)context->domain.dim);
  return (size_t)setting_or(context->settings[ARCHIVE], fmin(usual, affordable));
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  ShopAnneal *self = arena_alloc(arena, 1, sizeof *self);
  if (!self || !campaign_init(&self->campaign, context, front_size(context)))
    return NULL;

  const Elite *elite = &self->campaign.elite;
  self->worker_count = chain_count(context, model->shop);
  self->workers = arena_alloc(arena, self->worker_count, sizeof(Worker));
  for (size_t k = 0; k < self->worker_count && !arena->exhausted; k++)
    chain_init(&self->workers[k].chain, arena, model, elite->has_front ? &elite->front : NULL);
  if (arena->exhausted)
    return NULL;

  arena_keep(arena, &self->moves_made, sizeof self->moves_made);
  probes_init(&self->probes, &self->campaign, &self->workers[0].chain, largest_batch(context));
  return self;
}

static int64_t at_most(double wanted, int64_t limit) {
  return wanted < (double)limit ? (int64_t)wanted : limit;
}

static void assign_rules(ShopAnneal *self, const Allowance *allowance) {
  double operations = (double)self->campaign.elite.shop->operation_count;
  double each = fmin(MOST_RULES_AT_ONCE, 1 + OPERATIONS_PER_THREAD / operations);
  int64_t left = at_most((double)rule_search_left(&self->campaign.rules), allowance->evals);

  for (size_t k = 0; k < self->worker_count; k++) {
    Worker *worker = &self->workers[k];
    worker->slice = (Slice){.moves = at_most(each, left), .allowance = allowance};
    left -= worker->slice.moves;
    for (int64_t turn = 0; turn < worker->slice.moves; turn++)
      worker->rules[turn] = rule_search_next(&self->campaign.rules);
  }
}

static void try_rules(void *solver, size_t index) {
  Worker *worker = &((ShopAnneal *)solver)->workers[index];
  for (worker->evals = 0; worker->evals < worker->slice.moves; worker->evals++) {
    bool is_first = index == 0 && worker->evals == 0;
    if (!is_first && allowance_over(worker->slice.allowance))
      return;
    worker->energies[worker->evals] = chain_dispatch(&worker->chain, &worker->rules[worker->evals]);
  }
}

/* Time is the same for any number of chains, but evaluations must be shared among them. */
static size_t launch_anneals(ShopAnneal *self, bool is_timed) {
  Campaign *campaign = &self->campaign;
  size_t active = 0;
  for (size_t k = 0; k < self->worker_count; k++)
    campaign_review(campaign, &self->workers[k].chain);

  for (size_t k = 0; k < self->worker_count; k++) {
    Chain *chain = &self->workers[k].chain;
    if (anneal_is_over(&chain->anneal) && (k == 0 || is_timed || campaign_affords(campaign, k + 1)))
      campaign_launch(campaign, chain);
    active += !anneal_is_over(&chain->anneal);
  }
  return active;
}

/* Slices start short, so that even a small budget has enough of them to cool by. */
static double assign_slices(ShopAnneal *self, const Allowance *allowance) {
  Campaign *campaign = &self->campaign;
  bool is_timed = allowance->whole_seconds > 0;
  speedometer_lap(&campaign->speed, campaign->context->share);
  atomic_store(&self->is_slice_over, false);
  double active = (double)launch_anneals(self, is_timed);

  double operations = (double)campaign->elite.shop->operation_count;
  double moves = fmax(LEAST_SLICE, fmin(self->moves_made / SLICES_TO_DOUBLE / active,
                                        fmax(operations, OPERATIONS_PER_SLICE / operations)));
  double seconds =
      fmin(SLICE_SECONDS + SLICE_SECONDS_PER_OPERATION * operations, allowance->whole_seconds / 20);
  bool is_shared = is_timed && self->worker_count <= allowance->workers;
  int64_t left = allowance->evals;
  for (size_t k = 0; k < self->worker_count; k++) {
    Worker *worker = &self->workers[k];
    const Anneal *anneal = &worker->chain.anneal;
    double moves_left = speedometer_moves_until(&campaign->speed, anneal->end_share);
    worker->slice = (Slice){.moves_left = moves_left / active,
                            .allowance = allowance,
                            .seconds = is_timed ? seconds : INFINITY,
                            .is_over = is_shared ? &self->is_slice_over : NULL};
    if (!anneal_is_over(anneal))
      worker->slice.moves = at_most(is_timed ? INT32_MAX : moves, left);
    left -= worker->slice.moves;
    random_seed(worker->chain.random, random_bits(campaign->context->random));
  }
  return is_timed ? INFINITY : moves * operations;
}

static void anneal_slice(void *solver, size_t index) {
  Worker *worker = &((ShopAnneal *)solver)->workers[index];
  worker->evals = worker->slice.moves > 0 ? chain_anneal(&worker->chain, worker->slice) : 0;
}

static int64_t gather(ShopAnneal *self) {
  Elite *elite = &self->campaign.elite;
  Cost before = elite->best_cost;
  int64_t evals = 0;
  for (size_t k = 0; k < self->worker_count; k++) {
    Chain *chain = &self->workers[k].chain;
    evals += self->workers[k].evals;
    if (cost_better(chain->best_cost, elite->best_cost))
      elite_offer_schedule(elite, chain->best);
    for (size_t member = 0; member < chain->finds.archive.count; member++)
      elite_offer_keys(elite, points_row(chain->finds.archive.x, member));
    chain->finds.archive.count = 0;
  }

  self->campaign.ties.idle_moves += (double)evals;
  if (cost_better(elite->best_cost, before))
    self->campaign.ties.idle_moves = 0;
  return evals;
}

static int64_t dispatch(ShopAnneal *self, const Allowance *allowance) {
  double operations = (double)self->campaign.elite.shop->operation_count;
  assign_rules(self, allowance);
  threads_each(self->worker_count, operations > 100 ? allowance->workers : 1, try_rules, self);

  int64_t evals = gather(self);
  for (size_t k = 0; k < self->worker_count; k++) {
    Worker *worker = &self->workers[k];
    for (int64_t turn = 0; turn < worker->evals; turn++)
      rule_search_judge(&self->campaign.rules, &worker->rules[turn], worker->energies[turn]);
    worker->chain.best_cost = NO_COST;
  }
  return evals;
}

static int64_t anneal(ShopAnneal *self, const Allowance *allowance) {
  bool is_worth_threads = assign_slices(self, allowance) >= OPERATIONS_PER_THREAD;
  threads_each(self->worker_count, is_worth_threads ? allowance->workers : 1, anneal_slice, self);

  int64_t evals = gather(self);
  self->campaign.speed.new_moves += (double)evals;
  self->moves_made += (double)evals;
  return evals;
}

static MoveReport move(void *solver, const Allowance *allowance) {
  ShopAnneal *self = solver;
  Elite *elite = &self->campaign.elite;
  self->campaign.knows_goals = 1;
  self->probes.energy = NAN;

  bool is_starting = rule_search_has_presets_left(&self->campaign.rules);
  MoveReport report = {.phase = is_starting ? SOLVER_STARTING : SOLVER_ITERATED};
  if (rule_search_left(&self->campaign.rules) > 0)
    report.evals = dispatch(self, allowance);
  else
    report.evals = anneal(self, allowance);

  if (elite->is_news) {
    report.x = elite->best_keys.data;
    report.value = elite->best_cost.value;
    elite->is_news = 0;
  }
  return report;
}

static Points ask(void *solver) { return probes_ask(&((ShopAnneal *)solver)->probes); }

static SolverPhase tell(void *solver, const Score *scores) {
  (void)scores;
  return probes_tell(&((ShopAnneal *)solver)->probes);
}

static bool has_ties_to_break(const void *solver) {
  ShopAnneal *self = (ShopAnneal *)solver;
  bool is_probing = !self->campaign.knows_goals && self->campaign.rules.tried > 0;
  return !is_probing && ties_may_improve(&self->campaign.ties);
}

/* A new best is taken up at once by the first chain, which goes on at its temperature. */
static void adopt(void *solver, const double *x, Score score) {
  (void)score;
  ShopAnneal *self = solver;
  Elite *elite = &self->campaign.elite;
  Chain *chain = &self->workers[0].chain;
  if (campaign_adopt(&self->campaign, x)) {
    elite_best(elite, chain->anneal.weights, chain->current);
    self->probes.energy = NAN;
  }
}

/* The front, or the best schedule. */
static bool member(const void *solver, size_t index, Member *member) {
  const Elite *elite = &((const ShopAnneal *)solver)->campaign.elite;
  if (!elite->has_front) {
    *member = (Member){.x = elite->best_keys.data,
                       .score = {elite->best_cost.value},
                       .evaluated = elite->best_cost.value < INFINITY};
    return index == 0;
  }

  if (index >= elite->front.count)
    return false;
  *member = (Member){.x = points_row(elite->front.x, index),
                     .score = elite->front.outcomes.scores[index],
                     .vector = outcomes_vector(elite->front.outcomes, index),
                     .evaluated = true};
  return true;
}

static Front front(const void *solver) {
  const Archive *archive = &((const ShopAnneal *)solver)->campaign.elite.front;
  return (Front){points_slice(archive->x, 0, archive->count), archive->outcomes, archive->capacity};
}

const SolverClass shop_anneal_solver = {
    .name = "shop_anneal",
    .summary = "dispatching rules and simulated annealing for any shop, on all cores",
    .source = "our own",
    .kind = SOLVER_OF_MOVES,
    .needs = "a shop",
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .move = move,
    .has_ties_to_break = has_ties_to_break,
    .adopt = adopt,
    .member = member,
    .front = front,
};
