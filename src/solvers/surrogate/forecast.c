#include "solvers/surrogate/forecast.h"

#include <stdlib.h>

/* Values are compressed from about this many times their usual size. */
static const double LINEAR_RANGE = 2.5;
/* A process that was fitted to few points is too sure of itself. */
static const double DOUBT = 1.4;

static void make_process(Forecast *forecast, Process *process, size_t outputs) {
  const SolverContext *context = forecast->context;
  const Domain *domain = &context->domain;
  process_init(process, context->arena, forecast->seen->x.count + MOST_AWAITED, domain->dim,
               outputs, MOST_CANDIDATES, context->target);
  forecast->means = points_alloc(context->arena, outputs, MOST_CANDIDATES);
  if (context->arena->exhausted)
    return;

  process_reset(process);
  for (size_t d = 0; d < domain->dim; d++) {
    bool is_choice = domain->roles[d] == ROLE_CHOICE;
    process->metric.caps[d] = is_choice ? pow(domain->spacings[d], 2) : INFINITY;
  }
}

void forecast_init(Forecast *forecast, const SolverContext *context, const Observations *seen) {
  forecast->context = context;
  forecast->seen = seen;
  forecast->sorted = arena_alloc(context->arena, seen->x.count, sizeof(double));
  forecast->deviations = points_alloc(context->arena, 1, MOST_CANDIDATES).data;
  forecast->columns = points_alloc(context->arena, context->domain.dim, MOST_CANDIDATES);
  make_process(forecast, &forecast->objective, 1);
}

void forecast_reserve(Forecast *forecast) {
  size_t count = forecast->seen->values.dim - 1;
  forecast->bands = arena_alloc(forecast->context->arena, count, sizeof(double));
  make_process(forecast, &forecast->constraints, count);
}

void forecast_reset(Forecast *forecast) {
  process_reset(&forecast->objective);
  if (forecast->bands)
    process_reset(&forecast->constraints);
}

static void add_point(const Forecast *forecast, Process *process, const double *x) {
  double *shares = points_row(process->x, process->x.count++);
  for (size_t d = 0; d < process->x.dim; d++)
    shares[d] = domain_share(&forecast->context->domain, d, x[d]);
}

static int ascending(const void *a, const void *b) {
  double first = *(const double *)a, second = *(const double *)b;
  return (first > second) - (first < second);
}

/* What stands for an observation's objective value: INFINITY counts as the worst, and NaN is left
 * out. Where no model of the constraints can tell of a violation, this one must. */
static double modelled_value(const Forecast *forecast, size_t index, size_t best) {
  const Observations *seen = forecast->seen;
  double value = *dense_at(seen->values, index, 0);
  double violation = seen->scores[index].violation;
  double tolerance = forecast->context->tolerance;
  if (violation <= tolerance)
    return value;
  if (forecast->has_constraints && observations_have_terms(seen, index) && violation < INFINITY)
    return value < INFINITY ? value : NAN;
  return seen->scores[best].violation > tolerance ? violation : INFINITY;
}

/* The objective is modelled on a logarithmic scale that begins below its least value, so
 * that a few huge values do not hide the differences among the good ones. A point that failed
 * counts as the worst. */
static bool gather_objective(Forecast *forecast, size_t best) {
  const Observations *seen = forecast->seen;
  Process *process = &forecast->objective;
  double *sorted = forecast->sorted;
  size_t count = 0;
  for (size_t i = 0; i < seen->count; i++)
    if (isfinite(modelled_value(forecast, i, best)))
      sorted[count++] = modelled_value(forecast, i, best);
  qsort(sorted, count, sizeof *sorted, ascending);
  if (count < 2 || !(sorted[0] < sorted[count - 1]))
    return false;

  size_t middle = count / 2;
  while (middle < count - 1 && sorted[middle] == sorted[0])
    middle++;
  double unit = LINEAR_RANGE * (sorted[middle] - sorted[0]);

  process->x.count = 0;
  for (size_t i = 0; i < seen->count; i++) {
    double value = modelled_value(forecast, i, best);
    if (isnan(value))
      continue;
    double warped = log1p(fmin((fmin(value, sorted[count - 1]) - sorted[0]) / unit, 1e300));
    *dense_at(process->y, process->x.count, 0) = warped;
    forecast->incumbent = i == best ? warped : forecast->incumbent;
    add_point(forecast, process, points_row(seen->x, i));
  }
  process->y.count = process->x.count;
  return true;
}

