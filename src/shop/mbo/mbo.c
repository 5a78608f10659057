/* Migrating birds: Duman, Uysal and Alkaya, Information Sciences 217, 2012; from published
 * programs.
 *
 * The flock flies in a V: a leader and two lines. Each bird takes the best of its own neighbours
 * and those that the bird in front shares with it, and shares the next best with the bird behind.
 * An iteration is one tour of the flock. The neighbourhood is ours: two order keys swap, or one
 * machine key is drawn again.
 *
 * The variant "vns" is a reconstruction of Zhu and He, Microelectronics & Computer 34(4), 2017, of
 * which only an abstract was at hand. Birds are born as birth.h says. When the leader changes,
 * the best bird gets the search of search.h, and other birds that have long stalled are born
 * again. Those two steps belong to the iteration of the tour that they follow. */
#include "shop/decoder.h"
#include "shop/mbo/birth.h"
#include "shop/mbo/search.h"
#include "solvers/shared/swarm.h"

enum { POPULATION, NEIGHBOURS, SHARED, TOURS, VARIANT, LIFESPAN, OPTIONS };
enum { BASIC, VNS };
enum { STAGE_TOUR, STAGE_SEARCH, STAGE_LEAP, STAGES };

static const char *const variants[] = {"basic", "vns", NULL};

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, .low = 3, .high = 1000000, .preset = 51,
                    .fixed = true, .help = "number of birds, which is odd"},
    [NEIGHBOURS] = {"neighbours", OPTION_COUNT, .low = 1, .high = 1000, .preset = 3, .fixed = true,
                    .help = "points that each bird chooses from"},
    [SHARED] = {"shared", OPTION_COUNT, .low = 0, .high = 499, .preset = 1, .fixed = true,
                .help = "of those, how many come from the bird in front"},
    [TOURS] = {"tours", OPTION_COUNT, .low = 1, .high = 1e9, .preset = 10,
               .help = "tours after which the leader changes"},
    [VARIANT] = {"variant", OPTION_CHOICE, .preset_choice = "basic", .choices = variants,
                 .fixed = true, .help = "the second reconstructs Zhu and He 2017"},
    [LIFESPAN] = {"lifespan", OPTION_COUNT, .low = 1, .high = 1e9, .preset = 50,
                  .help = "with vns: tours without improvement, after which a bird is born again"},
};

typedef struct {
  Swarm swarm;
  size_t *flock;             /* the birds by place: the leader, and then the two lines in turn */
  size_t neighbours, shared; /* the options */
  size_t tours;              /* since the leader changed */
  size_t next_line;          /* 0 or 1: the line from which the next leader comes */
  Points trials;
  size_t *handed; /* entry 2 k + line is the k-th trial that is being shared down that line */
  size_t *pool;   /* the trials that one bird chooses from */
  Score *pool_scores;
  size_t *ranking, *scratch; /* places in the pool */
  size_t *ages;              /* each bird's tours since it improved */
  size_t stage;
  Births births; /* these two are for the variant "vns" */
  BirdSearch search;
} Mbo;

static bool has_vns(const SolverContext *context) {
  return context->settings[VARIANT].choice == VNS;
}

static bool check(const SolverContext *context, Error *error) {
  const Setting *settings = context->settings;
  if (!decoder_of(context->model))
    return error_set(error, "it works only on a shop");
  if (fmod(settings[POPULATION].number, 2) == 0)
    return error_set(error, "'population' must be odd; got %g", settings[POPULATION].number);
  if (settings[NEIGHBOURS].number < 2 * settings[SHARED].number + 1)
    return error_set(error, "'neighbours' must be at least 2 * shared + 1");
  return true;
}

/* Every bird draws the neighbours that are not shared with it, so the leader draws all of its own.
 */
static size_t trials_in_tour(const SolverContext *context) {
  const Setting *settings = context->settings;
  double shared = settings[SHARED].number;
  return (size_t)(settings[POPULATION].number * (settings[NEIGHBOURS].number - shared) + shared);
}

