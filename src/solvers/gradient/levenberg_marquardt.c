/* Levenberg and Marquardt's method for a sum of squares, on finite differences. Each step solves
 *
 *   minimise |r + Jp|^2 + damping |Dp|^2, such that the bounds and the linearised constraints hold.
 *
 * After More (1978), D holds the longest that each column of J has lately been, and the damping
 * keeps |Dp| within a radius. A trial that falls short shows how the residuals bend. It is then
 * tried again with the geodesic acceleration of Transtrum and Sethna (2012), which follows a curved
 * valley. A trial on which they hardly bend is followed by a *leap*: the step without a radius. */
#include "solvers/gradient/fit_model.h"

enum { MOST_ROUNDS = 40, MOST_CORRECTIONS = 3, MOST_FREE_CORRECTIONS = 12 };

static const double POOR = 0.25, GOOD = 0.75; /* gains, as shares of what was predicted */
static const double SHRINKING = 0.3, GROWTH = 2;
static const double LONGEST_DETOUR = 0.75;  /* beside the step */
static const double WORTH_CORRECTING = 0.1; /* as a share of the predicted gain */
static const double CAUTION = 0.25;         /* on the first step, as D lets weak variables go far */

/* How far the residuals may leave their tangents, beside their change: before a leap, and in it. */
static const double STRAIGHT = 0.01, STRAIGHT_ENOUGH = 0.05;

/* Factors on the radius, for the trials of one batch. */
static const double LADDER[MOST_TRIALS] = {1, 0.3, 3, 0.1, 10, 0.02, 0.6, 0.004};

static void reserve(Descent *descent) {
  Fit *fit = (Fit *)descent;
  Arena *arena = descent->context->arena;
  fit->trial = subproblem_step_state(&descent->subproblem);
  fit->errors = arena_state(arena, descent->subproblem.conditions, sizeof(double));
  fit->linear = points_alloc(arena, 1, jacobian_of(fit).dim).data;
}

static void forget(Descent *descent) {
  Fit *fit = (Fit *)descent;
  memset(fit->columns, 0, dim_of(fit) * sizeof(double));
  fit_widen_columns(fit);

  double step = CAUTION * descent->context->settings[DESCENT_STEP].number;
  fit->search.radius = step * fit_length_of(fit, descent->subproblem.scales);
}

/* Damping cannot shorten the way to the constraints, so the step itself may have to be cut. */
static bool add_attempt(Fit *fit, double radius) {
  Descent *descent = &fit->descent;
  Subproblem *subproblem = &descent->subproblem;
  fit_set_directions(fit, fit_damping_for(fit, radius));
  subproblem_shape(subproblem, fit->directions);
  if (!subproblem_solve(subproblem))
    return false;

  double length = fit_length_of(fit, subproblem->full.changes);
  fit->search.fraction = length > 1.1 * radius ? radius / length : 1;
  subproblem_step(subproblem, fit->search.fraction, NULL, NULL, fit->trial);
  Attempt attempt = {radius, fit->search.fraction * length, fit_predict(fit, fit->trial)};
  fit->search.attempts[descent->errands.count] = attempt;
  return attempt.predicted > descent->differences.noise &&
         !descent_is_negligible(descent, fit->trial.changes) &&
         descent_add_trial(descent, fit->trial);
}

/* The attempt at the radius itself comes last, so that the subproblem is still its own. */
static Verdict try_around(Fit *fit, double radius) {
  memset(fit->errors, 0, fit->descent.subproblem.conditions * sizeof(double));
  fit->search.corrections = 0;
  for (size_t k = descent_trial_count(&fit->descent) - 1; k > 0; k--)
    add_attempt(fit, LADDER[k] * radius);
  return add_attempt(fit, radius) ? VERDICT_TRY : VERDICT_STUCK;
}

/* A start that was drawn has amplitudes that do not suit it. They would throw the other variables
 * far off, so they are solved for first. */
static bool adds_linear_step(Fit *fit) {
  Descent *descent = &fit->descent;
  bool is_drawn = descent->progress.has_planned == 0 && descent->progress.record.violation == 0;
  descent->progress.has_planned = 1;
  if (!is_drawn || !memchr(descent->differences.shapes, SHAPE_LINEAR, dim_of(fit)))
    return false;

  fit->search.kind = LINEAR_STEP;
  return fit_decompose(fit) && add_attempt(fit, INFINITY);
}

