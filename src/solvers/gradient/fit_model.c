#include "solvers/gradient/fit_model.h"

enum { MOST_NEWTON_STEPS = 30 };

static const double LEAST_DAMPING = 1e-15;          /* below which J'J is rounding */
static const double LEAST_COLUMN = 0.01;            /* times |r|, per scale of its variable */
static const double TWIN = 1e-3, EXACT_FIT = 1e-22; /* relative, in sums of squares */
static const double COLUMN_KEPT = 0.8;              /* in each iteration */
static const double MOST_INFLATION = 1e8, LOOSE_ERROR = 5; /* of a variance; beside a value */

/* A variable that hardly matters here must not fly off to where it never will. */
void fit_widen_columns(Fit *fit) {
  const double *scales = fit->descent.subproblem.scales;
  double least = LEAST_COLUMN * sqrt(fit->descent.centre.score.f);
  for (size_t d = 0; d < dim_of(fit); d++) {
    double length = scales[d] > 0 ? fmax(sqrt(normal_entry(fit, d, d)), least / scales[d]) : 0;
    fit->columns[d] = fmax(COLUMN_KEPT * fit->columns[d], length);
  }
}

static double inverse_column(const Fit *fit, size_t d) {
  bool is_held =
      fit->search.kind == LINEAR_STEP && fit->descent.differences.shapes[d] != SHAPE_LINEAR;
  return fit->columns[d] > 0 && !is_held ? 1 / fit->columns[d] : 0;
}

double fit_length_of(const Fit *fit, const double *changes) {
  double squares = 0;
  for (size_t d = 0; d < dim_of(fit); d++)
    squares += (fit->columns[d] * changes[d]) * (fit->columns[d] * changes[d]);
  return sqrt(squares);
}

/* 2J'r is a better gradient than the differences of f are. */
bool fit_decompose(Fit *fit) {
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
double fit_damping_for(const Fit *fit, double radius) {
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

bool fit_is_held_by(const Fit *fit, double radius) {
  return fit_damping_for(fit, radius) > LEAST_DAMPING;
}

void fit_set_directions(Fit *fit, double damping) {
  for (size_t k = 0; k < dim_of(fit); k++) {
    double length = 1 / sqrt(2 * (fit->curvatures[k] + damping));
    for (size_t d = 0; d < dim_of(fit); d++)
      *dense_at(fit->directions, k, d) =
          length * *dense_at(fit->axes, k, d) * inverse_column(fit, d);
  }
}

/* Sets `linear` to Jp, and returns the gain that the model predicts for the step. */
double fit_predict(Fit *fit, Step step) {
  Points jacobian = jacobian_of(fit);
  Points linear = dense_product(dense_of(fit), dense_row(step.changes, jacobian.count), jacobian,
                                dense_row(fit->linear, jacobian.dim));
  return subproblem_promise(&fit->descent.subproblem, step) -
         dense_dot(linear.data, linear.data, linear.dim);
}

/* Terms of a model can often change places or signs. A descent that is bound for such a twin of the
 * record ends early, or it could win by rounding over the answer near the guess. */
bool fit_nears_twin(const Fit *fit) {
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

/* A variable is loose if its standard error far exceeds it, or the others can stand in for it. */
void fit_gather_clues(const Fit *fit) {
  const Descent *descent = &fit->descent;
  const Site *centre = &descent->centre;
  Clues clues = descent->clues;
  double scatter = centre->score.f / fmax((double)jacobian_of(fit).dim, 1);
  for (size_t d = 0; d < dim_of(fit); d++) {
    double inflation = 0;
    for (size_t k = 0; k < dim_of(fit); k++) {
      double part = *dense_at(fit->axes, k, d);
      inflation += part * part / (fit->curvatures[k] + LEAST_DAMPING);
    }

    double error = sqrt(scatter * inflation) * inverse_column(fit, d);
    clues.loose[d] = fit->columns[d] > 0 &&
                     (inflation > MOST_INFLATION || error > LOOSE_ERROR * fabs(centre->x[d]));
    clues.sways[d] = sqrt(centre->score.f / normal_entry(fit, d, d));
  }

  memcpy(clues.x, centre->x, dim_of(fit) * sizeof(double));
  if (centre->score.violation == 0)
    clues_offer(descent->best_clues, clues, centre->score.f, dim_of(fit));
  if (memcmp(centre->x, descent->origin.x, dim_of(fit) * sizeof(double)) == 0)
    clues_offer(descent->origin_clues, clues, centre->score.f, dim_of(fit));
}
