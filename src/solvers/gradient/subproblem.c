#include "solvers/gradient/subproblem.h"

#include <float.h>

static const double ROUNDING_MARGIN = 16 * DBL_EPSILON; /* relative to a condition's terms */
static const double PROBE_MARGIN = 1.5;                 /* in forward steps */

/* A multiplier's usual size is the ratio of the gradients of f and of its condition. */
static const double HIGHEST_PRICE = 1e6, LEAST_WEIGHT = 0.01; /* in those sizes */
static const double WEIGHT_PER_MULTIPLIER = 1.5, WEIGHT_KEPT = 0.3;

void subproblem_init(Subproblem *subproblem, const SolverContext *context, const Site *centre,
                     const Differences *differences) {
  Arena *arena = context->arena;
  subproblem->context = context;
  subproblem->centre = centre;
  subproblem->differences = differences;
  subproblem->scales = arena_state(arena, context->domain.dim, sizeof(double));
  subproblem->aim = arena_state(arena, context->domain.dim, sizeof(double));
  arena_keep(arena, &subproblem->steepest, sizeof subproblem->steepest);
  arena_keep_indices(arena, &subproblem->is_elastic, 1, 2);
}

Step subproblem_step_state(const Subproblem *subproblem) {
  Arena *arena = subproblem->context->arena;
  size_t dim = subproblem->context->domain.dim;
  double *move = arena_state(arena, dim, sizeof(double));
  return (Step){move, arena_state(arena, dim + subproblem->conditions, sizeof(double))};
}

void subproblem_reserve(Subproblem *subproblem, size_t constraints, size_t equalities) {
  const SolverContext *context = subproblem->context;
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  size_t count = constraints + equalities;

  subproblem->constraints = constraints;
  subproblem->conditions = count;
  subproblem->steepness = arena_state(arena, count, sizeof(double));
  subproblem->margins = arena_state(arena, count, sizeof(double));
  subproblem->weights = arena_state(arena, count, sizeof(double));
  subproblem->multipliers = arena_state(arena, dim + count, sizeof(double));
  subproblem->effects = points_state(arena, dim, dim + count);
  subproblem->full = subproblem_step_state(subproblem);
  subproblem->turned_slopes = points_alloc(arena, dim, 1 + count);
  quadratic_program_init(&subproblem->program, arena, dim, dim + count, context->target);
}

static size_t dim_of(const Subproblem *subproblem) { return subproblem->effects.count; }

void subproblem_reset(Subproblem *subproblem) {
  const Domain *domain = &subproblem->context->domain;
  for (size_t d = 0; d < domain->dim; d++)
    subproblem->scales[d] = differences_reach(subproblem->differences, d, subproblem->centre->x[d]);

  memset(subproblem->weights, 0, subproblem->conditions * sizeof(double));
  subproblem->steepest = 0;
  subproblem->is_elastic = 0;
}

double subproblem_steepness(const Subproblem *subproblem, size_t value) {
  double squares = 0;
  for (size_t d = 0; d < dim_of(subproblem); d++) {
    double slope = *dense_at(subproblem->differences->slopes, d, value) * subproblem->scales[d];
    squares += slope * slope;
  }
  return sqrt(squares);
}

static double margin_of(const Subproblem *subproblem, size_t condition, bool leaves_room) {
  const Differences *differences = subproblem->differences;
  const double *x = subproblem->centre->x;
  double size = 0;
  double probed = 0;
  for (size_t d = 0; d < dim_of(subproblem); d++) {
    double slope = fabs(*dense_at(differences->slopes, d, 1 + condition));
    size += slope * fabs(x[d]);
    if (leaves_room)
      probed = fmax(probed, slope * differences_forward_step(differences, d, x[d]));
  }
  return ROUNDING_MARGIN * size + PROBE_MARGIN * probed;
}

void subproblem_linearise(Subproblem *subproblem) {
  double steepness = subproblem_steepness(subproblem, 0);
  subproblem->steepest = fmax(subproblem->steepest, steepness);

  for (size_t i = 0; i < subproblem->conditions; i++) {
    double own = subproblem_steepness(subproblem, 1 + i);
    subproblem->steepness[i] = own;
    subproblem->margins[i] = margin_of(subproblem, i, subproblem->differences->has_screen);
    subproblem->weights[i] =
        fmax(WEIGHT_KEPT * subproblem->weights[i], own > 0 ? LEAST_WEIGHT * steepness / own : 0);
  }
}

