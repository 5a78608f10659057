/* The state of levenberg_marquardt, and its linear model of the residuals at the centre. */
#ifndef STARLING_SOLVERS_GRADIENT_FIT_MODEL_H
#define STARLING_SOLVERS_GRADIENT_FIT_MODEL_H

#include "solvers/gradient/descent.h"

enum { USUAL_STEP, LINEAR_STEP, LEAP };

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
  double kind; /* of the step that is being tried */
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

static inline size_t dim_of(const Fit *fit) { return fit->axes.dim; }
static inline Points jacobian_of(const Fit *fit) {
  return fit->descent.differences.residual_slopes;
}
static inline const Dense *dense_of(const Fit *fit) {
  return fit->descent.subproblem.program.dense;
}

static inline const double *residuals_in(const Fit *fit, const double *values) {
  return values + fit->descent.differences.slopes.dim;
}

/* The product of a column of J with a list of residuals. */
static inline double pull_on(const Fit *fit, size_t d, const double *residuals) {
  return dense_dot(points_row(jacobian_of(fit), d), residuals, jacobian_of(fit).dim);
}

static inline double normal_entry(const Fit *fit, size_t d, size_t other) {
  return pull_on(fit, d, points_row(jacobian_of(fit), other));
}

void fit_widen_columns(Fit *fit);
double fit_length_of(const Fit *fit, const double *changes);
bool fit_decompose(Fit *fit);
double fit_damping_for(const Fit *fit, double radius);
void fit_set_directions(Fit *fit, double damping);
double fit_predict(Fit *fit, Step step);
bool fit_nears_twin(const Fit *fit);
void fit_gather_clues(const Fit *fit);

/* Whether the step would be longer without this radius. */
bool fit_is_held_by(const Fit *fit, double radius);

#endif
