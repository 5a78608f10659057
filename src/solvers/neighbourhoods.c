#include "solvers/neighbourhoods.h"

const char *const neighbour_mixings[] = {"one-coordinate", "two-point", "uniform", NULL};
const char *const neighbour_redraws[] = {"rest", "segment", NULL};

void neighbours_mix(const Swarm *swarm, const double *base, Mixing mixing, Points children) {
  Random *random = swarm->context->random;
  size_t dim = children.dim;
  for (size_t i = 0; i < swarm->size; i++) {
    const double *donor = points_row(swarm->best_x, i);
    double *child = points_row(children, i);
    points_set(children, i, base);
    if (mixing == MIX_UNIFORM) {
      for (size_t d = 0; d < dim; d++)
        child[d] = random_bits(random) >> 63 ? donor[d] : base[d];
      continue;
    }
    size_t a = random_below(random, dim),
           b = mixing == MIX_TWO_POINT ? random_below(random, dim) : a;
    for (size_t d = a < b ? a : b; d <= (a < b ? b : a); d++)
      child[d] = donor[d];
  }
}

void neighbours_redraw(const Swarm *swarm, const double *base, bool redraws_segment,
                       Points children) {
  const Domain *domain = &swarm->context->domain;
  Random *random = swarm->context->random;
  for (size_t i = 0; i < children.count; i++) {
    size_t ends[2] = {0, 0};
    if (domain->dim > 1)
      random_distinct(random, domain->dim, ends, 0, 2);
    for (size_t d = 0; d < domain->dim; d++) {
      bool in_segment = (d >= ends[0] && d <= ends[1]) || (d >= ends[1] && d <= ends[0]);
      bool drawn = domain->dim == 1 || in_segment == redraws_segment;
      points_row(children, i)[d] =
          drawn ? random_between(random, domain->lower[d], domain->upper[d]) : base[d];
    }
  }
}

void neighbours_survive(Swarm *swarm, Points children, const Score *scores, size_t *orders) {
  size_t size = swarm->size, *particles = orders, *ranked = orders + size;
  double tolerance = swarm->context->tolerance;
  score_rank(particles, orders + 2 * size, size, swarm->scores, tolerance);
  score_rank(ranked, orders + 2 * size, size, scores, tolerance);
  for (size_t k = 0; k < size; k++) {
    size_t worst = particles[size - 1 - k];
    if (!score_better(scores[ranked[k]], swarm->scores[worst], tolerance))
      return;
    points_set(swarm->x, worst, points_row(children, ranked[k]));
    swarm->scores[worst] = scores[ranked[k]];
  }
}