static Verdict plan(Descent *descent) {
  Fit *fit = (Fit *)descent;
  fit_widen_columns(fit);
  fit->search.rounds = 0;
  fit->search.gain = 0;
  if (adds_linear_step(fit))
    return VERDICT_TRY;

  fit->search.kind = USUAL_STEP;
  if (!fit_decompose(fit))
    return VERDICT_STUCK;

  fit_gather_clues(fit);
  return fit_nears_twin(fit) ? VERDICT_STUCK : try_around(fit, fit->search.radius);
}

static double gain_of(const Fit *fit, size_t trial) {
  const Descent *descent = &fit->descent;
  return subproblem_merit(&descent->subproblem, descent->centre.values) -
         subproblem_merit(&descent->subproblem, points_row(descent->errands.values, trial));
}

/* The move that best makes up for how the residuals left their tangents. */
static void find_detour(Fit *fit, const double *values) {
  const double *before = residuals_in(fit, fit->descent.centre.values);
  const double *after = residuals_in(fit, values);
  fit_predict(fit, fit->trial);
  for (size_t i = 0; i < jacobian_of(fit).dim; i++)
    fit->linear[i] = after[i] - before[i] - fit->linear[i];

  double *pulls = fit->scratch.data;
  for (size_t d = 0; d < dim_of(fit); d++)
    pulls[d] = pull_on(fit, d, fit->linear);
  for (size_t k = 0; k < dim_of(fit); k++)
    fit->detour[k] = -2 * dense_dot(points_row(fit->directions, k), pulls, dim_of(fit));
}

/* What the trial should gain, if the residuals leave their tangents as they did in `linear`. */
static double expected_gain(Fit *fit) {
  const Descent *descent = &fit->descent;
  Points jacobian = jacobian_of(fit);
  const double *before = residuals_in(fit, descent->centre.values);
  double gain = subproblem_promise(&descent->subproblem, fit->trial);
  for (size_t i = 0; i < jacobian.dim; i++)
    gain -= 2 * before[i] * fit->linear[i];

  dense_of(fit)->accumulate(dense_row(fit->linear, jacobian.dim), 1,
                            (Entries){fit->trial.changes, 0, 1}, jacobian, 0);
  return gain - dense_dot(fit->linear, fit->linear, jacobian.dim);
}

static bool is_modest_detour(const Fit *fit, Attempt attempt) {
  const Subproblem *subproblem = &fit->descent.subproblem;
  double *changes = fit->scratch.data;
  for (size_t d = 0; d < dim_of(fit); d++)
    changes[d] = fit->trial.changes[d] - fit->search.fraction * subproblem->full.changes[d];
  return fit_length_of(fit, changes) < LONGEST_DETOUR * attempt.length;
}

static bool corrects_refusal(Fit *fit, const double *values) {
  Subproblem *subproblem = &fit->descent.subproblem;
  subproblem_errors(subproblem, fit->trial, values, fit->errors);
  subproblem_overshoot(subproblem, values, fit->errors);
  return fit->search.corrections++ < MOST_FREE_CORRECTIONS &&
         subproblem_step(subproblem, fit->search.fraction, fit->errors, NULL, fit->trial);
}

static bool corrects_bend(Fit *fit, const double *values, Attempt attempt) {
  Search *search = &fit->search;
  Subproblem *subproblem = &fit->descent.subproblem;
  if (search->gain > GOOD * attempt.predicted || search->corrections++ >= MOST_CORRECTIONS ||
      !isfinite(values[0]))
    return false;

  subproblem_errors(subproblem, fit->trial, values, fit->errors);
  find_detour(fit, values);
  if (!subproblem_step(subproblem, search->fraction, fit->errors, fit->detour, fit->trial) ||
      !is_modest_detour(fit, attempt))
    return false;

  for (size_t i = 0; i < subproblem->conditions; i++)
    fit->trial.changes[dim_of(fit) + i] += fit->errors[i];
  double expected = expected_gain(fit);
  for (size_t i = 0; i < subproblem->conditions; i++)
    fit->trial.changes[dim_of(fit) + i] -= fit->errors[i];
  return expected > search->gain + WORTH_CORRECTING * attempt.predicted;
}

static bool adds_correction(Fit *fit, size_t trial) {
  Descent *descent = &fit->descent;
  const double *values = points_row(descent->errands.values, trial);
  Attempt attempt = fit->search.attempts[trial];
  bool is_corrected = descent_was_refused(descent, trial) ? corrects_refusal(fit, values)
                                                          : corrects_bend(fit, values, attempt);
  fit->search.attempts[0] = attempt;
  return is_corrected && descent_add_trial(descent, fit->trial);
}

