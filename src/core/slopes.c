#include "core/slopes.h"

#include <float.h>

enum { CALIBRATING, DIFFERENCING, ROUNDS };
enum { EVALS_PER_VARIABLE = 3, MOST_VARIABLES = 1000, MOST_SLOPES = 20000000 };

/* It takes place only if it costs no more than this share of the budget. */
static const double LARGEST_SHARE = 0.2;

static const double TRIAL_STEP = 1e-6, LONGEST_STEP = 1e-3; /* relative to the variable */
static const double LEAST_CHANGE = 1e-9;                    /* relative to the model's size */
static const double WANTED_CHANGE = 0.03;                   /* relative to a usual residual */
static const double MOST_BEND = 0.05; /* a second difference, relative to the first */

static const double BEST_ACCURACY = 1e-7; /* of a difference */
static const double ROUNDINGS = 4;        /* in one residual, each of the model's size */

typedef struct {
  const Space *space;
  size_t *variables; /* the free real ones */
  size_t count;
  size_t round;
  bool is_ruled_out;
  double model_size; /* of the values from which the residuals are differences */
  double *centre;
  double *offsets; /* two for each variable */
  Terms at_centre;
  Terms probes; /* two rows for each variable */
} Slopes;

static void *create(Arena *arena, const Space *space) {
  Slopes *slopes = arena_alloc(arena, 1, sizeof *slopes);
  size_t *variables = arena_alloc(arena, space->dim, sizeof *variables);
  if (arena->exhausted)
    return NULL;

  for (size_t k = 0; k < space->free_count; k++)
    if (space_is_real(space, space->free_variables[k]))
      variables[slopes->count++] = space->free_variables[k];

  slopes->space = space;
  slopes->variables = variables;
  slopes->centre = arena_state(arena, space->dim, sizeof(double));
  slopes->offsets = arena_state(arena, 2 * slopes->count, sizeof(double));
  arena_keep(arena, &slopes->model_size, sizeof slopes->model_size);
  arena_keep_indices(arena, &slopes->round, 1, ROUNDS);
  return slopes;
}

static void reserve_terms(void *closing, Arena *arena, TermCounts counts) {
  Slopes *slopes = closing;
  size_t count = slopes->count;
  size_t width = terms_width(counts);
  slopes->is_ruled_out = count == 0 || slopes->space->dim > MOST_VARIABLES ||
                         counts.residuals <= count || width > MOST_SLOPES / count;
  if (slopes->is_ruled_out)
    return;

  slopes->at_centre = (Terms){counts, arena_state(arena, width, sizeof(double))};
  slopes->probes = (Terms){counts, arena_state(arena, 2 * count, width * sizeof(double))};
}

static bool has_memory(const Slopes *slopes) {
  return slopes->at_centre.rows && slopes->probes.rows;
}

static int64_t least(const void *closing) {
  const Slopes *slopes = closing;
  return EVALS_PER_VARIABLE * (int64_t)slopes->count;
}

static int64_t cost(const void *closing, int64_t total) {
  const Slopes *slopes = closing;
  bool affordable = (double)least(closing) <= LARGEST_SHARE * (double)total;
  return affordable && !slopes->is_ruled_out ? least(closing) : 0;
}

/* A step for a variable at 0, which has no size to go by. */
static double blind_step(const Slopes *slopes, size_t d) {
  return TRIAL_STEP * fmin(slopes->space->upper[d] - slopes->space->lower[d], 1);
}

/* Central differences where the bounds allow, and else two steps to one side. */
static void set_offsets(Slopes *slopes, size_t j, double step) {
  size_t d = slopes->variables[j];
  double x = slopes->centre[d];
  double below = x - slopes->space->lower[d];
  double above = slopes->space->upper[d] - x;
  step = fmin(step, fmax(below, above) / 2);

  double first = above >= below ? step : -step;
  double second = fmin(below, above) >= step ? -first : 2 * first;
  slopes->offsets[2 * j] = (x + first) - x; /* what the step is after rounding */
  slopes->offsets[2 * j + 1] = (x + second) - x;
}

static size_t begin(void *closing, Standing standing, int64_t left) {
  (void)left;
  Slopes *slopes = closing;
  slopes->round = CALIBRATING;
  memcpy(slopes->centre, standing.best_x, slopes->space->dim * sizeof(double));
  terms_copy(slopes->at_centre, standing.best_terms);

  for (size_t j = 0; j < slopes->count; j++) {
    size_t d = slopes->variables[j];
    double step = TRIAL_STEP * fabs(slopes->centre[d]);
    set_offsets(slopes, j, step > 1e-200 ? step : blind_step(slopes, d));
  }
  return slopes->count;
}

static size_t probe_at(const Slopes *slopes, size_t index) {
  return (slopes->round == CALIBRATING ? 2 * index : index) % (2 * slopes->count);
}

static void point(const void *closing, size_t index, double *x) {
  const Slopes *slopes = closing;
  memcpy(x, slopes->centre, slopes->space->dim * sizeof *x);
  if (!has_memory(slopes))
    return;

  size_t probe = probe_at(slopes, index);
  x[slopes->variables[probe / 2]] += slopes->offsets[probe];
}

static void take(void *closing, size_t index, Score score, Terms terms) {
  Slopes *slopes = closing;
  if (has_memory(slopes))
    terms_copy(terms_from(slopes->probes, probe_at(slopes, index)),
               isfinite(score.f) ? terms : (Terms){0});
}

