#include "solvers/shared/quadratic_program.h"

#include <math.h>

enum { MOST_ROUNDS = 50 }; /* and four for each variable */

static const double NEARLY_WORST = 0.4;
static const double ROUNDING = 1e-14;  /* of a value, relative to the move and the column */
static const double DEPENDENT = 1e-12; /* a column with no more than this outside the basis */

/* A range that is on its way to being held. */
typedef struct {
  size_t range;
  int side;    /* the end that it is brought to */
  double sign; /* of the change in its multiplier */
  double gap;  /* between its value and that end */
} Entrant;

void quadratic_program_init(QuadraticProgram *program, Arena *arena, size_t dim, size_t ranges,
                            SimdTarget target) {
  *program = (QuadraticProgram){
      .dense = SIMD_PICK(dense_kernels, target),
      .low = arena_alloc(arena, ranges, sizeof(double)),
      .high = arena_alloc(arena, ranges, sizeof(double)),
      .caps = arena_alloc(arena, ranges, sizeof(double)),
      .move = points_alloc(arena, 1, dim).data,
      .values = points_alloc(arena, 1, ranges).data,
      .multipliers = arena_alloc(arena, ranges, sizeof(double)),
      .norms = arena_alloc(arena, ranges, sizeof(double)),
      .sides = arena_alloc(arena, ranges, 1),
      .held = arena_alloc(arena, dim, sizeof(size_t)),
      .basis = points_alloc(arena, dim, dim),
      .triangle = points_alloc(arena, dim, dim),
      .across = points_alloc(arena, 1, dim).data,
      .along = arena_alloc(arena, dim, sizeof(double)),
      .yields = points_alloc(arena, 1, dim).data,
  };
}

/* Separate sums, which the processor can add at once. Both rows are padded. */
static double dot(const double *a, const double *b, size_t dim) {
  double sums[SIMD_WIDTH] = {0};
  for (size_t first = 0; first < dim; first += SIMD_WIDTH)
#pragma GCC unroll 8
    for (size_t k = 0; k < SIMD_WIDTH; k++)
      sums[k] += a[first + k] * b[first + k];

  for (size_t k = 1; k < SIMD_WIDTH; k++)
    sums[0] += sums[k];
  return sums[0];
}

static void find_values(QuadraticProgram *program) {
  Points effects = program->effects;
  dense_product(program->dense, dense_row(program->move, effects.count), effects,
                dense_row(program->values, effects.dim));
}

static void find_norms(QuadraticProgram *program) {
  Points effects = program->effects;
  memset(program->norms, 0, effects.dim * sizeof(double));
  for (size_t k = 0; k < effects.count; k++) {
    const double *row = points_row(effects, k);
    for (size_t i = 0; i < effects.dim; i++)
      program->norms[i] += row[i] * row[i];
  }

  for (size_t i = 0; i < effects.dim; i++)
    program->norms[i] = sqrt(program->norms[i]);
}

static double end_of(const QuadraticProgram *program, size_t range, int side) {
  return side > 0 ? program->high[range] : program->low[range];
}

/* A range at its cap is meant to be broken, and is out of place if it is not. */
static Entrant misfit_of(const QuadraticProgram *program, size_t range) {
  double value = program->values[range];
  double multiplier = program->multipliers[range];
  bool is_high = multiplier != 0 ? multiplier > 0 : value > program->high[range];
  int side = is_high ? 1 : -1;
  double sign = multiplier != 0 ? -side : side;
  return (Entrant){range, side, sign, sign * (value - end_of(program, range, side))};
}

/* How far the move is from putting a range in its place; 0 or less if it is there. */
static double distance_of(const QuadraticProgram *program, size_t range) {
  if (program->sides[range] || program->norms[range] == 0)
    return 0;
  return misfit_of(program, range).gap / program->norms[range];
}

