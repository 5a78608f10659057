/* CMA-ES (Hansen and Ostermeier, 2001) with the active update (Jastrebski and Arnold, 2006) and
 * restarts: IPOP doubles the population each time, BIPOP also spends as much on small ones with
 * small steps, and "local" has only those.
 *
 * It searches shares of the box as it is when a descent begins, folded at the walls.
 *
 * Asynchronously, a generation is the next samples to be scored, whenever they were drawn. */
#include "core/solver.h"
#include "solvers/shared/bandits.h"
#include "solvers/shared/fold.h"
#include "solvers/shared/noise_control.h"

enum { POPULATION, SIGMA, RESTARTS, COVARIANCE, NOISY, OPTIONS };
enum { BIPOP, IPOP, LOCAL };
enum { BY_SIZE, FULL, DIAGONAL };
enum { USUALLY_FULL = 100, LARGEST_FULL = 3000, MOST_SAMPLES = 1024, MOST_COORDINATES = 65536 };

static const double USUAL_SIGMA = 0.25;

static const char *const restart_rules[] = {"bipop", "ipop", "local", NULL};
static const char *const covariances[] = {"auto", "full", "diagonal", NULL};

static const Option options[OPTIONS] = {
    [POPULATION] = {"population", OPTION_COUNT, 4, 1000000, .when_absent = "4 + 3 ln dim",
                    .fixed = true, .help = "samples per iteration, before any restart"},
    [SIGMA] = {"sigma", OPTION_NUMBER, 1e-12, 1,
               .when_absent = "0.25; less with start points or many variables", .fixed = true,
               .help = "first step size, as a share of each variable's range"},
    [RESTARTS] = {"restarts", OPTION_CHOICE, .preset_choice = "bipop", .choices = restart_rules,
                  .help = "how the population changes at a restart"},
    [COVARIANCE] = {"covariance", OPTION_CHOICE, .preset_choice = "auto", .choices = covariances,
                    .fixed = true, .help = "what adapts; auto is diagonal above 100 variables"},
    [NOISY] = {"noisy", OPTION_FLAG, .fixed = true,
               .help = "measure the noise, and grow the population to see past it"},
};

/* What decides when a descent is over, and how the next begins. */
typedef struct {
  Score record, best;            /* of the whole run, and of this descent */
  Score window_low, window_high; /* among the latest generations' best */
  Score best_median;
  double window_length, idle;
  double spent[2], doublings; /* evaluations of the large and the small regime */
  double adopted, adopted_squares;
} Watch;

typedef struct {
  SolverContext *context;
  Gaussian gaussian;
  Watch watch;
  NoiseControl noise;
  Bandits bandits; /* under noise, they take the place of the samples' binaries and choices */
  size_t proposed; /* in an asynchronous run, counted up to the population */
  size_t begun, small_regime;
  size_t scored;   /* this many samples have their scores */
  size_t received; /* of an asynchronous generation */
  Fold fold;
  Points x;
  Points latest;   /* that was proposed, for its twin */
  Points unfolded; /* those that were received, as they were drawn */
  Score *scores;
  size_t *ranking, *scratch;
} Cmaes;

static bool is_diagonal(const SolverContext *context) {
  int choice = context->settings[COVARIANCE].choice;
  return choice == DIAGONAL || (choice == BY_SIZE && context->domain.dim > USUALLY_FULL);
}

static bool is_noisy(const Cmaes *cmaes) { return cmaes->context->settings[NOISY].number != 0; }

static bool check(const SolverContext *context, Error *error) {
  if (!is_diagonal(context) && context->domain.dim > LARGEST_FULL)
    return error_set(error, "a full covariance takes up to %d variables; got %zu", LARGEST_FULL,
                     context->domain.dim);
  return is_diagonal(context) || eigen_available(error);
}

static size_t first_population(const SolverContext *context) {
  return (size_t)setting_or(context->settings[POPULATION],
                            4 + 3 * log((double)context->domain.dim));
}

/* With many variables, a wide sample has so many at the walls that it shows no slope. */
static double usual_sigma(const SolverContext *context) {
  return USUAL_SIGMA * fmin(1, sqrt(50 / (double)context->domain.dim));
}

static size_t largest_batch(const SolverContext *context) {
  size_t room = MOST_COORDINATES / context->domain.dim;
  size_t first = first_population(context);
  room = room < MOST_SAMPLES ? room : MOST_SAMPLES;
  return room > first ? room : first;
}

