/* Sequential quadratic programming (Han 1977; Powell 1978), on finite differences. Each step solves
 *
 *   minimise g'p + p'Bp / 2, such that the bounds and the linearised constraints hold,
 *
 * where B is the damped BFGS approximation of the Lagrangian's Hessian. A search along p lowers the
 * merit, and corrects a trial for the curvature of the constraints. A gradient costs an evaluation
 * per variable, so that search is more exact than is usual. */
#include "solvers/gradient/bracket.h"
#include "solvers/gradient/conjugate.h"
#include "solvers/gradient/descent.h"

enum { MOST_ROUNDS = 20, MOST_REFINEMENTS = 6, MOST_CORRECTIONS = 3, MOST_FREE_CORRECTIONS = 12 };

static const double LEAST_PROMISE = 2, CLEAR_GAIN = 1e4; /* in units of the noise */
static const double LEAST_CURVATURE = 0.2;               /* as a multiple of what the model had */
static const double LEAST_FLATNESS = 1e-7, CONSTRAINED_FLATNESS = 0.01;
static const double REACH_GROWTH = 2, REACH_KEPT = 0.3, REACH_WHILE_INFEASIBLE = 1;

/* What one more trial must promise, as a share of the gain so far. */
static const double WORTH_PER_GRADIENT = 0.02, WORTH_CONSTRAINED = 0.3, WORTH_CORRECTING = 0.1;

/* Factors on the length, for the trials of one batch. */
static const double LADDER[MOST_TRIALS] = {1, 0.3, 2, 0.05, 0.6, 6, 0.005, 1.4};

/* Counts are numbers, so that any saved value is harmless. */
typedef struct {
  Bracket bracket;
  double lengths[MOST_TRIALS];
  double merit; /* at the centre */
  double rounds, refinements, corrections;
  double shortfall; /* what the last correction was to save */
  double errors_length;
  double reach;        /* the longest first trial, in scales */
  double fresh_length; /* of the directions that are not learned, in scales */
  double has_moved;    /* the model has yet to learn from `chosen` */
} Search;

typedef struct {
  Descent descent;
  Conjugate model;
  Search search;
  Step trials[MOST_TRIALS], chosen;
  double *errors;   /* of the conditions, which the first trial allows for */
  double *gradient; /* of the Lagrangian, at the last centre */
  double *scratch;
} Sqp;

static size_t dim_of(const Sqp *sqp) { return sqp->model.directions.dim; }

static void reserve(Descent *descent) {
  Sqp *sqp = (Sqp *)descent;
  for (size_t k = 0; k < MOST_TRIALS; k++)
    sqp->trials[k] = subproblem_step_state(&descent->subproblem);
  sqp->chosen = subproblem_step_state(&descent->subproblem);
  sqp->errors =
      arena_state(descent->context->arena, descent->subproblem.conditions, sizeof(double));
}

static double scaled_length(const Sqp *sqp, const double *changes) {
  const double *scales = sqp->descent.subproblem.scales;
  double squares = 0;
  for (size_t d = 0; d < dim_of(sqp); d++)
    squares += scales[d] > 0 ? (changes[d] / scales[d]) * (changes[d] / scales[d]) : 0;
  return sqrt(squares);
}

static bool is_constrained(const Sqp *sqp) {
  const Subproblem *subproblem = &sqp->descent.subproblem;
  for (size_t i = 0; i < subproblem->conditions; i++)
    if (subproblem->multipliers[dim_of(sqp) + i] != 0)
      return true;
  return false;
}

/* The first step has the length that the option asks for, unless central differences have shown
 * the curvature along each variable. */
