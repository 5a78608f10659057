/* The base functions of CEC2013, and their composition. */
#include "core/vec_block.h"
#include "functions/cec2013_transforms.h"
#include "functions/formulas.h"

typedef struct {
  const Cec *cec;
  const CecPart *part;
  size_t dim;
  const Vec *x;
  Vec *u, *z, *spare;
} Work;

/* u = scale (x - shift) */
static Vec *shifted(const Work *work, double scale) {
  for (size_t d = 0; d < work->dim; d++)
    work->u[d] = scale * (work->x[d] - work->part->shift[d]);
  return work->u;
}

/* z = first u */
static Vec *rotated(const Work *work, double scale) {
  apply_map(work->part->first, work->dim, shifted(work, scale), work->z);
  return work->z;
}

/* z = second asy(first u | u) */
static Vec *skewed(const Work *work, double scale) {
  make_asymmetric(work->cec, 0.5, rotated(work, scale), work->u, work->spare);
  apply_map(work->part->second, work->dim, work->u, work->z);
  return work->z;
}

static Vec sphere(const Work *work) { return sum_of_squares(shifted(work, 1), work->dim); }

static Vec elliptic(const Work *work) {
  Vec *z = rotated(work, 1), sum = vec_all(0);
  oscillate_ends(z, work->dim);
  for (size_t d = 0; d < work->dim; d++)
    sum = vec_fma(work->cec->elliptic_weights[d] * z[d], z[d], sum);
  return sum;
}

static Vec cigar(const Work *work) {
  const Vec *z = skewed(work, 1);
  return z[0] * z[0] + 1e6 * sum_of_squares(z + 1, work->dim - 1);
}

static Vec discus(const Work *work) {
  Vec *z = rotated(work, 1);
  oscillate_ends(z, work->dim);
  return 1e6 * z[0] * z[0] + sum_of_squares(z + 1, work->dim - 1);
}

static Vec powers(const Work *work) {
  const Vec *z = rotated(work, 1);
  Vec sum = vec_all(0);
  for (size_t d = 0; d < work->dim; d++) {
    Vec term = z[d] * z[d];
    for (size_t reached = work->dim - 1; reached <= 4 * d; reached += work->dim - 1)
      term *= vec_abs(z[d]); /* the exponent is 2 + floor(4 d / (dim - 1)) */
    sum += term;
  }
  return vec_sqrt(sum);
}

static Vec rosenbrock(const Work *work) {
  Vec *z = rotated(work, 0.02048);
  for (size_t d = 0; d < work->dim; d++)
    z[d] += 1;
  return rosenbrock_formula(z, work->dim);
}

static Vec schaffer7(const Work *work) {
  const Vec *z = skewed(work, 1);
  Vec *logs = work->u, *tenth_roots = work->spare, sum = vec_all(0);
  size_t pairs = work->dim - 1;
  for (size_t d = 0; d < pairs; d++)
    logs[d] = vec_log(vec_fma(z[d], z[d], z[d + 1] * z[d + 1]));
  for (size_t d = 0; d < pairs; d++)
    tenth_roots[d] = vec_exp(0.05 * logs[d]); /* of the radius */
  for (size_t d = 0; d < pairs; d++) {
    Vec fifth_root = vec_square(tenth_roots[d]), root = vec_square(fifth_root) * tenth_roots[d];
    sum = vec_fma(root, 1 + vec_sinpi_squared(50 / M_PI * fifth_root), sum);
  }
  return vec_square(sum / (double)pairs);
}

/* Far out, z passes 2^53. Counted in exact turns, every cosine would there be 1, and the plain
 * would lie at 20, below the rounding noise that the competition's code gives and that solvers
 * report. */
static Vec ackley(const Work *work) {
  const Vec *z = skewed(work, 1);
  Vec cosines = vec_all(0);
  for (size_t d = 0; d < work->dim; d++)
    cosines += vec_cos(2 * M_PI * z[d]);
  return ackley_formula(z, work->dim, cosines);
}