/* Of the residuals, from those at the centre; with no probe, from 0. */
static double distance(const Slopes *slopes, const double *probe) {
  const double *centre = terms_residuals(slopes->at_centre, 0);
  double squares = 0;
  for (size_t i = 0; i < slopes->at_centre.counts.residuals; i++) {
    double gap = centre[i] - (probe ? probe[i] : 0);
    squares += gap * gap;
  }
  return sqrt(squares);
}

static double sensitivity(const Slopes *slopes, size_t j) {
  return distance(slopes, terms_residuals(slopes->probes, 2 * j)) / fabs(slopes->offsets[2 * j]);
}

/* A step should move the residuals well clear of rounding, and by a small part of their scatter. */
static void calibrate(Slopes *slopes) {
  double misfit = distance(slopes, NULL);
  double usual_residual = misfit / sqrt((double)slopes->at_centre.counts.residuals);
  double model_size = misfit;
  for (size_t j = 0; j < slopes->count; j++)
    model_size =
        fmax(model_size, sensitivity(slopes, j) * fabs(slopes->centre[slopes->variables[j]]));
  slopes->model_size = model_size;

  for (size_t j = 0; j < slopes->count; j++) {
    size_t d = slopes->variables[j];
    double slope = sensitivity(slopes, j);
    double size = fabs(slopes->centre[d]);
    double step = fmin(WANTED_CHANGE * usual_residual / slope, LONGEST_STEP * size);
    step = fmax(step, LEAST_CHANGE * model_size / slope);

    bool usable = step > 0 && isfinite(step) && slope > 0;
    set_offsets(slopes, j, usable ? step : fmax(blind_step(slopes, d), TRIAL_STEP * size));
  }
}

static size_t end_round(void *closing, int64_t left) {
  (void)left;
  Slopes *slopes = closing;
  if (slopes->round == DIFFERENCING || !has_memory(slopes))
    return 0;

  calibrate(slopes);
  slopes->round = DIFFERENCING;
  return 2 * slopes->count;
}

/* The slope at 0 of the parabola through the three points. False if it bends too much to trust. */
static bool find_column(const Slopes *slopes, size_t j, double *column) {
  const double *centre = terms_residuals(slopes->at_centre, 0);
  const double *first = terms_residuals(slopes->probes, 2 * j);
  const double *second = terms_residuals(slopes->probes, 2 * j + 1);
  double a = slopes->offsets[2 * j];
  double b = slopes->offsets[2 * j + 1];

  double size = 0;
  double bend = 0;
  for (size_t i = 0; i < slopes->at_centre.counts.residuals; i++) {
    double towards_a = (first[i] - centre[i]) / a;
    double towards_b = (second[i] - centre[i]) / b;
    column[i] = (towards_a * b - towards_b * a) / (b - a);
    size += column[i] * column[i];
    bend += (towards_a - towards_b) * (towards_a - towards_b);
  }
  return isfinite(size) && bend <= MOST_BEND * MOST_BEND * size;
}

/* Of the least accurate column. That matters in an exact fit, whose steps are the shortest. */
static double accuracy_of_slopes(const Slopes *slopes) {
  double accuracy = BEST_ACCURACY;
  for (size_t j = 0; j < slopes->count; j++) {
    double change = distance(slopes, terms_residuals(slopes->probes, 2 * j));
    if (change > 0)
      accuracy = fmax(accuracy, ROUNDINGS * DBL_EPSILON * slopes->model_size / change);
  }
  return accuracy;
}

static double *spread_over_all(const Slopes *slopes, const double *matrix, Arena *arena) {
  const Space *space = slopes->space;
  size_t dim = space->dim;
  double *all = arena_alloc(arena, dim, dim * sizeof *all);
  if (!all)
    return NULL;

  for (size_t k = 0; k < space->free_count; k++)
    for (size_t l = 0; l < space->free_count; l++)
      all[space->free_variables[k] * dim + space->free_variables[l]] = NAN;
  for (size_t j = 0; j < slopes->count; j++)
    for (size_t l = 0; l < slopes->count; l++)
      all[slopes->variables[j] * dim + slopes->variables[l]] = matrix[j * slopes->count + l];
  return all;
}

Covariance slopes_covariance(const void *closing, Arena *arena) {
  const Slopes *slopes = closing;
  size_t residuals = slopes->at_centre.counts.residuals;
  double *jacobian = arena_alloc(arena, slopes->count, residuals * sizeof *jacobian);
  if (!jacobian || !has_memory(slopes))
    return (Covariance){.verdict = COVARIANCE_TOO_LARGE};

  for (size_t j = 0; j < slopes->count; j++)
    if (!find_column(slopes, j, jacobian + j * residuals))
      return (Covariance){.verdict = COVARIANCE_ROUGH, .variable = slopes->variables[j]};

  Covariance covariance =
      covariance_of_fit(jacobian, slopes->count, terms_residuals(slopes->at_centre, 0), residuals,
                        accuracy_of_slopes(slopes), arena);
  covariance.variable = slopes->variables[covariance.variable];
  if (distance(slopes, NULL) < LEAST_CHANGE * slopes->model_size) /* The fit is exact. */
    covariance.distance = 0;
  if (covariance.matrix)
    covariance.matrix = spread_over_all(slopes, covariance.matrix, arena);
  return covariance;
}

const ClosingClass slopes_closing = {.create = create,
                                     .reserve_terms = reserve_terms,
                                     .needs_terms = true,
                                     .cost = cost,
                                     .least = least,
                                     .begin = begin,
                                     .end_round = end_round,
                                     .point = point,
                                     .take = take};