static double next_radius(Attempt attempt, double gain) {
  if (gain < POOR * attempt.predicted)
    return attempt.length / GROWTH;
  if (gain < GOOD * attempt.predicted)
    return attempt.radius;
  return fmin(GROWTH * attempt.radius, 1e6 * attempt.length);
}

/* How far the residuals left their tangents in the latest trial, beside how far those led. */
static double bend_of(Fit *fit, size_t trial) {
  const double *before = residuals_in(fit, fit->descent.centre.values);
  const double *after = residuals_in(fit, points_row(fit->descent.errands.values, trial));
  size_t count = jacobian_of(fit).dim;
  fit_predict(fit, fit->trial);

  double squares = 0;
  for (size_t i = 0; i < count; i++) {
    double gap = after[i] - before[i] - fit->linear[i];
    squares += gap * gap;
  }
  return sqrt(squares / dense_dot(fit->linear, fit->linear, count));
}

static bool adds_leap(Fit *fit, size_t trial) {
  Search *search = &fit->search;
  if (search->rounds > 0 || search->corrections > 0 || !(bend_of(fit, trial) < STRAIGHT) ||
      !fit_is_held_by(fit, search->radius))
    return false;

  search->kind = LEAP;
  return add_attempt(fit, INFINITY);
}

/* A leap that gains by luck may have thrown a variable to where it no longer matters. */
static Verdict judge_leap(Fit *fit) {
  Descent *descent = &fit->descent;
  Search *search = &fit->search;
  if (!(gain_of(fit, 0) > search->gain && bend_of(fit, 0) < STRAIGHT_ENOUGH))
    return VERDICT_MOVE;

  descent_choose(descent, 0);
  for (size_t d = 0; d < dim_of(fit); d++)
    if (fabs(fit->trial.changes[d]) > descent->subproblem.scales[d])
      descent->has_model = 0; /* Its scales were wrong. */
  return VERDICT_MOVE;
}

static Verdict judge_linear_step(Fit *fit) {
  if (!(gain_of(fit, 0) > 0))
    return plan(&fit->descent);

  descent_choose(&fit->descent, 0);
  fit->descent.has_model = 0;
  return VERDICT_MOVE;
}

static Verdict judge(Descent *descent, size_t trials) {
  Fit *fit = (Fit *)descent;
  Search *search = &fit->search;
  if (search->kind != USUAL_STEP)
    return search->kind == LEAP ? judge_leap(fit) : judge_linear_step(fit);

  double shortest = INFINITY;
  for (size_t trial = 0; trial < trials; trial++) {
    shortest = fmin(shortest, search->attempts[trial].length);
    if (gain_of(fit, trial) > search->gain) {
      search->gain = gain_of(fit, trial);
      search->chosen = search->attempts[trial];
      descent_choose(descent, trial);
    }
  }

  if (adds_correction(fit, trials - 1))
    return VERDICT_TRY;
  if (search->gain > 0) {
    search->radius = next_radius(search->chosen, search->gain);
    return adds_leap(fit, trials - 1) ? VERDICT_TRY : VERDICT_MOVE;
  }
  return ++search->rounds < MOST_ROUNDS ? try_around(fit, SHRINKING * shortest) : VERDICT_STUCK;
}

static const Method method = {
    .uses_residuals = true, .reserve = reserve, .forget = forget, .plan = plan, .judge = judge};

static void *create(SolverContext *context) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  Fit *fit = arena_alloc(arena, 1, sizeof *fit);
  if (!fit)
    return NULL;

  fit->columns = arena_state(arena, dim, sizeof(double));
  fit->curvatures = arena_state(arena, dim, sizeof(double));
  fit->pulls = arena_state(arena, dim, sizeof(double));
  fit->axes = points_state(arena, dim, dim);
  fit->directions = points_state(arena, dim, dim);
  fit->scratch = points_alloc(arena, 4, dim);
  fit->detour = arena_alloc(arena, dim, sizeof(double));
  arena_keep(arena, &fit->search, sizeof fit->search);
  return descent_init(&fit->descent, context, &method) ? fit : NULL;
}

const SolverClass levenberg_marquardt_solver = {
    .name = "levenberg_marquardt",
    .summary = "damped Gauss-Newton descents on finite differences, for fits",
    .source = "Levenberg 1944; Marquardt 1963; More 1978; Transtrum and Sethna 2012",
    .needs = "residuals",
    .create = create,
    DESCENT_METHODS,
};