/* Cubing exp(2 pi i (z + 1/2)) triples its angle, so one sine and cosine give all 21 terms. The
 * real recurrence 4c^3 - 3c would be off by up to 3e-4. */
static Vec weierstrass(const Work *work) {
  Vec *cosines = skewed(work, 0.005), *sines = work->u, sum = vec_all(0);
  for (size_t d = 0; d < work->dim; d++) {
    Vec half_angle = vec_fraction(cosines[d]);
    Vec s = vec_sinpi_reduced(half_angle), c = vec_sinpi_reduced(0.5 - vec_abs(half_angle));
    cosines[d] = vec_fma(s + s, s, vec_all(-1));
    sines[d] = -2 * s * c;
  }
  double weight = 1;
  for (int k = 0; k <= 20; k++, weight /= 2) {
    Vec level = vec_all(0);
    for (size_t d = 0; d < work->dim; d++) {
      Vec c = cosines[d], s = sines[d], cc = c * c, ss = s * s;
      level += c;
      cosines[d] = c * vec_fma(vec_all(-3), ss, cc);
      sines[d] = s * vec_fma(vec_all(3), cc, -ss);
    }
    sum += weight * (level + (double)work->dim);
  }
  return sum;
}

static Vec griewank(const Work *work) {
  return griewank_formula(rotated(work, 6), work->dim, work->cec->frequencies);
}

static Vec rastrigin(const Work *work) {
  Vec *v = rotated(work, 0.0512), *fallback = work->u;
  for (size_t d = 0; d < work->dim; d++) {
    if (work->part->base == CEC_STEP_RASTRIGIN)
      v[d] = vec_select(vec_abs(v[d]) > vec_all(0.5), vec_floor(2 * v[d] + 0.5) / 2, v[d]);
    fallback[d] = v[d];
  }
  oscillate_ends(v, work->dim);
  make_asymmetric(work->cec, 0.2, v, fallback, work->spare);
  apply_map(work->part->second, work->dim, fallback, work->z);
  return rastrigin_formula(work->z, work->dim);
}

static Vec schwefel(const Work *work) {
  const Vec *z = rotated(work, 10);
  Vec sum = vec_all(0), excess = vec_all(0);
  for (size_t d = 0; d < work->dim; d++) {
    Vec u = z[d] + 420.9687462275036, size = vec_abs(u);
    Vec folded = 500 - vec_fma(vec_floor(size * 0.002), vec_all(-500), size);
    folded = vec_select(u < vec_all(0), -folded, folded);
    sum += schwefel_term(vec_select(size > vec_all(500), folded, u));
    excess += vec_square(vec_max(size - 500, vec_all(0)));
  }
  return 418.9828872724338 * (double)work->dim - sum + excess / (10000 * (double)work->dim);
}

static Vec katsuura(const Work *work) {
  enum { FACTORS_PER_LOG = 32 }; /* more could overflow */
  const Vec *z = rotated(work, 0.05);
  Vec logs = vec_all(0), product = vec_all(1);
  for (size_t d = 0; d < work->dim; d++) {
    Vec roughness = vec_all(0);
#pragma GCC unroll 32
    for (int j = 1; j <= 32; j++) {
      double scale = (double)(UINT64_C(1) << j);
      roughness = vec_fma(vec_abs(vec_fraction(scale * z[d])), vec_all(1 / scale), roughness);
    }
    product *= 1 + (double)(d + 1) * roughness;
    if ((d + 1) % FACTORS_PER_LOG == 0 || d + 1 == work->dim) {
      logs += vec_log(product);
      product = vec_all(1);
    }
  }
  double dim = (double)work->dim;
  return 10 / (dim * dim) * (vec_exp(10 / pow(dim, 1.2) * logs) - 1);
}

static Vec lunacek(const Work *work) {
  double dim = (double)work->dim, depth = 1 - 1 / (2 * sqrt(dim + 20) - 8.2);
  double apart = 2.5 + sqrt((2.5 * 2.5 - 1) / depth);
  Vec *u = shifted(work, 0.2), far = vec_all(0);
  for (size_t d = 0; d < work->dim; d++) {
    u[d] *= work->part->shift[d] < 0 ? -1.0 : 1.0;
    far += vec_square(u[d] + apart);
  }
  apply_map(work->part->first, work->dim, u, work->z);
  return vec_min(sum_of_squares(u, work->dim), dim + depth * far) +
         10 * (dim - sum_of_cos_turns(work->z, work->dim));
}