static size_t largest_batch(const SolverContext *context) {
  size_t tour = trials_in_tour(context);
  size_t births = has_vns(context) ? BIRTH_ORDERS * swarm_largest_batch(context) : 0;
  return tour > births ? tour : births;
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  Mbo *mbo = swarm_create(context, sizeof *mbo, 0);
  if (!mbo)
    return NULL;

  size_t size = mbo->swarm.size;
  mbo->neighbours = (size_t)context->settings[NEIGHBOURS].number;
  mbo->shared = (size_t)context->settings[SHARED].number;
  mbo->flock = arena_indices(arena, size, size);
  mbo->trials = points_state(arena, trials_in_tour(context), context->domain.dim);
  mbo->handed = arena_alloc(arena, mbo->neighbours, sizeof(size_t));
  mbo->pool = arena_alloc(arena, mbo->neighbours, sizeof(size_t));
  mbo->pool_scores = arena_alloc(arena, mbo->neighbours, sizeof(Score));
  mbo->ranking = arena_alloc(arena, mbo->neighbours, sizeof(size_t));
  mbo->scratch = arena_alloc(arena, mbo->neighbours, sizeof(size_t));
  mbo->ages = arena_state(arena, size, sizeof(size_t));
  arena_keep(arena, &mbo->tours, sizeof mbo->tours);
  arena_keep_indices(arena, &mbo->next_line, 1, 2);
  arena_keep_indices(arena, &mbo->stage, 1, has_vns(context) ? STAGES : 1);
  if (has_vns(context)) {
    births_init(&mbo->births, &mbo->swarm, decoder_of(context->model)->shop);
    bird_search_init(&mbo->search, &mbo->swarm);
  }
  if (arena->exhausted)
    return NULL;

  for (size_t i = 0; i < size; i++)
    mbo->flock[i] = i;
  return mbo;
}

/* The keys are one order key for each operation, and then one machine key for each. */
static void draw_neighbour(const SolverContext *context, double *keys) {
  size_t operations = context->domain.choice_keys;
  size_t a = random_below(context->random, operations);
  size_t b = random_below(context->random, operations);
  if (random_below(context->random, 2)) {
    double held = keys[a];
    keys[a] = keys[b];
    keys[b] = held;
  } else {
    keys[operations + a] = random_uniform(context->random);
  }
}

/* A bird's own neighbours do not depend on what it is handed, so a whole tour is one batch. */
static Points ask_tour(Mbo *mbo) {
  const SolverContext *context = mbo->swarm.context;
  for (size_t k = 0; k < mbo->trials.count; k++) {
    size_t place = k < mbo->shared ? 0 : (k - mbo->shared) / (mbo->neighbours - mbo->shared);
    points_set(mbo->trials, k, points_row(mbo->swarm.x, mbo->flock[place]));
    if (has_vns(context))
      bird_search_draw_neighbour(context, points_row(mbo->trials, k));
    else
      draw_neighbour(context, points_row(mbo->trials, k));
  }
  return mbo->trials;
}

static Points ask_first_birds(Mbo *mbo) {
  Swarm *swarm = &mbo->swarm;
  if (!has_vns(swarm->context))
    return swarm_unevaluated(swarm);

  for (size_t bird = swarm->evaluated; bird < swarm->size; bird++)
    births_add(&mbo->births, bird);
  return births_ask(&mbo->births);
}

static Points ask_leap(Mbo *mbo) {
  const Swarm *swarm = &mbo->swarm;
  const SolverContext *context = swarm->context;
  size_t best = score_best(swarm->scores, swarm->size, context->tolerance);

  for (size_t bird = 0; bird < swarm->size; bird++) {
    if (bird != best && (double)mbo->ages[bird] >= context->settings[LIFESPAN].number) {
      births_add(&mbo->births, bird);
      mbo->ages[bird] = 0;
    }
  }
  return births_ask(&mbo->births);
}

static Points ask(void *solver) {
  Mbo *mbo = solver;
  if (swarm_starting(&mbo->swarm))
    return ask_first_birds(mbo);
  if (mbo->stage == STAGE_SEARCH)
    return bird_search_ask(&mbo->search);
  if (mbo->stage == STAGE_LEAP)
    return ask_leap(mbo);
  return ask_tour(mbo);
}

