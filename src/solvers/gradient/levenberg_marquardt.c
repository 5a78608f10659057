/* Levenberg and Marquardt's method for a sum of squares, on finite differences. Each step solves
 *
 *   minimise |r + Jp|^2 + damping |Dp|^2, such that the bounds and the linearised constraints hold.
 *
 * After More (1978), D holds the longest that each column of J has lately been, and the damping
 * keeps |Dp| within a radius. A trial that falls short shows how the residuals bend. It is then
 * tried again with the geodesic acceleration of Transtrum and Sethna (2012), which follows a curved
 * valley. */
#include "solvers/gradient/descent.h"

enum { MOST_ROUNDS = 40, MOST_CORRECTIONS = 3, MOST_FREE_CORRECTIONS = 12, MOST_NEWTON_STEPS = 30 };

static const double LEAST_DAMPING = 1e-15;    /* below which J'J is rounding */
static const double LEAST_COLUMN = 0.01;      /* times |r|, per scale of its variable */
static const double POOR = 0.25, GOOD = 0.75; /* gains, as shares of what was predicted */
static const double SHRINKING = 0.3, GROWTH = 2;
static const double LONGEST_DETOUR = 0.75;          /* beside the step */
static const double WORTH_CORRECTING = 0.1;         /* as a share of the predicted gain */
static const double TWIN = 1e-3, EXACT_FIT = 1e-22; /* relative, in sums of squares */
static const double COLUMN_KEPT = 0.8;              /* in each iteration */
static const double CAUTION = 0.25; /* on the first step, as D lets weak variables go far */

/* Factors on the radius, for the trials of one batch. */
static const double LADDER[MOST_TRIALS] = {1, 0.3, 3, 0.1, 10, 0.02, 0.6, 0.004};

typedef struct {
  double radius, length; /* the latter is |Dp| */
  double predicted;      /* gain in merit */
} Attempt;

/* Counts are numbers, so that any saved value is harmless. */
typedef struct {
  double radius;
  Attempt attempts[MOST_TRIALS], chosen;
  double gain;     /* of the chosen attempt */
  double fraction; /* of the subproblem's full step, for its latest attempt */
  double rounds, corrections;
} Search;

typedef struct {
  Descent descent;
  Search search;
  double *columns;            /* D */
  double *curvatures, *pulls; /* the eigenvalues of the scaled J'J, and J'r along their vectors */
  Points axes;                /* those vectors, one per row */
  Points directions;
  Step trial;
  double *errors; /* of the conditions, which the trial allows for */

  Points scratch;
  double *detour, *linear; /* also scratch: a move, and a list of residuals */
} Fit;

static size_t dim_of(const Fit *fit) { return fit->axes.dim; }
static Points jacobian_of(const Fit *fit) { return fit->descent.differences.residual_slopes; }
static const Dense *dense_of(const Fit *fit) { return fit->descent.subproblem.program.dense; }

static const double *residuals_in(const Fit *fit, const double *values) {
  return values + fit->descent.differences.slopes.dim;
}

/* The product of a column of J with a list of residuals. */
static double pull_on(const Fit *fit, size_t d, const double *residuals) {
  return dense_dot(points_row(jacobian_of(fit), d), residuals, jacobian_of(fit).dim);
}

static double normal_entry(const Fit *fit, size_t d, size_t other) {
  return pull_on(fit, d, points_row(jacobian_of(fit), other));
}

static void reserve(Descent *descent) {
  Fit *fit = (Fit *)descent;
  Arena *arena = descent->context->arena;
  fit->trial = subproblem_step_state(&descent->subproblem);
  fit->errors = arena_state(arena, descent->subproblem.conditions, sizeof(double));
  fit->linear = points_alloc(arena, 1, jacobian_of(fit).dim).data;
}

/* A variable that hardly matters here must not fly off to where it never will. */
static void widen_columns(Fit *fit) {
  const double *scales = fit->descent.subproblem.scales;
  double least = LEAST_COLUMN * sqrt(fit->descent.centre.score.f);
  for (size_t d = 0; d < dim_of(fit); d++) {
    double length = scales[d] > 0 ? fmax(sqrt(normal_entry(fit, d, d)), least / scales[d]) : 0;
    fit->columns[d] = fmax(COLUMN_KEPT * fit->columns[d], length);
  }
}

static double inverse_column(const Fit *fit, size_t d) {
  return fit->columns[d] > 0 ? 1 / fit->columns[d] : 0;
}

static double length_of(const Fit *fit, const double *changes) {
  double squares = 0;
  for (size_t d = 0; d < dim_of(fit); d++)
    squares += (fit->columns[d] * changes[d]) * (fit->columns[d] * changes[d]);
  return sqrt(squares);
}

static void forget(Descent *descent) {
  Fit *fit = (Fit *)descent;
  memset(fit->columns, 0, dim_of(fit) * sizeof(double));
  widen_columns(fit);

  double step = CAUTION * descent->context->settings[DESCENT_STEP].number;
  fit->search.radius = step * length_of(fit, descent->subproblem.scales);
}