static void forget(Descent *descent) {
  Sqp *sqp = (Sqp *)descent;
  const Subproblem *subproblem = &descent->subproblem;
  double reach = descent->context->settings[DESCENT_STEP].number * sqrt((double)dim_of(sqp));
  double steepness = subproblem_steepness(subproblem, 0);
  double length = steepness > 0 ? sqrt(reach / steepness) : 1;

  bool knows_bends = false;
  for (size_t d = 0; d < dim_of(sqp); d++) {
    double bend = descent->differences.bends[d];
    knows_bends |= bend != 0;
    sqp->scratch[d] = bend != 0 ? 1 / sqrt(fabs(bend)) : length * subproblem->scales[d];
  }

  conjugate_reset(&sqp->model, sqp->scratch);
  sqp->search = (Search){.reach = reach, .fresh_length = knows_bends ? 0 : length};
}

/* With the multipliers of the last subproblem. */
static void find_gradient(const Sqp *sqp, double *gradient) {
  const Subproblem *subproblem = &sqp->descent.subproblem;
  for (size_t d = 0; d < dim_of(sqp); d++) {
    const double *slopes = points_row(sqp->descent.differences.slopes, d);
    gradient[d] = slopes[0] + dense_dot(slopes + 1, subproblem->multipliers + dim_of(sqp),
                                        subproblem->conditions);
  }
}

/* BFGS soon corrects a curvature that is too low, but not one that is too high. So directions that
 * no step has taken yet are assumed to be flatter than the last step was, by this factor. Each
 * takes an iteration to put right, which is too dear where there are many. */
static double flatness(const Sqp *sqp) {
  double factor = fmin(LEAST_FLATNESS * pow((double)dim_of(sqp), 4), 1);
  return is_constrained(sqp) ? fmax(factor, CONSTRAINED_FLATNESS) : factor;
}

/* The values at a step's ends tell the curvature nearer to its end than the slopes alone do (Yuan,
 * 1991). Returns the ratio of the two. */
static double curvature_factor(const Sqp *sqp, const double *change) {
  double gain = -sqp->search.bracket.best.change;
  double by_slopes = dense_dot(change, sqp->chosen.changes, dim_of(sqp));
  if (is_constrained(sqp) || !(by_slopes > 0) || gain < CLEAR_GAIN * sqp->descent.differences.noise)
    return 1;

  double last_slope = dense_dot(sqp->gradient, sqp->chosen.changes, dim_of(sqp)) + by_slopes;
  return fmin(fmax(2 * (gain + last_slope) / by_slopes, LEAST_CURVATURE), 1 / LEAST_CURVATURE);
}

static void learn(Sqp *sqp) {
  Search *search = &sqp->search;
  size_t dim = dim_of(sqp);
  double *change = sqp->scratch;
  find_gradient(sqp, change);
  for (size_t d = 0; d < dim; d++)
    change[d] -= sqp->gradient[d];

  sqp->model.dense->scale(change, dim, curvature_factor(sqp, change));

  double length = search->bracket.best.length;
  conjugate_update(&sqp->model, sqp->chosen.move, change, LEAST_CURVATURE / fmax(length, 1));

  double wanted = scaled_length(sqp, sqp->model.directions.data) / sqrt(flatness(sqp));
  if (search->fresh_length > 0 && wanted > 0 && isfinite(wanted)) {
    conjugate_stretch(&sqp->model, wanted / search->fresh_length);
    search->fresh_length = wanted;
  }
  search->reach =
      fmax(REACH_GROWTH * scaled_length(sqp, sqp->chosen.changes), REACH_KEPT * search->reach);
  search->has_moved = 0;
}

static bool solve(Sqp *sqp) {
  subproblem_shape(&sqp->descent.subproblem, sqp->model.directions);
  return subproblem_solve(&sqp->descent.subproblem);
}

/* The errors of the conditions grow with the square of the length. */
static const double *errors_at(Sqp *sqp, double length) {
  Search *search = &sqp->search;
  if (search->errors_length == 0)
    return NULL;

  double ratio = length / search->errors_length;
  for (size_t i = 0; i < sqp->descent.subproblem.conditions; i++)
    sqp->errors[i] *= ratio * ratio;
  search->errors_length = length;
  return sqp->errors;
}