void subproblem_shape(Subproblem *subproblem, Points directions) {
  size_t dim = dim_of(subproblem);
  Points turned = dense_product(subproblem->program.dense, directions,
                                subproblem->differences->slopes, subproblem->turned_slopes);
  for (size_t k = 0; k < dim; k++) {
    double *effects = points_row(subproblem->effects, k);
    memcpy(effects, points_row(directions, k), dim * sizeof *effects);
    memcpy(effects + dim, points_row(turned, k) + 1, subproblem->conditions * sizeof *effects);
    subproblem->aim[k] = -points_row(turned, k)[0];
  }
}

/* An equality is a range as wide as its slack, so f gains all that the slack allows. */
static double highest(const Subproblem *subproblem, size_t condition) {
  double margin = subproblem->margins[condition];
  double slack = subproblem->context->slack;
  return condition < subproblem->constraints ? -margin : fmax(slack - margin, 0);
}

static double lowest(const Subproblem *subproblem, size_t condition) {
  return condition < subproblem->constraints ? -INFINITY : -highest(subproblem, condition);
}

double subproblem_excess(const Subproblem *subproblem, size_t condition, double value) {
  double above = value - highest(subproblem, condition);
  double below = lowest(subproblem, condition) - value;
  return isnan(value) ? INFINITY : above > 0 ? above : below > 0 ? below : 0;
}

static void set_ranges(Subproblem *subproblem) {
  const Domain *domain = &subproblem->context->domain;
  const Site *centre = subproblem->centre;
  QuadraticProgram *program = &subproblem->program;
  for (size_t d = 0; d < domain->dim; d++) {
    double cliff = subproblem->differences->cliffs[d];
    program->low[d] = cliff < 0 ? 0 : domain->floor[d] - centre->x[d];
    program->high[d] = cliff > 0 ? 0 : domain->ceiling[d] - centre->x[d];
    program->caps[d] = INFINITY;
  }

  double price = HIGHEST_PRICE * (subproblem->steepest > 0 ? subproblem->steepest : 1);
  for (size_t i = 0; i < subproblem->conditions; i++) {
    program->low[domain->dim + i] = lowest(subproblem, i) - centre->values[1 + i];
    program->high[domain->dim + i] = highest(subproblem, i) - centre->values[1 + i];
    program->caps[domain->dim + i] = price / subproblem->steepness[i];
  }
}

/* A variable that a wall holds back lies exactly on it. */
static void take_solution(const Subproblem *subproblem, Step step) {
  const QuadraticProgram *program = &subproblem->program;
  memcpy(step.move, program->move, dim_of(subproblem) * sizeof(double));
  memcpy(step.changes, program->values, subproblem->effects.dim * sizeof(double));
  for (size_t d = 0; d < dim_of(subproblem); d++)
    if (program->sides[d])
      step.changes[d] = program->sides[d] > 0 ? program->high[d] : program->low[d];
}

static bool is_broken(const Subproblem *subproblem, size_t condition) {
  const QuadraticProgram *program = &subproblem->program;
  size_t range = dim_of(subproblem) + condition;
  if (program->norms[range] == 0)
    return program->low[range] > 0 || program->high[range] < 0;
  return program->multipliers[range] != 0 && !program->sides[range];
}

static bool meets_conditions(Subproblem *subproblem, bool *is_solved) {
  set_ranges(subproblem);
  *is_solved = quadratic_program_solve(&subproblem->program, subproblem->effects, subproblem->aim);
  for (size_t i = 0; i < subproblem->conditions; i++)
    if (is_broken(subproblem, i))
      return false;
  return *is_solved;
}

bool subproblem_solve(Subproblem *subproblem) {
  bool is_solved = false;
  bool is_met = meets_conditions(subproblem, &is_solved);
  if (!is_met) { /* Conditions that leave no room between them have none for margins either. */
    for (size_t i = 0; i < subproblem->conditions; i++)
      subproblem->margins[i] = -fabs(margin_of(subproblem, i, false));
    is_met = meets_conditions(subproblem, &is_solved);
  }
  if (!is_solved)
    return false;

  subproblem->is_elastic = !is_met;
  take_solution(subproblem, subproblem->full);
  memcpy(subproblem->multipliers, subproblem->program.multipliers,
         subproblem->effects.dim * sizeof(double));

  double factor = is_met ? WEIGHT_PER_MULTIPLIER : 1;
  for (size_t i = 0; i < subproblem->conditions; i++) {
    double needed = factor * fabs(subproblem->multipliers[dim_of(subproblem) + i]);
    subproblem->weights[i] = is_met ? fmax(subproblem->weights[i], needed) : needed;
  }
  return true;
}