/* The turn of the bird at `place`, whose own trials start at `first`. Returns where they end. */
static size_t take_turn(Mbo *mbo, size_t place, size_t first, const Score *scores) {
  Swarm *swarm = &mbo->swarm;
  double tolerance = swarm->context->tolerance;
  bool leads = place == 0;
  size_t line = (place + 1) % 2;

  size_t received = leads ? 0 : mbo->shared;
  for (size_t k = 0; k < mbo->neighbours; k++) {
    mbo->pool[k] = k < received ? mbo->handed[2 * k + line] : first + k - received;
    mbo->pool_scores[k] = scores[mbo->pool[k]];
  }
  score_rank(mbo->ranking, mbo->scratch, mbo->neighbours, mbo->pool_scores, tolerance);

  size_t bird = mbo->flock[place];
  size_t best = mbo->pool[mbo->ranking[0]];
  bool improves = score_better(scores[best], swarm->scores[bird], tolerance);
  mbo->ages[bird] = improves ? 0 : mbo->ages[bird] + 1;
  if (!score_better(swarm->scores[bird], scores[best], tolerance))
    swarm_place(swarm, bird, points_row(mbo->trials, best), scores[best]);

  /* The leader deals its next best trials to both lines, and any other bird to its own. */
  const size_t *next_best = mbo->ranking + 1;
  if (leads) {
    for (size_t k = 0; k < 2 * mbo->shared; k++)
      mbo->handed[k] = mbo->pool[next_best[k]];
  } else {
    for (size_t k = 0; k < mbo->shared; k++)
      mbo->handed[2 * k + line] = mbo->pool[next_best[k]];
  }
  return first + mbo->neighbours - received;
}

/* One line moves up a place, and the leader goes to its end. */
static void change_leader(Mbo *mbo) {
  size_t leader = mbo->flock[0];
  size_t vacant = 0;
  for (size_t place = 1 + mbo->next_line; place < mbo->swarm.size; place += 2) {
    mbo->flock[vacant] = mbo->flock[place];
    vacant = place;
  }
  mbo->flock[vacant] = leader;

  mbo->next_line = 1 - mbo->next_line;
  mbo->tours = 0;
}

static SolverPhase tell_first_birds(Mbo *mbo, const Score *scores) {
  Swarm *swarm = &mbo->swarm;
  if (!has_vns(swarm->context))
    return swarm_begin(swarm, scores);

  births_tell(&mbo->births, scores);
  swarm->evaluated = swarm->size;
  return SOLVER_STARTING;
}

static SolverPhase tell_tour(Mbo *mbo, const Score *scores) {
  const SolverContext *context = mbo->swarm.context;
  size_t trial = 0;
  for (size_t place = 0; place < mbo->swarm.size; place++)
    trial = take_turn(mbo, place, trial, scores);

  mbo->tours++;
  if ((double)mbo->tours < context->settings[TOURS].number)
    return SOLVER_ITERATED;

  change_leader(mbo);
  if (!has_vns(context))
    return SOLVER_ITERATED;

  bird_search_begin(&mbo->search);
  mbo->stage = STAGE_SEARCH;
  return SOLVER_ITERATING;
}

static SolverPhase tell_search(Mbo *mbo, Score score) {
  if (bird_search_tell(&mbo->search, score))
    mbo->ages[mbo->search.bird] = 0;
  if (bird_search_over(&mbo->search))
    mbo->stage = STAGE_LEAP;
  return SOLVER_ITERATING;
}

static SolverPhase tell_leap(Mbo *mbo, const Score *scores) {
  births_tell(&mbo->births, scores);
  mbo->stage = STAGE_TOUR;
  return SOLVER_ITERATED;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Mbo *mbo = solver;
  if (swarm_starting(&mbo->swarm))
    return tell_first_birds(mbo, scores);
  if (mbo->stage == STAGE_SEARCH)
    return tell_search(mbo, scores[0]);
  if (mbo->stage == STAGE_LEAP)
    return tell_leap(mbo, scores);
  return tell_tour(mbo, scores);
}

static void adopt(void *solver, const double *x, Score score) {
  Mbo *mbo = solver;
  size_t bird = swarm_adopt(&mbo->swarm, x, score);
  mbo->ages[bird] = 0;
}

const SolverClass mbo_solver = {
    .name = "mbo",
    .summary = "migrating birds, for a shop",
    .source = "Duman, Uysal and Alkaya 2012",
    .kind = SOLVER_OF_POINTS,
    .needs = "a shop",
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .adopt = adopt,
    .member = swarm_member,
};