static void begin_descent(Cmaes *cmaes, double lambda, double sigma) {
  Watch *watch = &cmaes->watch;
  gaussian_reset(&cmaes->gaussian, (size_t)fmax(4, fmin(lambda, (double)cmaes->x.count)), sigma);
  noise_control_reset(&cmaes->noise, &cmaes->gaussian);
  watch->best = SCORE_FAILED;
  watch->best_median = SCORE_FAILED;
  watch->window_length = 0;
  watch->idle = 0;
  cmaes->begun = 1;
}

/* Within `reach` of the centre. */
static void draw_mean(Cmaes *cmaes, double reach) {
  for (size_t d = 0; d < cmaes->gaussian.dim; d++)
    cmaes->gaussian.mean[d] = random_between(cmaes->context->random, 0.5 - reach, 0.5 + reach);
}

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t room = largest_batch(context);
  size_t dim = context->domain.dim;
  Cmaes *cmaes = arena_alloc(arena, 1, sizeof *cmaes);
  if (!cmaes)
    return NULL;

  cmaes->context = context;
  fold_init(&cmaes->fold, arena, dim);
  cmaes->latest = points_state(arena, 1, dim);
  cmaes->x = points_state(arena, room, dim);
  cmaes->unfolded = points_state(arena, room, dim);
  cmaes->scores = arena_state(arena, room, sizeof(Score));
  cmaes->ranking = arena_alloc(arena, room, sizeof(size_t));
  cmaes->scratch = arena_alloc(arena, room, sizeof(size_t));
  cmaes->watch.record = SCORE_FAILED;

  arena_keep(arena, &cmaes->watch, sizeof cmaes->watch);
  arena_keep_indices(arena, &cmaes->begun, 1, 2);
  arena_keep_indices(arena, &cmaes->small_regime, 1, 2);
  arena_keep_indices(arena, &cmaes->scored, 1, room + 1);
  arena_keep_indices(arena, &cmaes->received, 1, room);
  arena_keep(arena, &cmaes->proposed, sizeof cmaes->proposed);
  if (is_noisy(cmaes))
    bandits_init(&cmaes->bandits, arena, &context->domain);
  noise_control_init(&cmaes->noise, arena, dim, room);
  if (!gaussian_init(&cmaes->gaussian, arena, dim, room, is_diagonal(context), context->target))
    return NULL;

  fold_take_frame(&cmaes->fold, &context->domain);
  draw_mean(cmaes, 0.5);
  return cmaes;
}

/* The first descent waits for adopted points, whose spread may set its step size. */
static void begin_first_descent(Cmaes *cmaes) {
  const SolverContext *context = cmaes->context;
  const Watch *watch = &cmaes->watch;
  double spread = watch->adopted > 1 ? sqrt(watch->adopted_squares / (watch->adopted - 1)) : 0.1;
  double sigma = fmin(watch->adopted ? fmax(spread, 1e-4) : 1, usual_sigma(context));
  begin_descent(cmaes, (double)first_population(context),
                setting_or(context->settings[SIGMA], sigma));
}

static double sampled(const Gaussian *gaussian, size_t k, size_t d) {
  return gaussian->mean[d] + gaussian->rates.sigma * points_row(gaussian->y, k)[d];
}

static Points ask(void *solver) {
  Cmaes *cmaes = solver;
  Gaussian *gaussian = &cmaes->gaussian;
  const Domain *domain = &cmaes->context->domain;
  if (!cmaes->begun)
    begin_first_descent(cmaes);

  gaussian_sample(gaussian, gaussian->lambda, cmaes->context->random);
  for (size_t k = 0; k < gaussian->lambda; k++)
    for (size_t d = 0; d < domain->dim; d++)
      points_row(cmaes->x, k)[d] = fold_coordinate(&cmaes->fold, d, sampled(gaussian, k, d));

  for (size_t k = 0; is_noisy(cmaes) && k < gaussian->lambda; k++) {
    bandits_draw(&cmaes->bandits, cmaes->context->random, points_row(cmaes->x, k));
    if (noise_control_repeats(&cmaes->noise, k)) {
      gaussian_repeat(gaussian, k);
      points_set(cmaes->x, k, points_row(cmaes->x, k - 1));
    }
  }
  cmaes->scored = 0;
  return points_slice(cmaes->x, 0, gaussian->lambda);
}