/* 2J'r is a better gradient than the differences of f are. */
static bool decompose(Fit *fit) {
  Points slopes = fit->descent.differences.slopes;
  const double *residuals = residuals_in(fit, fit->descent.centre.values);
  size_t dim = dim_of(fit);
  Points normal = dense_zeros(fit->directions, dim, dim);
  for (size_t d = 0; d < dim; d++) {
    if (jacobian_of(fit).dim)
      *dense_at(slopes, d, 0) = 2 * pull_on(fit, d, residuals);
    fit->detour[d] = *dense_at(slopes, d, 0) * inverse_column(fit, d) / 2;

    for (size_t other = 0; other <= d; other++)
      *dense_at(normal, d, other) = *dense_at(normal, other, d) =
          normal_entry(fit, d, other) * inverse_column(fit, d) * inverse_column(fit, other);
  }
  if (!dense_eigen(dense_of(fit), normal, fit->curvatures, fit->axes, fit->scratch))
    return false;

  for (size_t k = 0; k < dim; k++) {
    fit->curvatures[k] = fmax(fit->curvatures[k], 0);
    fit->pulls[k] = dense_dot(points_row(fit->axes, k), fit->detour, dim);
  }
  return true;
}

/* Newton's method on 1 / |Dp|, which is nearly linear in the damping (Hebden, 1973). */
static double damping_for(const Fit *fit, double radius) {
  double damping = LEAST_DAMPING;
  for (size_t count = 0; count < MOST_NEWTON_STEPS; count++) {
    double squares = 0;
    double falling = 0;
    for (size_t k = 0; k < dim_of(fit); k++) {
      double part = fit->pulls[k] / (fit->curvatures[k] + damping);
      squares += part * part;
      falling += part * part / (fit->curvatures[k] + damping);
    }

    if (!(sqrt(squares) > 1.05 * radius))
      break;
    damping += (sqrt(squares) / radius - 1) * squares / falling;
  }
  return damping;
}

static void set_directions(Fit *fit, double damping) {
  for (size_t k = 0; k < dim_of(fit); k++) {
    double length = 1 / sqrt(2 * (fit->curvatures[k] + damping));
    for (size_t d = 0; d < dim_of(fit); d++)
      *dense_at(fit->directions, k, d) =
          length * *dense_at(fit->axes, k, d) * inverse_column(fit, d);
  }
}

/* Sets `linear` to Jp, and returns the gain that the model predicts for the step. */
static double predict(Fit *fit, Step step) {
  Points jacobian = jacobian_of(fit);
  Points linear = dense_product(dense_of(fit), dense_row(step.changes, jacobian.count), jacobian,
                                dense_row(fit->linear, jacobian.dim));
  return subproblem_promise(&fit->descent.subproblem, step) -
         dense_dot(linear.data, linear.data, linear.dim);
}

/* Damping cannot shorten the way to the constraints, so the step itself may have to be cut. */
static bool add_attempt(Fit *fit, double radius) {
  Descent *descent = &fit->descent;
  Subproblem *subproblem = &descent->subproblem;
  set_directions(fit, damping_for(fit, radius));
  subproblem_shape(subproblem, fit->directions);
  if (!subproblem_solve(subproblem))
    return false;

  double length = length_of(fit, subproblem->full.changes);
  fit->search.fraction = length > 1.1 * radius ? radius / length : 1;
  subproblem_step(subproblem, fit->search.fraction, NULL, NULL, fit->trial);
  Attempt attempt = {radius, fit->search.fraction * length, predict(fit, fit->trial)};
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

/* Terms of a model can often change places or signs. A descent that is bound for such a twin of the
 * record ends early, or it could win by rounding over the answer near the guess. */
static bool nears_twin(const Fit *fit) {
  const Site *centre = &fit->descent.centre;
  double lag = descent_lag(&fit->descent);
  double record = fit->descent.progress.record.f;
  double best_gain = 0;
  double model_squares = 0;
  for (size_t k = 0; lag > 0 && k < dim_of(fit); k++) {
    best_gain += fit->pulls[k] * fit->pulls[k] / (fit->curvatures[k] + LEAST_DAMPING);
    model_squares += normal_entry(fit, k, k) * centre->x[k] * centre->x[k];
  }

  bool is_exact = record < EXACT_FIT * model_squares;
  return lag > 0 && (is_exact ? lag < TWIN * TWIN * model_squares
                              : lag < TWIN * record && best_gain < 2 * lag);
}

static Verdict plan(Descent *descent) {
  Fit *fit = (Fit *)descent;
  widen_columns(fit);
  fit->search.rounds = 0;
  fit->search.gain = 0;
  return decompose(fit) && !nears_twin(fit) ? try_around(fit, fit->search.radius) : VERDICT_STUCK;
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
  predict(fit, fit->trial);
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
  return length_of(fit, changes) < LONGEST_DETOUR * attempt.length;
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

static Verdict judge(Descent *descent, size_t trials) {
  Fit *fit = (Fit *)descent;
  Search *search = &fit->search;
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
    return VERDICT_MOVE;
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