/* A constraint keeps its sign, and is compressed where it is far beyond its usual size. */
static bool gather_constraints(Forecast *forecast, size_t best) {
  const Observations *seen = forecast->seen;
  Process *process = &forecast->constraints;
  if (seen->values.dim == 1)
    return false;

  process->x.count = 0;
  for (size_t i = 0; i < seen->count; i++) {
    if (observations_have_terms(seen, i)) {
      points_set(process->y, process->x.count, dense_at(seen->values, i, 1));
      add_point(forecast, process, points_row(seen->x, i));
    }
  }
  size_t count = process->y.count = process->x.count;

  for (size_t j = 0; j < process->y.dim && count > 1; j++) {
    for (size_t i = 0; i < count; i++)
      forecast->sorted[i] = fabs(*dense_at(process->y, i, j));
    qsort(forecast->sorted, count, sizeof(double), ascending);
    double usual = forecast->sorted[3 * count / 4];
    double unit = LINEAR_RANGE * (usual > 0 ? usual : forecast->sorted[count - 1]) + 1e-150;
    for (size_t i = 0; i < count; i++)
      *dense_at(process->y, i, j) = asinh(*dense_at(process->y, i, j) / unit);

    double miss = seen->scores[best].violation > 0 ? fabs(*dense_at(seen->values, best, j + 1)) : 0;
    forecast->bands[j] = asinh(fmax(miss / 2, forecast->context->slack) / unit);
  }
  return count > 1;
}

static bool fit(Forecast *forecast, Process *process, Points awaited, size_t learning_steps) {
  for (size_t i = 0; i < awaited.count; i++)
    add_point(forecast, process, points_row(awaited, i));
  return process_fit(process, learning_steps);
}

void forecast_fit(Forecast *forecast, size_t best, Points awaited, size_t learning_steps) {
  const Observations *seen = forecast->seen;
  forecast->has_constraints = gather_constraints(forecast, best) &&
                              fit(forecast, &forecast->constraints, awaited, learning_steps);

  /* Until a point is feasible, only that matters. */
  bool seeks_feasible =
      forecast->has_constraints && seen->scores[best].violation > forecast->context->tolerance;
  forecast->incumbent = 0;
  forecast->has_objective = !seeks_feasible && gather_objective(forecast, best) &&
                            fit(forecast, &forecast->objective, awaited, learning_steps);
  if (forecast->has_objective && !forecast->has_constraints)
    forecast->incumbent = fmin(forecast->incumbent, process_least_awaited(&forecast->objective));
}

static double normal_share(double z) { return erfc(-z * M_SQRT1_2) / 2; }

static double log_density(double z) { return -z * z / 2 - 0.9189385332046727; }

/* In the tail, these two use the first term of their asymptotic series. */
static double log_normal_share(double z) {
  if (z > 6)
    return 0;
  return z < -6 ? log_density(z) - log(-z) : log(normal_share(z));
}

static double log_improvement(double z, double deviation) {
  if (z < -4)
    return log_density(z) + log(deviation / (z * z + 3));
  return log(deviation * (exp(log_density(z)) + z * normal_share(z)));
}

static void add_feasibility(Forecast *forecast, Points columns, double *worth) {
  Process *process = &forecast->constraints;
  Points means = process_predict(process, columns, forecast->means, forecast->deviations);
  for (size_t j = 0; j < means.count; j++) {
    bool is_equality = j >= forecast->seen->inequalities;
    for (size_t c = 0; c < columns.dim; c++) {
      double mean = *dense_at(means, j, c);
      double room = is_equality ? forecast->bands[j] - fabs(mean) : -mean;
      worth[c] += log_normal_share(room / (process->sizes[j] * forecast->deviations[c]));
    }
  }
}

void forecast_worth(Forecast *forecast, Points candidates, double *worth) {
  Points columns = dense_transpose(candidates, forecast->columns);
  memset(worth, 0, candidates.count * sizeof *worth);
  if (forecast->has_constraints)
    add_feasibility(forecast, columns, worth);
  if (!forecast->has_objective)
    return;

  Process *process = &forecast->objective;
  Points means = process_predict(process, columns, forecast->means, forecast->deviations);
  for (size_t c = 0; c < candidates.count; c++) {
    double deviation = DOUBT * process->sizes[0] * forecast->deviations[c];
    worth[c] += log_improvement((forecast->incumbent - means.data[c]) / deviation, deviation);
  }
}