static void restart(Cmaes *cmaes) {
  SolverContext *context = cmaes->context;
  Watch *watch = &cmaes->watch;
  int rule = context->settings[RESTARTS].choice;
  double first = (double)first_population(context);
  double sigma = usual_sigma(context);

  cmaes->small_regime = rule == BIPOP && watch->doublings > 0 && watch->spent[1] < watch->spent[0];
  watch->doublings += rule != LOCAL && !cmaes->small_regime;
  double growth = exp2(fmin(watch->doublings, 20));
  if (cmaes->small_regime)
    growth = pow(growth / 2, pow(random_uniform(context->random), 2));
  if (cmaes->small_regime || rule == LOCAL)
    sigma *= pow(10, -2 * random_uniform(context->random));

  fold_take_frame(&cmaes->fold, &context->domain);
  draw_mean(cmaes, 0.4);
  begin_descent(cmaes, first * growth, sigma);
  cmaes->scored = 0;
  context->restarts++;
}

/* Values have stopped changing, or change too little ever to catch up with the record. */
static bool values_settled(Cmaes *cmaes, Score best, Score median) {
  Watch *watch = &cmaes->watch;
  double tolerance = cmaes->context->tolerance;
  watch->window_length++;
  if (watch->window_length == 1 || score_better(best, watch->window_low, tolerance))
    watch->window_low = best;
  if (watch->window_length == 1 || score_better(watch->window_high, median, tolerance))
    watch->window_high = median;
  if (watch->window_length < 10 + 10 * (double)cmaes->gaussian.dim / (double)cmaes->gaussian.lambda)
    return false;

  watch->window_length = 0;
  double range = score_gain(watch->window_high, watch->window_low, tolerance);
  if (range == 0) /* also where the difference is not finite */
    return !score_better(watch->window_low, watch->window_high, tolerance);
  double size = watch->window_high.violation > tolerance ? best.violation : fabs(best.f);
  return range <= 1e-14 * size ||
         (!is_noisy(cmaes) && watch->window_high.violation <= tolerance &&
          range < 1e-2 * score_gain(watch->window_low, watch->record, tolerance));
}

static bool stagnant(Cmaes *cmaes, Score best, Score median) {
  Watch *watch = &cmaes->watch;
  double tolerance = cmaes->context->tolerance;
  watch->idle++;
  if (score_better(best, watch->best, tolerance)) {
    watch->best = best;
    watch->idle = 0;
  }
  if (score_better(median, watch->best_median, tolerance)) {
    watch->best_median = median;
    watch->idle = 0;
  }
  if (score_better(best, watch->record, tolerance))
    watch->record = best;
  return tolerance == 0 && !is_noisy(cmaes) &&
         watch->idle > 100 + 30 * (double)cmaes->gaussian.dim / (double)cmaes->gaussian.lambda;
}

/* An integer variable keeps enough spread to reach its neighbouring values. */
static bool steps_exhausted(Cmaes *cmaes) {
  const Domain *domain = &cmaes->context->domain;
  double widest = 0;
  for (size_t d = 0; d < domain->dim; d++) {
    double spacing = fold_spacing(&cmaes->fold, d);
    if (spacing > 0)
      gaussian_widen(&cmaes->gaussian, d, spacing * fmin(0.25, 0.5 / sqrt((double)domain->dim)));

    double spread = gaussian_spread(&cmaes->gaussian, d);
    if (!(spread < 100 * fold_span(&cmaes->fold, d)))
      return true;
    widest = fmax(widest, spread);
  }
  return !(widest > 1e-15);
}

static SolverPhase end_generation(Cmaes *cmaes) {
  size_t lambda = cmaes->gaussian.lambda;
  cmaes->scored = lambda;
  cmaes->watch.spent[cmaes->small_regime] += (double)lambda;
  score_rank(cmaes->ranking, cmaes->scratch, lambda, cmaes->scores, cmaes->context->tolerance);

  Score best = cmaes->scores[cmaes->ranking[0]];
  Score median = cmaes->scores[cmaes->ranking[lambda / 2]];
  Generation generation = {points_slice(cmaes->x, 0, lambda), cmaes->scores, cmaes->ranking};
  if (is_noisy(cmaes)) {
    bandits_learn(&cmaes->bandits, generation.x, cmaes->ranking);
    noise_control_lean_inwards(generation, cmaes->context->tolerance, cmaes->context->random);
  }

  if (score_failed(best) && score_failed(cmaes->watch.record))
    draw_mean(cmaes, 0.5); /* Until some point has a value, there is nothing to learn. */
  else if (!gaussian_update(&cmaes->gaussian, cmaes->ranking) || stagnant(cmaes, best, median) ||
           values_settled(cmaes, best, median) || steps_exhausted(cmaes))
    restart(cmaes);
  else if (is_noisy(cmaes))
    noise_control_adapt(&cmaes->noise, &cmaes->gaussian, generation,
                        first_population(cmaes->context), cmaes->x.count);
  return SOLVER_ITERATED;
}

