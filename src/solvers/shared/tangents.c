#include "solvers/shared/tangents.h"

#include "solvers/shared/dense.h"

/* A projection frees its variables so often, and each time lets so many rounds stop at walls. */
enum { MOST_RELEASES = 4, MOST_CLAMPINGS = 16 };

/* Long for a finite difference, since a program's output may have few digits. */
static const double PROBE = 1e-4, LONGEST_PROBE = 1e-2;

static const double RIDGE = 1e-11;     /* lets an equality follow from the others */
static const double WELL_WITHIN = 0.1; /* of the slack: a projection is then done */
static const double USEFUL = 0.99;     /* of the remoteness: a projection leaves less */

Tangent tangent_state(Arena *arena, size_t equalities, size_t dim) {
  Tangent tangent = {.x = points_state(arena, 1, dim).data};
  tangent.values = arena_state(arena, equalities, sizeof(double));
  tangent.slopes = points_state(arena, equalities, dim);
  return tangent;
}

void tangent_copy(Tangent to, Tangent from) {
  memcpy(to.x, from.x, from.slopes.dim * sizeof *to.x);
  memcpy(to.values, from.values, from.slopes.count * sizeof *to.values);
  dense_copy(from.slopes, to.slopes);
}

static bool is_real(const Domain *domain, size_t d) { return domain->roles[d] == ROLE_REAL; }

static void list_variables(Geometry *geometry) {
  const Domain *domain = &geometry->context->domain;
  for (size_t d = 0; d < domain->dim; d++)
    if (is_real(domain, d))
      geometry->variables[geometry->sloped++] = d;

  geometry->reals = geometry->sloped;
  for (size_t d = 0; d < domain->dim; d++)
    if (!is_real(domain, d) && domain->roles[d] != ROLE_KEY)
      geometry->variables[geometry->sloped++] = d;
}

void geometry_init(Geometry *geometry, const SolverContext *context, size_t equalities) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  *geometry = (Geometry){.context = context};
  geometry->variables = arena_alloc(arena, dim, sizeof(size_t));
  geometry->movable = arena_alloc(arena, dim, sizeof(bool));
  geometry->gaps = arena_alloc(arena, dim, sizeof(double));
  geometry->misses = arena_alloc(arena, equalities, sizeof(double));
  geometry->rows = points_alloc(arena, equalities, dim);
  geometry->gram = points_alloc(arena, equalities, equalities);
  geometry->multipliers = points_alloc(arena, equalities, 1);
  if (!arena->exhausted)
    list_variables(geometry);
}

static bool all_within(const double *values, size_t count, double limit) {
  for (size_t k = 0; k < count; k++)
    if (!(fabs(values[k]) <= limit))
      return false;
  return true;
}

bool geometry_holds(const Geometry *geometry, const double *values) {
  return all_within(values, geometry->rows.count, geometry->context->slack);
}

/* Half of the range, which cannot overflow. */
static double unit(const Domain *domain, size_t d) {
  return domain->upper[d] / 2 - domain->lower[d] / 2;
}

/* The coordinate of the whole number that lies `offset` above the one that `x` stands for. */
static double whole_coordinate(const Domain *domain, size_t d, double x, double offset) {
  double number = domain_whole(domain, d, x) + offset;
  return domain->logarithmic[d] ? log(number) : number;
}

static double gap(const Domain *domain, size_t d, double from, double to) {
  if (is_real(domain, d))
    return to - from;
  return whole_coordinate(domain, d, to, 0) - whole_coordinate(domain, d, from, 0);
}

size_t tangent_nearest(const Geometry *geometry, const Tangent *tangents, size_t count,
                       const double *x) {
  const Domain *domain = &geometry->context->domain;
  double *scales = geometry->gaps;
  for (size_t d = 0; d < domain->dim; d++)
    scales[d] = 1 / unit(domain, d);

  size_t nearest = 0;
  double least = INFINITY;
  for (size_t i = 0; i < count; i++) {
    double squares = 0;
    for (size_t d = 0; d < domain->dim && squares < least; d++) {
      double length = (x[d] - tangents[i].x[d]) * scales[d];
      squares += length * length;
    }
    if (squares < least) {
      least = squares;
      nearest = i;
    }
  }
  return nearest;
}

double tangent_remoteness(const Geometry *geometry, Tangent tangent, const double *values) {
  const Domain *domain = &geometry->context->domain;
  double sum = 0;
  for (size_t k = 0; k < tangent.slopes.count; k++) {
    double squares = 0;
    for (size_t i = 0; i < geometry->reals; i++) {
      size_t d = geometry->variables[i];
      double slope = *dense_at(tangent.slopes, k, d) * unit(domain, d);
      squares += slope * slope;
    }
    sum += squares > 0 ? fabs(values[k]) / sqrt(squares) : 0;
  }
  return sum;
}

/* Sets the gaps from the tangent's point to x, and the misses to the model's values at x. */
static void predict(Geometry *geometry, Tangent tangent, const double *x) {
  const Domain *domain = &geometry->context->domain;
  for (size_t d = 0; d < domain->dim; d++)
    geometry->gaps[d] = gap(domain, d, tangent.x[d], x[d]);
  for (size_t k = 0; k < tangent.slopes.count; k++)
    geometry->misses[k] =
        tangent.values[k] + dense_dot(points_row(tangent.slopes, k), geometry->gaps, domain->dim);
}