static size_t cyclic_next(const Work *work, size_t d) { return d + 1 < work->dim ? d + 1 : 0; }

static Vec griewank_rosenbrock(const Work *work) {
  const Vec *u = shifted(work, 0.05);
  Vec sum = vec_all(0);
  for (size_t d = 0; d < work->dim; d++) {
    Vec c = rosenbrock_term(u[d] + 1, u[cyclic_next(work, d)] + 1);
    sum += c * c * (1.0 / 4000) + 2 * vec_sinpi_squared(c * (0.5 / M_PI));
  }
  return sum;
}

static Vec schaffer6(const Work *work) {
  const Vec *z = skewed(work, 1);
  Vec sum = vec_all(0);
  for (size_t d = 0; d < work->dim; d++)
    sum += schaffer_term(vec_square(z[d]) + vec_square(z[cyclic_next(work, d)]));
  return sum;
}

static Vec (*const bases[CEC_BASES])(const Work *work) = {
    [CEC_SPHERE] = sphere,
    [CEC_ELLIPTIC] = elliptic,
    [CEC_CIGAR] = cigar,
    [CEC_DISCUS] = discus,
    [CEC_POWERS] = powers,
    [CEC_ROSENBROCK] = rosenbrock,
    [CEC_SCHAFFER7] = schaffer7,
    [CEC_ACKLEY] = ackley,
    [CEC_WEIERSTRASS] = weierstrass,
    [CEC_GRIEWANK] = griewank,
    [CEC_RASTRIGIN] = rastrigin,
    [CEC_STEP_RASTRIGIN] = rastrigin,
    [CEC_SCHWEFEL] = schwefel,
    [CEC_KATSUURA] = katsuura,
    [CEC_LUNACEK] = lunacek,
    [CEC_GRIEWANK_ROSENBROCK] = griewank_rosenbrock,
    [CEC_SCHAFFER6] = schaffer6,
};

static Vec closeness(const Work *work) {
  Vec distance = sphere(work);
  double spread = 2 * (double)work->dim * work->part->sigma * work->part->sigma;
  Vec weight = vec_exp(-distance / spread) / vec_sqrt(distance);
  return vec_select(distance == vec_all(0), vec_all(1e99), weight);
}

static Vec compose(Work *work) {
  const Cec *cec = work->cec;
  Vec weights[CEC_SHIFTS], total = vec_all(0), sum = vec_all(0);
  for (size_t k = 0; k < cec->part_count; k++) {
    work->part = &cec->parts[k];
    weights[k] = closeness(work);
    total += weights[k];
  }
  for (size_t k = 0; k < cec->part_count; k++) {
    work->part = &cec->parts[k];
    Vec even = vec_all(1 / (double)cec->part_count);
    Vec share = vec_select(total == vec_all(0), even, weights[k] / total);
    sum += share * (work->part->lambda * bases[work->part->base](work) + 100 * (double)k);
  }
  return sum;
}

static void evaluate(Objective *objective, Points points, Noise noise, double *values) {
  (void)noise;
  const Cec *cec = (const Cec *)objective;
  Vec *x = (Vec *)cec->blocks[0];
  Work work = {cec,
               cec->parts,
               cec->dim,
               x,
               (Vec *)cec->blocks[1],
               (Vec *)cec->blocks[2],
               (Vec *)cec->blocks[3]};
  for (size_t first = 0; first < points.count; first += VEC_LANES) {
    block_load(points, first, x);
    Vec value = cec->part_count > 1 ? compose(&work) : bases[cec->parts[0].base](&work);
    block_store(points, first, value + cec->optimum, values);
  }
}

const CecKernels VEC_EXPORT(cec_kernels) = {evaluate};