static SolverPhase tell(void *solver, const Score *scores) {
  Cmaes *cmaes = solver;
  memcpy(cmaes->scores, scores, cmaes->gaussian.lambda * sizeof *scores);
  return end_generation(cmaes);
}

/* The memo has the number of the descent, and the sample before it was folded. */
static void propose(void *solver, double *x, Memo *memo) {
  Cmaes *cmaes = solver;
  const SolverContext *context = cmaes->context;
  if (!cmaes->begun)
    begin_first_descent(cmaes);

  if (cmaes->proposed >= cmaes->gaussian.lambda)
    cmaes->proposed = 0;
  bool repeats = is_noisy(cmaes) && noise_control_repeats(&cmaes->noise, cmaes->proposed++);
  if (!repeats)
    gaussian_sample(&cmaes->gaussian, 1, context->random);

  for (size_t d = 0; d < context->domain.dim; d++) {
    memo->row[d] = sampled(&cmaes->gaussian, 0, d);
    x[d] = fold_coordinate(&cmaes->fold, d, memo->row[d]);
  }
  memo->index = context->restarts;
  if (!is_noisy(cmaes))
    return;

  if (repeats)
    memcpy(x, cmaes->latest.data, context->domain.dim * sizeof *x);
  else
    bandits_draw(&cmaes->bandits, context->random, x);
  points_set(cmaes->latest, 0, x);
}

static SolverPhase receive(void *solver, const double *x, const Memo *memo, Score score) {
  Cmaes *cmaes = solver;
  if (memo->index != cmaes->context->restarts || !cmaes->begun)
    return SOLVER_ITERATING; /* It would only draw the new descent back to the old one's end. */

  size_t k = cmaes->received++;
  points_set(cmaes->x, k, x);
  points_set(cmaes->unfolded, k, memo->row);
  cmaes->scores[k] = score;
  if (cmaes->received < cmaes->gaussian.lambda)
    return SOLVER_ITERATING;

  cmaes->received = 0;
  for (k = 0; k < cmaes->gaussian.lambda; k++)
    gaussian_inject(&cmaes->gaussian, k, points_row(cmaes->unfolded, k));
  return end_generation(cmaes);
}

/* A new record becomes the mean. Before the first iteration, the points' spread also sets sigma. */
static void adopt(void *solver, const double *x, Score score) {
  Cmaes *cmaes = solver;
  Watch *watch = &cmaes->watch;
  const Domain *domain = &cmaes->context->domain;
  bool is_record = score_better(score, watch->record, cmaes->context->tolerance);
  for (size_t d = 0; d < domain->dim; d++) {
    double place = fold_sample(&cmaes->fold, d, x[d]);
    double gap = place - cmaes->gaussian.mean[d];
    watch->adopted_squares += watch->adopted ? gap * gap / (double)domain->dim : 0;
    cmaes->gaussian.mean[d] = is_record ? place : cmaes->gaussian.mean[d];
  }
  if (is_record && is_noisy(cmaes))
    bandits_favour(&cmaes->bandits, x);
  watch->adopted += !score_failed(score);
  watch->record = is_record ? score : watch->record;
}

static bool recommend(const void *solver, double *x) {
  const Cmaes *cmaes = solver;
  const double *mean = is_noisy(cmaes) ? cmaes->noise.average : cmaes->gaussian.mean;
  for (size_t d = 0; d < cmaes->gaussian.dim; d++)
    x[d] = fold_coordinate(&cmaes->fold, d, mean[d]);
  bandits_recommend(&cmaes->bandits, x);
  return cmaes->gaussian.rates.generations > 0;
}

static bool member(const void *solver, size_t index, Member *member) {
  const Cmaes *cmaes = solver;
  if (index >= cmaes->gaussian.lambda)
    return false;
  *member = (Member){.x = points_row(cmaes->x, index),
                     .score = cmaes->scores[index],
                     .evaluated = index < cmaes->scored};
  return true;
}

const SolverClass cmaes_solver = {
    .name = "cmaes",
    .summary = "evolution strategy that learns the shape of the landscape, with restarts",
    .source = "Hansen and Ostermeier 2001; Jastrebski and Arnold 2006; Hansen 2009",
    .kind = SOLVER_OF_POINTS,
    .options = options,
    .option_count = OPTIONS,
    .check = check,
    .largest_batch = largest_batch,
    .create = create,
    .ask = ask,
    .tell = tell,
    .propose = propose,
    .receive = receive,
    .adopt = adopt,
    .member = member,
    .recommend = recommend,
};