static bool make_trial(Sqp *sqp, double length) {
  size_t k = sqp->descent.errands.count;
  const double *errors = k == 0 ? errors_at(sqp, length) : NULL;
  sqp->search.lengths[k] = length;
  return subproblem_step(&sqp->descent.subproblem, length, errors, NULL, sqp->trials[k]) &&
         !descent_is_negligible(&sqp->descent, sqp->trials[k].changes);
}

static bool add_trial(Sqp *sqp, double length) {
  Descent *descent = &sqp->descent;
  return make_trial(sqp, length) && descent_add_trial(descent, sqp->trials[descent->errands.count]);
}

static Verdict try_around(Sqp *sqp, double length) {
  sqp->search.corrections = 0;
  if (!add_trial(sqp, length))
    return VERDICT_STUCK;

  for (size_t k = 1; k < descent_trial_count(&sqp->descent); k++)
    add_trial(sqp, LADDER[k] * length);
  return VERDICT_TRY;
}

static Verdict plan(Descent *descent) {
  Sqp *sqp = (Sqp *)descent;
  Subproblem *subproblem = &descent->subproblem;
  Search *search = &sqp->search;
  bool was_elastic = subproblem->is_elastic;
  if (search->has_moved != 0)
    learn(sqp);

  bool is_solved = solve(sqp);
  if (!is_solved || (was_elastic && !subproblem->is_elastic)) {
    /* What it learned while elastic was the curvature of the violation. */
    subproblem_reset(subproblem);
    subproblem_linearise(subproblem);
    forget(descent);
    is_solved = solve(sqp);
  }

  double promise = subproblem_promise(subproblem, subproblem->full);
  if (!is_solved || !(promise > LEAST_PROMISE * descent->differences.noise))
    return VERDICT_STUCK;

  find_gradient(sqp, sqp->gradient);
  memset(sqp->errors, 0, subproblem->conditions * sizeof(double));
  *search = (Search){.bracket = bracket_open(-promise),
                     .merit = subproblem_merit(subproblem, descent->centre.values),
                     .reach = search->reach,
                     .fresh_length = search->fresh_length};
  double reach = descent->centre.score.violation > 0 ? fmax(search->reach, REACH_WHILE_INFEASIBLE)
                                                     : search->reach;
  return try_around(sqp, fmin(1, reach / scaled_length(sqp, subproblem->full.changes)));
}

static double change_at(const Sqp *sqp, size_t trial) {
  const Descent *descent = &sqp->descent;
  const double *values = points_row(descent->errands.values, trial);
  return subproblem_merit(&descent->subproblem, values) - sqp->search.merit;
}

static void note_trial(Sqp *sqp, size_t trial) {
  Search *search = &sqp->search;
  Sample sample = {search->lengths[trial], change_at(sqp, trial)};
  if (sample.change < search->bracket.best.change) {
    descent_choose(&sqp->descent, trial);
    memcpy(sqp->chosen.move, sqp->trials[trial].move, dim_of(sqp) * sizeof(double));
    memcpy(sqp->chosen.changes, sqp->trials[trial].changes, dim_of(sqp) * sizeof(double));
  }
  bracket_add(&search->bracket, sample);
}

/* A trial that the screen refused has cost nothing, and is moved until it is feasible. */
static bool corrects_refusal(Sqp *sqp) {
  const Subproblem *subproblem = &sqp->descent.subproblem;
  const double *values = sqp->descent.errands.values.data;
  subproblem_errors(subproblem, sqp->trials[0], values, sqp->errors);
  subproblem_overshoot(subproblem, values, sqp->errors);

  double violation = sqp->descent.errands.scores[0].violation;
  bool converges = sqp->search.corrections == 0 || violation < sqp->search.shortfall;
  sqp->search.shortfall = violation;
  return converges && sqp->search.corrections < MOST_FREE_CORRECTIONS;
}

