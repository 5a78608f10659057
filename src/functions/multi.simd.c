#include "functions/multi.h"

#include "core/pareto.h"
#include "core/vec_block.h"
#include "core/vec_math.h"

/* The first objectives - 1 variables place a point along the front; the rest set its distance. */
typedef struct {
  Vec *x, *f;
  size_t objectives;
  const Vec *offsets; /* of the rest from their optimal value, without sign */
  size_t rest;
} Block;

static Vec sinpi(Vec a) { /* from a quarter turn back, so that the cosine's reduction serves */
  return vec_sinpi_reduced(0.5 - 2 * vec_abs(vec_fraction(a / 2 - 0.25)));
}

static Vec mean_offset(const Block *at) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->rest; d++)
    sum += at->offsets[d];
  return sum / (double)at->rest;
}

/* The sum of z^2 + height (1 - cos(2 pi turns z)) */
static Vec rippled(const Block *at, double height, double turns) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->rest; d++)
    sum += vec_square(at->offsets[d]) + 2 * height * vec_sinpi_squared(turns * at->offsets[d]);
  return sum;
}

static void sch1(const Block *at) {
  at->f[0] = vec_square(at->x[0]);
  at->f[1] = vec_square(at->x[0] - 2);
}

static void sch2(const Block *at) {
  Vec x = at->x[0];
  at->f[0] = vec_select(x <= vec_all(3), vec_select(x <= vec_all(1), -x, x - 2), vec_abs(x - 4));
  at->f[1] = vec_square(x - 5);
}

static void convex(const Block *at, Vec g) {
  at->f[0] = at->x[0];
  at->f[1] = g * (1 - vec_sqrt(at->x[0] / g));
}

static void concave(const Block *at, Vec first, Vec g) {
  at->f[0] = first;
  at->f[1] = g * (1 - vec_square(first / g));
}

static void zdt1(const Block *at) { convex(at, 1 + 9 * mean_offset(at)); }
static void zdt2(const Block *at) { concave(at, at->x[0], 1 + 9 * mean_offset(at)); }
static void zdt4(const Block *at) { convex(at, 1 + rippled(at, 10, 2)); }

static void zdt3(const Block *at) {
  zdt1(at);
  at->f[1] -= at->x[0] * sinpi(10 * at->x[0]);
}

static void zdt6(const Block *at) {
  Vec wave = vec_sinpi_squared(6 * at->x[0]);
  concave(at, 1 - vec_exp(-4 * at->x[0]) * wave * wave * wave,
          1 + 9 * vec_sqrt(vec_sqrt(mean_offset(at))));
}

static void dtlz1(const Block *at) {
  Vec rest = 0.5 * (1 + 100 * rippled(at, 1, 10));
  for (size_t k = 0; k + 1 < at->objectives; k++) {
    at->f[at->objectives - 1 - k] = rest * (1 - at->x[k]);
    rest *= at->x[k];
  }
  at->f[0] = rest;
}

/* The position variables are angles, in quarter turns. */
static void spherical(const Block *at, Vec g) {
  Vec rest = 1 + g;
  for (size_t k = 0; k + 1 < at->objectives; k++) {
    Vec angle = vec_clamp(at->x[k], vec_all(0), vec_all(1));
    at->f[at->objectives - 1 - k] = rest * vec_sinpi_reduced(angle / 2);
    rest *= vec_sinpi_reduced((1 - angle) / 2);
  }
  at->f[0] = rest;
}

static void degenerate(const Block *at, Vec g) {
  for (size_t k = 1; k + 1 < at->objectives; k++)
    at->x[k] = (1 + 2 * g * at->x[k]) / (2 * (1 + g));
  spherical(at, g);
}

static void dtlz2(const Block *at) { spherical(at, rippled(at, 0, 0)); }
static void dtlz3(const Block *at) { spherical(at, 100 * rippled(at, 1, 10)); }
static void dtlz5(const Block *at) { degenerate(at, rippled(at, 0, 0)); }

static void dtlz4(const Block *at) {
  for (size_t k = 0; k + 1 < at->objectives; k++)
    at->x[k] = vec_exp(100 * vec_log(at->x[k]));
  dtlz2(at);
}

static void dtlz6(const Block *at) {
  Vec g = vec_all(0);
  for (size_t d = 0; d < at->rest; d++)
    g += vec_exp(0.1 * vec_log(at->offsets[d]));
  degenerate(at, g);
}

static void dtlz7(const Block *at) {
  Vec last = (2 + 9 * mean_offset(at)) * (double)at->objectives;
  for (size_t k = 0; k + 1 < at->objectives; k++) {
    at->f[k] = at->x[k];
    last -= at->x[k] * (1 + sinpi(3 * at->x[k]));
  }
  at->f[at->objectives - 1] = last;
}

static const struct {
  const char *name;
  void (*formula)(const Block *at);
} functions[] = {{"sch1", sch1},   {"sch2", sch2},   {"zdt1", zdt1},   {"zdt2", zdt2},
                 {"zdt3", zdt3},   {"zdt4", zdt4},   {"zdt6", zdt6},   {"dtlz1", dtlz1},
                 {"dtlz2", dtlz2}, {"dtlz3", dtlz3}, {"dtlz4", dtlz4}, {"dtlz5", dtlz5},
                 {"dtlz6", dtlz6}, {"dtlz7", dtlz7}};

static const char *name(size_t index) {
  return index < sizeof functions / sizeof *functions ? functions[index].name : NULL;
}

static void evaluate(Objective *objective, Points points, Noise noise, double *values) {
  (void)noise;
  const Multi *multi = (const Multi *)objective;
  size_t objectives = multi->objectives, placing = objectives - 1;
  Vec *x = (Vec *)multi->block, f[MOST_OBJECTIVES] = {0};
  const Block block = {x, f, objectives, x + placing, points.dim - placing};
  for (size_t first = 0; first < points.count; first += VEC_LANES) {
    block_load(points, first, x);
    for (size_t d = placing; d < points.dim; d++)
      x[d] = vec_abs(x[d] - multi->best_at);
    functions[multi->index].formula(&block);
    block_store_several(points, first, f, objectives, values);
  }
}

const MultiKernels VEC_EXPORT(multi_kernels) = {name, evaluate};
