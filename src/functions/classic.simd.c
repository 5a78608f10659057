/* To add a function, write its formula and give it a line in the table at the end. */
#include "functions/classic.h"

#include "core/vec_block.h"
#include "functions/formulas.h"

typedef struct {
  const Vec *x;
  size_t dim;
  const double *frequencies;
} Block;

static Vec sphere(const Block *at) { return sum_of_squares(at->x, at->dim); }
static Vec rosenbrock(const Block *at) { return rosenbrock_formula(at->x, at->dim); }
static Vec rastrigin(const Block *at) { return rastrigin_formula(at->x, at->dim); }
static Vec ackley(const Block *at) {
  return ackley_formula(at->x, at->dim, sum_of_cos_turns(at->x, at->dim));
}
static Vec griewank(const Block *at) { return griewank_formula(at->x, at->dim, at->frequencies); }
static Vec schaffer(const Block *at) { return schaffer_term(sum_of_squares(at->x, at->dim)); }

static Vec schwefel(const Block *at) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->dim; d++)
    sum -= schwefel_term(at->x[d]);
  return sum;
}

static Vec schwefel_1_2(const Block *at) {
  Vec sum = vec_all(0), prefix = vec_all(0);
  for (size_t d = 0; d < at->dim; d++) {
    prefix += at->x[d];
    sum = vec_fma(prefix, prefix, sum);
  }
  return sum;
}

static Vec schwefel_2_21(const Block *at) {
  Vec largest = vec_all(0);
  for (size_t d = 0; d < at->dim; d++)
    largest = vec_max(largest, vec_abs(at->x[d]));
  return largest;
}

static Vec schwefel_2_22(const Block *at) {
  Vec sum = vec_all(0), product = vec_all(1);
  for (size_t d = 0; d < at->dim; d++) {
    sum += vec_abs(at->x[d]);
    product *= vec_abs(at->x[d]);
  }
  /* A product that overflows and then meets a zero is NaN, and should be zero. */
  return sum + vec_max(product, vec_all(0));
}

static Vec step(const Block *at) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->dim; d++)
    sum += vec_square(vec_floor(at->x[d] + 0.5));
  return sum;
}

static Vec quartic(const Block *at) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->dim; d++)
    sum += (double)(d + 1) * vec_square(vec_square(at->x[d]));
  return sum;
}

static Vec penalized(const Block *at) {
  Vec offset = (at->x[0] + 1) / 4; /* y - 1 */
  Vec sum = 10 * vec_sinpi_squared(offset), penalty = vec_all(0);
  for (size_t d = 1; d < at->dim; d++) {
    Vec next = (at->x[d] + 1) / 4;
    sum += vec_square(offset) * (1 + 10 * vec_sinpi_squared(next));
    offset = next;
  }
  for (size_t d = 0; d < at->dim; d++)
    penalty += vec_square(vec_square(vec_max(vec_abs(at->x[d]) - 10, vec_all(0))));
  return M_PI / (double)at->dim * (sum + vec_square(offset)) + 100 * penalty;
}

static Vec styblinski_tang(const Block *at) {
  Vec sum = vec_all(0);
  for (size_t d = 0; d < at->dim; d++) {
    Vec squared = vec_square(at->x[d]);
    sum += squared * (squared - 16) + 5 * at->x[d];
  }
  return sum / (double)at->dim;
}

static Vec sinc_peaks(const Block *at) {
  Vec radius = vec_sqrt(sum_of_squares(at->x, 2));
  Vec sinc = vec_select(radius > vec_all(0), vec_sin(radius) / radius, vec_all(1));
  return sinc + vec_exp(sum_of_cos_turns(at->x, 2) / 2) - 2.71289;
}

static const struct {
  Vec (*formula)(const Block *at);
  ClassicInfo info;
} functions[] = {
    {sphere, {"sphere", "a smooth bowl", .bound = 100}},
    {rosenbrock,
     {"rosenbrock", "a narrow curved valley", .bound = 30, .best_at = 1, .least_dim = 2}},
    {rastrigin, {"rastrigin", "a bowl under a regular grid of local minima", .bound = 5.12}},
    {griewank, {"griewank", "a wide bowl with fine ripples", .bound = 600}},
    {ackley, {"ackley", "a rippled plain with one deep funnel", .bound = 32}},
    {schaffer, {"schaffer", "concentric rings (Schaffer's F6 of the radius)", .bound = 10}},
    {schwefel,
     {"schwefel", "deceptive: the best minima lie far apart (Schwefel 2.26)", .bound = 500,
      .best_at = 420.96874635998205, .optimum_per_dim = -418.9828872724337,
      .better_outside = true}},
    {schwefel_1_2, {"schwefel_1_2", "squares of running sums", .bound = 100}},
    {schwefel_2_21, {"schwefel_2_21", "the largest absolute coordinate", .bound = 100}},
    {schwefel_2_22, {"schwefel_2_22", "sum plus product of absolute coordinates", .bound = 10}},
    {step, {"step", "a bowl made of flat steps", .bound = 100}},
    {quartic, {"quartic", "a quartic bowl with uniform noise", .bound = 1.28, .noisy = true}},
    {penalized, {"penalized", "ripples, with a penalty beyond 10", .bound = 50, .best_at = -1}},
    {styblinski_tang,
     {"styblinski_tang", "two minima per variable, averaged over the variables", .bound = 10,
      .best_at = -2.903534027771177, .optimum = -78.33233140754283}},
    {sinc_peaks,
     {"sinc_peaks", "a central peak among lower ones; maximised", .bound = 2,
      .optimum = 1 + M_E - 2.71289, .maximize = true, .only_dim = 2}},
};

static const ClassicInfo *info(size_t index) {
  return index < sizeof functions / sizeof *functions ? &functions[index].info : NULL;
}

static void evaluate(Objective *objective, Points points, Noise noise, double *values) {
  const Classic *classic = (const Classic *)objective;
  Vec *x = (Vec *)classic->block;
  const Block block = {x, points.dim, classic->frequencies};
  for (size_t first = 0; first < points.count; first += VEC_LANES) {
    block_load(points, first, x);
    block_store(points, first, functions[classic->index].formula(&block), values);
  }
  for (size_t i = 0; functions[classic->index].info.noisy && i < points.count; i++)
    values[i] += random_unit(noise_bits(noise, i));
}

const ClassicKernels VEC_EXPORT(classic_kernels) = {info, evaluate};