/* What held the full step back stays where the step puts it, and nothing else may get worse. */
static void set_ranges_along(Subproblem *subproblem, double length, const double *errors) {
  QuadraticProgram *program = &subproblem->program;
  size_t dim = dim_of(subproblem);
  set_ranges(subproblem);

  for (size_t i = 0; i < subproblem->effects.dim; i++) {
    double change = fmin(length, 1) * subproblem->full.changes[i];
    bool is_held = subproblem->multipliers[i] != 0 && (i >= dim || length >= 1);
    double error = errors && i >= dim ? errors[i - dim] : 0;
    program->low[i] = (is_held ? change : fmin(program->low[i], change)) - error;
    program->high[i] = (is_held ? change : fmax(program->high[i], change)) - error;
  }
}

bool subproblem_step(Subproblem *subproblem, double length, const double *errors,
                     const double *detour, Step step) {
  for (size_t k = 0; k < dim_of(subproblem); k++)
    step.move[k] = length * subproblem->full.move[k] + (detour ? detour[k] : 0);
  for (size_t i = 0; i < subproblem->effects.dim; i++)
    step.changes[i] = length * subproblem->full.changes[i];
  if (length <= 1 && !errors && !detour)
    return true;

  set_ranges_along(subproblem, length, errors);
  if (!quadratic_program_solve(&subproblem->program, subproblem->effects, step.move))
    return false;

  take_solution(subproblem, step);
  return true;
}

bool subproblem_point(const Subproblem *subproblem, Step step, double *x) {
  const Domain *domain = &subproblem->context->domain;
  const double *from = subproblem->centre->x;
  bool has_moved = false;
  for (size_t d = 0; d < domain->dim; d++) {
    double change = step.changes[d];
    x[d] = change <= domain->floor[d] - from[d]     ? domain->floor[d]
           : change >= domain->ceiling[d] - from[d] ? domain->ceiling[d]
                                                    : from[d] + change;
    x[d] = fmin(fmax(x[d], domain->floor[d]), domain->ceiling[d]);
    has_moved |= x[d] != from[d];
  }
  return has_moved;
}

static double penalty_of(const Subproblem *subproblem, size_t condition, double value) {
  double excess = subproblem_excess(subproblem, condition, value);
  return excess > 0 && excess < INFINITY ? subproblem->weights[condition] * excess : excess;
}

double subproblem_merit(const Subproblem *subproblem, const double *values) {
  double merit = values[0];
  for (size_t i = 0; i < subproblem->conditions; i++)
    merit += penalty_of(subproblem, i, values[1 + i]);
  return isnan(merit) ? INFINITY : merit;
}

double subproblem_promise(const Subproblem *subproblem, Step step) {
  const double *values = subproblem->centre->values + 1;
  size_t dim = dim_of(subproblem);
  double promise = 0;
  for (size_t d = 0; d < dim; d++)
    promise -= *dense_at(subproblem->differences->slopes, d, 0) * step.changes[d];

  for (size_t i = 0; i < subproblem->conditions; i++)
    promise += penalty_of(subproblem, i, values[i]) -
               penalty_of(subproblem, i, values[i] + step.changes[dim + i]);
  return promise;
}

double subproblem_errors(const Subproblem *subproblem, Step step, const double *values,
                         double *errors) {
  size_t dim = dim_of(subproblem);
  double saving = 0;
  for (size_t i = 0; i < subproblem->conditions; i++) {
    double linear = subproblem->centre->values[1 + i] + step.changes[dim + i];
    double error = values[1 + i] - linear;
    double intended = linear + errors[i];
    errors[i] = isfinite(error) ? error : 0;

    saving += penalty_of(subproblem, i, values[1 + i]) - penalty_of(subproblem, i, intended);
    if (subproblem->multipliers[dim + i] != 0)
      saving -= subproblem->multipliers[dim + i] * (values[1 + i] - intended);
  }
  return saving;
}

void subproblem_overshoot(const Subproblem *subproblem, const double *values, double *errors) {
  for (size_t i = 0; i < subproblem->constraints; i++)
    errors[i] += subproblem_excess(subproblem, i, values[1 + i]) / 2;
}