void tangent_learn(Geometry *geometry, Tangent tangent, const double *x, const double *values) {
  const Domain *domain = &geometry->context->domain;
  double *lengths = geometry->gaps;
  predict(geometry, tangent, x);
  for (size_t d = 0; d < domain->dim; d++)
    lengths[d] /= unit(domain, d);

  for (size_t k = 0; k < tangent.slopes.count; k++) {
    double *slopes = points_row(tangent.slopes, k);
    double squares = 0;
    for (size_t d = 0; d < domain->dim; d++)
      squares += slopes[d] != 0 ? lengths[d] * lengths[d] : 0;

    double factor = (values[k] - geometry->misses[k]) / squares;
    for (size_t d = 0; isfinite(factor) && d < domain->dim; d++)
      slopes[d] += slopes[d] != 0 ? factor * lengths[d] / unit(domain, d) : 0;
  }
}

/* The rows become the slopes of the movable variables, scaled to length 1, and the multipliers the
 * misses at that scale. */
static void scale_rows(Geometry *geometry, Tangent tangent) {
  const Domain *domain = &geometry->context->domain;
  for (size_t k = 0; k < tangent.slopes.count; k++) {
    double *row = points_row(geometry->rows, k);
    for (size_t d = 0; d < domain->dim; d++)
      row[d] = geometry->movable[d] ? *dense_at(tangent.slopes, k, d) * unit(domain, d) : 0;

    double length = sqrt(dense_dot(row, row, domain->dim));
    double scale = length > 0 ? 1 / length : 0;
    for (size_t d = 0; d < domain->dim; d++)
      row[d] *= scale;
    *dense_at(geometry->multipliers, k, 0) = geometry->misses[k] * scale;
  }
}

/* The shortest step that undoes the misses is minus the sum of the rows times their multipliers. */
static bool find_multipliers(Geometry *geometry) {
  const Dense *dense = SIMD_PICK(dense_kernels, geometry->context->target);
  Points rows = geometry->rows;
  Points gram = dense_zeros(geometry->gram, rows.count, rows.count);
  for (size_t i = 0; i < rows.count; i++) {
    for (size_t k = i; k < rows.count; k++)
      *dense_at(gram, i, k) = dense_dot(points_row(rows, i), points_row(rows, k), rows.dim);
    *dense_at(gram, i, i) += RIDGE;
  }
  if (!dense_cholesky(dense, gram))
    return false;

  dense_solve_forward(dense, gram, geometry->multipliers);
  dense_solve_back(dense, gram, geometry->multipliers);
  return true;
}

/* Takes that step. True if a wall stopped some variable, which is then no longer movable. */
static bool step_to_walls(Geometry *geometry, Tangent tangent, double *x) {
  const Domain *domain = &geometry->context->domain;
  bool stopped = false;
  for (size_t d = 0; d < domain->dim; d++) {
    double length = 0;
    for (size_t k = 0; geometry->movable[d] && k < tangent.slopes.count; k++)
      length -= *dense_at(geometry->rows, k, d) * *dense_at(geometry->multipliers, k, 0);

    double wanted = x[d] + length * unit(domain, d);
    if (length == 0 || isnan(wanted))
      continue;

    double reached = fmin(fmax(wanted, domain->floor[d]), domain->ceiling[d]);
    for (size_t k = 0; k < tangent.slopes.count; k++)
      geometry->misses[k] += *dense_at(tangent.slopes, k, d) * (reached - x[d]);
    x[d] = reached;
    geometry->movable[d] = reached == wanted;
    stopped |= reached != wanted;
  }
  return stopped;
}

/* At first a variable that is on a wall stays there, so that a weight of 0 remains 0. */
static void release(Geometry *geometry, const double *x, bool from_walls) {
  const Domain *domain = &geometry->context->domain;
  for (size_t d = 0; d < domain->dim; d++) {
    bool on_wall = x[d] <= domain->floor[d] || x[d] >= domain->ceiling[d];
    geometry->movable[d] = is_real(domain, d) && (from_walls || !on_wall);
  }
}

bool tangent_project(Geometry *geometry, Tangent tangent, double *x) {
  size_t bytes = tangent.slopes.dim * sizeof *x;
  predict(geometry, tangent, x);
  if (geometry_holds(geometry, geometry->misses))
    return false;

  double before = tangent_remoteness(geometry, tangent, geometry->misses);
  double near_enough = WELL_WITHIN * geometry->context->slack;
  double *moved = memcpy(geometry->gaps, x, bytes);
  for (int releases = 0; releases < MOST_RELEASES; releases++) {
    release(geometry, moved, releases > 0);
    for (int clampings = 0; clampings < MOST_CLAMPINGS; clampings++) {
      scale_rows(geometry, tangent);
      if (!find_multipliers(geometry) || !step_to_walls(geometry, tangent, moved))
        break;
    }
    if (all_within(geometry->misses, tangent.slopes.count, near_enough))
      break;
  }

  if (!(tangent_remoteness(geometry, tangent, geometry->misses) < USEFUL * before))
    return false;
  memcpy(x, moved, bytes);
  return true;
}

void tangent_probe(const Geometry *geometry, Tangent tangent, size_t d, double *x) {
  const Domain *domain = &geometry->context->domain;
  double way = domain_share(domain, d, tangent.x[d]) < 0.5 ? 1 : -1;
  double scale = fmax(fabs(tangent.x[d]), fmin(unit(domain, d), 1));
  double step = way * fmin(PROBE * scale, LONGEST_PROBE * unit(domain, d));

  memcpy(x, tangent.x, domain->dim * sizeof *x);
  x[d] = is_real(domain, d) ? x[d] + step : whole_coordinate(domain, d, x[d], way);
}

void tangent_take_probe(const Geometry *geometry, Tangent tangent, size_t d, const double *x,
                        const double *values) {
  double step = gap(&geometry->context->domain, d, tangent.x[d], x[d]);
  for (size_t k = 0; k < tangent.slopes.count; k++) {
    double slope = (values[k] - tangent.values[k]) / step;
    if (isfinite(slope))
      *dense_at(tangent.slopes, k, d) = slope;
  }
}
