#include "solvers/shared/observations.h"

#include <float.h>

static const double RANGE_PER_SIZE = 10;
/* Models square their values. */
static const double LARGEST_VALUE = 1e140;

void observations_init(Observations *seen, Arena *arena, size_t capacity, size_t dim) {
  seen->x = points_state(arena, capacity, dim);
  seen->values = points_state(arena, capacity, 1);
  seen->scores = arena_state(arena, capacity, sizeof(Score));
  seen->births = arena_state(arena, capacity, sizeof(double));
  arena_keep(arena, &seen->added, sizeof seen->added);
  arena_keep_indices(arena, &seen->count, 1, capacity + 1);
}

static size_t lesser(size_t a, size_t b) { return a < b ? a : b; }

bool observations_reserve(Observations *seen, const SolverContext *context, size_t most) {
  TermCounts counts = context->terms.counts;
  size_t outputs = 1 + lesser(counts.constraints, most) + lesser(counts.equalities, most);
  if (outputs == 1)
    return false;
  Points values = points_state(context->arena, seen->x.count, outputs);
  if (context->arena->exhausted)
    return false;

  for (size_t i = 0; i < seen->count; i++)
    for (size_t j = 0; j < outputs; j++)
      points_row(values, i)[j] = j ? NAN : points_row(seen->values, i)[0];
  seen->values = values;
  seen->inequalities = lesser(counts.constraints, most);
  return true;
}

bool observations_can_use_terms(const Observations *seen, const SolverContext *context,
                                size_t told) {
  Terms terms = context->terms;
  if (seen->values.dim == 1 || !terms.rows)
    return seen->values.dim == 1;

  for (size_t k = 0; k < terms.counts.constraints + terms.counts.equalities; k++)
    if (!isfinite(terms_row(terms, told)[k]))
      return false;
  return true;
}

static double bounded(double value) { return fmax(-LARGEST_VALUE, fmin(value, LARGEST_VALUE)); }

/* Each output is the worst of its share of the terms. */
static void merge_terms(const double *terms, size_t count, bool by_size, double *outputs,
                        size_t output_count) {
  for (size_t j = 0; j < output_count; j++) {
    size_t first = j * count / output_count;
    double worst = terms[first];
    for (size_t k = first + 1; k < (j + 1) * count / output_count; k++)
      worst = (by_size ? fabs(terms[k]) > fabs(worst) : terms[k] > worst) ? terms[k] : worst;
    outputs[j] = bounded(worst);
  }
}

void observations_put(Observations *seen, size_t slot, const double *x, Score score,
                      const SolverContext *context, size_t told) {
  double *values = points_row(seen->values, slot);
  values[0] = score.f < INFINITY ? bounded(score.f) : INFINITY;
  for (size_t j = 1; j < seen->values.dim; j++)
    values[j] = NAN;

  if (seen->values.dim > 1 && observations_can_use_terms(seen, context, told)) {
    const double *terms = terms_row(context->terms, told);
    TermCounts counts = context->terms.counts;
    size_t first_equality = 1 + seen->inequalities;
    merge_terms(terms, counts.constraints, false, values + 1, seen->inequalities);
    merge_terms(terms + counts.constraints, counts.equalities, true, values + first_equality,
                seen->values.dim - first_equality);
  }

  points_set(seen->x, slot, x);
  seen->scores[slot] = score;
  seen->births[slot] = ++seen->added;
  seen->count += slot == seen->count;
}

void observations_remove(Observations *seen, size_t index) {
  size_t last = --seen->count;
  if (index == last)
    return;
  points_set(seen->x, index, points_row(seen->x, last));
  points_set(seen->values, index, points_row(seen->values, last));
  seen->scores[index] = seen->scores[last];
  seen->births[index] = seen->births[last];
}

bool observations_contain(const Observations *seen, const double *x) {
  for (size_t i = 0; i < seen->count; i++) {
    const double *other = points_row(seen->x, i);
    size_t d = 0;
    while (d < seen->x.dim && other[d] == x[d])
      d++;
    if (d == seen->x.dim)
      return true;
  }
  return false;
}

size_t observations_order(const Observations *seen, size_t skipped, size_t *order, size_t *valued) {
  size_t count = 0;
  for (size_t i = 0; i < seen->count; i++)
    if (i != skipped && isfinite(points_row(seen->values, i)[0]))
      order[count++] = i;
  *valued = count;
  for (size_t i = 0; i < seen->count; i++)
    if (i != skipped && !isfinite(points_row(seen->values, i)[0]))
      order[count++] = i;
  return count;
}

double evaluated_coordinate(const Domain *domain, size_t d, double value) {
  if (domain->spacings[d] == 0)
    return value > domain->floor[d] ? fmin(value, domain->ceiling[d]) : domain->floor[d];

  double whole = domain_whole(domain, d, value);
  return domain->logarithmic[d] ? log(whole) : whole;
}

double whole_step(const Domain *domain, size_t d, double value) {
  if (domain->spacings[d] == 0)
    return 0;
  return domain->logarithmic[d] ? log1p(exp(-value)) : 1;
}

bool observations_member(const Observations *seen, size_t index, Member *member) {
  if (index >= seen->count)
    return false;
  *member =
      (Member){.x = points_row(seen->x, index), .score = seen->scores[index], .evaluated = true};
  return true;
}

double range_near(const Domain *domain, const double *x, size_t d) {
  double range = fmin(domain->upper[d] - domain->lower[d], DBL_MAX);
  if (domain->logarithmic[d] || domain->open)
    return range;

  /* One coordinate may be near 0 by chance, so the others have a say. */
  double usual_share = 0;
  for (size_t k = 0; k < domain->dim; k++)
    usual_share += fmin(fabs(x[k]) / (domain->upper[k] - domain->lower[k]), 1);
  usual_share /= (double)domain->dim;
  return fmin(range, RANGE_PER_SIZE * fmax(fmax(fabs(x[d]), usual_share * range), 1));
}