/* The greatest distance, or 0 if that is only rounding. */
static double worst_distance(const QuadraticProgram *program) {
  double worst = 0;
  for (size_t i = 0; i < program->effects.dim; i++) {
    double distance = distance_of(program, i);
    worst = distance > worst ? distance : worst;
  }

  double length = sqrt(dot(program->move, program->move, program->effects.count));
  return worst > ROUNDING * length ? worst : 0;
}

static void take_column(QuadraticProgram *program, size_t range) {
  for (size_t k = 0; k < program->effects.count; k++)
    program->across[k] = *dense_at(program->effects, k, range);
}

static void add_basis_rows(QuadraticProgram *program, double *row, double scale,
                           const double *amounts) {
  program->dense->accumulate(dense_row(row, program->basis.dim), scale, (Entries){amounts, 0, 1},
                             points_slice(program->basis, 0, program->held_count), 0);
}

/* Splits a column into its parts along and across the basis, and finds how fast the held ranges'
 * multipliers yield to its own. Returns the length across, or 0 if that is only rounding. */
static double split_column(QuadraticProgram *program, size_t range) {
  size_t dim = program->basis.dim;
  size_t count = program->held_count;
  take_column(program, range);
  memset(program->along, 0, count * sizeof(double));

  double length = program->norms[range];
  for (int pass = 0; pass < 2; pass++) {
    for (size_t i = 0; i < count; i++) {
      program->yields[i] = dot(points_row(program->basis, i), program->across, dim);
      program->along[i] += program->yields[i];
    }
    add_basis_rows(program, program->across, -1, program->yields);

    double before = length;
    length = sqrt(dot(program->across, program->across, dim));
    if (length > before / 2) /* Little has cancelled, so one pass is exact enough. */
      break;
  }

  memset(program->yields, 0, simd_padded(count) * sizeof(double));
  for (size_t i = count; i-- > 0;) {
    const double *row = points_row(program->triangle, i);
    size_t first = i - i % SIMD_WIDTH;
    double later = dot(row + first, program->yields + first, count - first);
    program->yields[i] = (program->along[i] - later) / row[i];
  }
  return count < dim && length > DEPENDENT * program->norms[range] ? length : 0;
}

static void hold(QuadraticProgram *program, Entrant entrant, double length) {
  size_t last = program->held_count++;
  program->held[last] = entrant.range;
  program->sides[entrant.range] = (signed char)entrant.side;

  points_set(program->basis, last, program->across);
  program->dense->scale(points_row(program->basis, last), program->basis.dim, 1 / length);
  memset(points_row(program->triangle, last), 0, program->triangle.dim * sizeof(double));
  for (size_t i = 0; i < last; i++)
    *dense_at(program->triangle, i, last) = program->along[i];
  *dense_at(program->triangle, last, last) = length;
}

static void release(QuadraticProgram *program, size_t place) {
  Points triangle = program->triangle;
  size_t count = --program->held_count;
  program->sides[program->held[place]] = 0;
  memmove(program->held + place, program->held + place + 1, (count - place) * sizeof(size_t));
  for (size_t i = 0; i <= count; i++) {
    double *entry = dense_at(triangle, i, place);
    memmove(entry, entry + 1, (count - place) * sizeof *entry);
    *dense_at(triangle, i, count) = 0;
  }

  for (size_t i = place; i < count; i++) {
    double kept = *dense_at(triangle, i, i);
    double cleared = *dense_at(triangle, i + 1, i);
    double length = sqrt(kept * kept + cleared * cleared);
    program->dense->rotate(points_row(triangle, i), points_row(triangle, i + 1), count,
                           kept / length, -cleared / length);
    program->dense->rotate(points_row(program->basis, i), points_row(program->basis, i + 1),
                           triangle.dim, kept / length, -cleared / length);
  }
}

/* Where a multiplier that changes at this rate must stop: at 0, or at its cap. */
static double stop_of(const QuadraticProgram *program, size_t range, int side, double rate) {
  return rate * side > 0 ? side * program->caps[range] : 0;
}

static double time_to_stop(const QuadraticProgram *program, size_t range, int side, double rate) {
  if (rate == 0)
    return INFINITY;
  return fmax((stop_of(program, range, side, rate) - program->multipliers[range]) / rate, 0);
}