static bool corrects_merit(Sqp *sqp) {
  Search *search = &sqp->search;
  double saving = subproblem_errors(&sqp->descent.subproblem, sqp->trials[0],
                                    sqp->descent.errands.values.data, sqp->errors);
  double corrected = change_at(sqp, 0) - saving;
  bool converges = search->corrections == 0 || saving < search->shortfall / 2;
  search->shortfall = saving;
  return converges && search->corrections < MOST_CORRECTIONS &&
         corrected < (1 + WORTH_CORRECTING) * search->bracket.best.change &&
         saving > -WORTH_CORRECTING * corrected;
}

/* The second-order correction: the first trial again, allowing for how the conditions bent. */
static bool adds_correction(Sqp *sqp) {
  Search *search = &sqp->search;
  bool is_refused = descent_was_refused(&sqp->descent, 0);
  if (!(is_refused ? corrects_refusal(sqp) : corrects_merit(sqp))) {
    bool keeps_errors =
        search->corrections > 0 && search->bracket.best.length == search->lengths[0];
    search->errors_length = keeps_errors ? search->lengths[0] : 0;
    if (!keeps_errors)
      memset(sqp->errors, 0, sqp->descent.subproblem.conditions * sizeof(double));
    return false;
  }

  search->errors_length = search->lengths[0];
  search->corrections++;
  return add_trial(sqp, search->lengths[0]);
}

/* Another trial must promise a fair share of what the iteration has gained for its evaluations. */
static bool adds_refinement(Sqp *sqp, Sample next) {
  Search *search = &sqp->search;
  Sample best = search->bracket.best;
  double worth = is_constrained(sqp) ? WORTH_CONSTRAINED : WORTH_PER_GRADIENT / (double)dim_of(sqp);
  if (descent_trial_count(&sqp->descent) > 1)
    worth = 1;
  if (search->refinements++ >= MOST_REFINEMENTS || !(next.change < (1 + worth) * best.change) ||
      best.change - next.change < sqp->descent.differences.noise)
    return false;

  search->corrections = 0;
  if (!make_trial(sqp, next.length))
    return false;

  double moved =
      scaled_length(sqp, sqp->trials[0].changes) / scaled_length(sqp, sqp->chosen.changes);
  bool is_blocked = next.length > 1 && next.length > best.length &&
                    moved - 1 < (next.length / best.length - 1) / 10;
  return !is_blocked && descent_add_trial(&sqp->descent, sqp->trials[0]);
}

static Verdict judge(Descent *descent, size_t trials) {
  Sqp *sqp = (Sqp *)descent;
  Search *search = &sqp->search;
  for (size_t trial = 0; trial < trials; trial++)
    note_trial(sqp, trial);
  if (adds_correction(sqp))
    return VERDICT_TRY;

  Sample next = bracket_next(&search->bracket);
  if (search->bracket.best.length == 0) {
    bool goes_on = ++search->rounds < MOST_ROUNDS && -next.change > descent->differences.noise;
    return goes_on ? try_around(sqp, next.length) : VERDICT_STUCK;
  }
  if (adds_refinement(sqp, next))
    return VERDICT_TRY;

  search->has_moved = 1;
  return VERDICT_MOVE;
}

static const Method method = {.reserve = reserve, .forget = forget, .plan = plan, .judge = judge};

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  Sqp *sqp = arena_alloc(arena, 1, sizeof *sqp);
  if (!sqp)
    return NULL;

  conjugate_init(&sqp->model, arena, dim, context->target);
  sqp->gradient = arena_state(arena, dim, sizeof(double));
  sqp->scratch = points_alloc(arena, 1, dim).data;
  arena_keep(arena, &sqp->search, sizeof sqp->search);
  return descent_init(&sqp->descent, context, &method) ? sqp : NULL;
}

const SolverClass sqp_solver = {
    .name = "sqp",
    .summary = "quasi-Newton descents on finite differences, for smooth problems and constraints",
    .source = "Han 1977; Powell 1978; Goldfarb and Idnani 1983",
    .create = create,
    DESCENT_METHODS,
};