/* The place of the held range whose multiplier stops first, if that is before `*time`. */
static size_t first_to_stop(const QuadraticProgram *program, double sign, double *time) {
  size_t first = program->held_count;
  for (size_t i = 0; i < program->held_count; i++) {
    size_t range = program->held[i];
    double own = time_to_stop(program, range, program->sides[range], -sign * program->yields[i]);
    if (own < *time) {
      *time = own;
      first = i;
    }
  }
  return first;
}

static void advance(QuadraticProgram *program, Entrant *entrant, double length, double time) {
  double change = entrant->sign * time;
  program->multipliers[entrant->range] += change;
  for (size_t i = 0; i < program->held_count; i++)
    program->multipliers[program->held[i]] -= change * program->yields[i];

  for (size_t k = 0; length > 0 && k < program->basis.dim; k++)
    program->move[k] -= change * program->across[k];
  entrant->gap -= time * length * length;
}

/* Changes a multiplier until its range is met, or it must stop. False if neither happens. */
static bool enter(QuadraticProgram *program, Entrant entrant) {
  for (;;) {
    double length = split_column(program, entrant.range);
    double until_met = length > 0 ? fmax(entrant.gap, 0) / (length * length) : INFINITY;
    double time = fmin(until_met, time_to_stop(program, entrant.range, entrant.side, entrant.sign));
    size_t place = first_to_stop(program, entrant.sign, &time);
    if (!(time < INFINITY))
      return false;

    advance(program, &entrant, length, time);
    if (place == program->held_count) {
      if (time == until_met)
        hold(program, entrant, length);
      else
        program->multipliers[entrant.range] =
            stop_of(program, entrant.range, entrant.side, entrant.sign);
      return true;
    }

    size_t range = program->held[place];
    program->multipliers[range] =
        stop_of(program, range, program->sides[range], -entrant.sign * program->yields[place]);
    release(program, place);
  }
}

/* Finding all the values costs more than an entry does, so it serves for several. */
static bool enter_all(QuadraticProgram *program, double least_distance) {
  bool has_moved = false;
  for (size_t i = 0; i < program->effects.dim; i++) {
    if (has_moved && distance_of(program, i) >= least_distance) {
      take_column(program, i);
      program->values[i] = dot(program->move, program->across, program->effects.count);
    }
    if (!(distance_of(program, i) >= least_distance))
      continue;

    if (!enter(program, misfit_of(program, i)))
      return false;
    has_moved = true;
  }
  return true;
}

/* A move that has come from a distant aim carries its rounding. This puts the held ranges right. */
static void refine(QuadraticProgram *program) {
  for (size_t k = 0; k < program->held_count; k++) {
    size_t range = program->held[k];
    double gap = end_of(program, range, program->sides[range]) - program->values[range];
    for (size_t i = 0; i < k; i++)
      gap -= *dense_at(program->triangle, i, k) * program->along[i];
    program->along[k] = gap / *dense_at(program->triangle, k, k);
  }

  add_basis_rows(program, program->move, 1, program->along);
  find_values(program);
}

bool quadratic_program_solve(QuadraticProgram *program, Points effects, const double *aim) {
  program->effects = effects;
  program->held_count = 0;
  memset(program->move, 0, simd_padded(effects.count) * sizeof(double));
  memcpy(program->move, aim, effects.count * sizeof *aim);
  memset(program->multipliers, 0, effects.dim * sizeof(double));
  memset(program->sides, 0, effects.dim);
  find_norms(program);

  for (size_t round = 0; round < MOST_ROUNDS + 4 * effects.count; round++) {
    find_values(program);
    double worst = worst_distance(program);
    if (worst == 0 && program->held_count) {
      refine(program);
      worst = worst_distance(program);
    }

    if (worst == 0)
      return isfinite(dot(program->move, program->move, effects.count));
    if (!enter_all(program, NEARLY_WORST * worst))
      return false;
  }
  return false;
}
