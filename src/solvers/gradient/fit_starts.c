#include "solvers/gradient/fit_starts.h"

#include "solvers/gradient/starts.h"

/* Variations, in decades: of a shift beside the sway or below the value, and of a factor. */
static const double LEAST_SWAYS = -0.3, MOST_SWAYS = 1, SHIFT_DECADES = 3;
static const double DECADES_DOWN = 1, DECADES_UP = 1.3;
static const double SHARE_OF_SHIFTS = 0.6;

/* Revivals: decades to either side of 1, and those below 1 by which a copy differs. */
static const double FAR_DECADES = 13, COPY_DECADES = 1.5;
static const double SHARE_OF_COPIES = 0.5, SHARE_OF_FAR_DRAWS = 0.5, SHARE_OF_NEGATIVES = 0.2;

static const double PRICE_OF_LOOSE = 0.4; /* in the logarithm of the sum of squares */

typedef enum { NOT_LINEAR, DEAD, LIVING } Group;

Clues clues_state(Arena *arena, size_t dim, const unsigned char *shapes) {
  Clues clues = {.shapes = shapes};
  clues.x = points_state(arena, 1, dim).data;
  clues.rank = arena_state(arena, 1, sizeof(double));
  if (clues.rank)
    *clues.rank = INFINITY;
  clues.loose = arena_state(arena, dim, 1);
  clues.sways = arena_state(arena, dim, sizeof(double));
  return clues;
}

static bool belongs(Clues clues, size_t d, Group group) {
  if (clues.shapes[d] == SHAPE_LINEAR)
    return false;
  return group == NOT_LINEAR || (clues.loose[d] != 0) == (group == DEAD);
}

size_t clues_count_loose(Clues clues, size_t dim) {
  size_t count = 0;
  for (size_t d = 0; d < dim; d++)
    count += belongs(clues, d, DEAD);
  return count;
}

void clues_offer(Clues kept, Clues offered, double f, size_t dim) {
  double rank = log(f) + PRICE_OF_LOOSE * (double)clues_count_loose(offered, dim);
  if (!(rank < *kept.rank))
    return;

  *kept.rank = rank;
  memcpy(kept.x, offered.x, dim * sizeof *kept.x);
  memcpy(kept.loose, offered.loose, dim);
  memcpy(kept.sways, offered.sways, dim * sizeof *kept.sways);
}

/* Gives `dim` if the group is empty. */
static size_t draw_variable(const Domain *domain, Random *random, Clues clues, Group group) {
  size_t chosen = domain->dim;
  size_t count = 0;
  for (size_t d = 0; d < domain->dim; d++)
    if (belongs(clues, d, group) && random_below(random, ++count) == 0)
      chosen = d;
  return chosen;
}

static bool is_plain(const Domain *domain, size_t d) {
  return domain->roles[d] == ROLE_REAL && !domain->logarithmic[d];
}

/* The value if the variable can have it, and else any other. */
static double allowed(const Domain *domain, Random *random, size_t d, double value) {
  bool fits = value >= domain->floor[d] && value <= domain->ceiling[d];
  return fits ? value : starts_draw_one(domain, random, true, d);
}

static double draw_decades(Random *random, double lowest, double highest) {
  return pow(10, random_between(random, lowest, highest));
}

/* A position wants a shift by a few widths, however large it is. A width wants a factor. */
static double varied(const Domain *domain, Random *random, size_t d, double value, double sway) {
  if (domain->roles[d] != ROLE_REAL || value == 0)
    return starts_draw_one(domain, random, true, d);

  if (random_uniform(random) >= SHARE_OF_SHIFTS) {
    double factor = draw_decades(random, -DECADES_DOWN, DECADES_UP);
    return domain->logarithmic[d] ? value + log(factor) : value * factor;
  }

  bool has_sway = sway > 0 && sway < differences_scale(domain, d, value);
  double shift = has_sway ? sway * draw_decades(random, LEAST_SWAYS, MOST_SWAYS)
                          : value * draw_decades(random, -SHIFT_DECADES, 0);
  return random_below(random, 2) ? value + shift : value - shift;
}

bool fit_starts_vary(const Domain *domain, Random *random, Clues clues, double *x) {
  if (*clues.rank == INFINITY)
    return false;

  memcpy(x, clues.x, domain->dim * sizeof *x);
  for (size_t left = starts_draw_few(random, domain->dim); left > 0; left--) {
    size_t d = draw_variable(domain, random, clues, NOT_LINEAR);
    if (d == domain->dim)
      return false;
    x[d] = allowed(domain, random, d, varied(domain, random, d, x[d], clues.sways[d]));
  }
  return true;
}

static double draw_far(const Domain *domain, Random *random, size_t d) {
  if (!is_plain(domain, d) || random_uniform(random) >= SHARE_OF_FAR_DRAWS)
    return starts_draw_one(domain, random, true, d);

  double size = draw_decades(random, -FAR_DECADES, FAR_DECADES);
  return random_uniform(random) < SHARE_OF_NEGATIVES ? -size : size;
}

/* A model's terms are often alike, and listed in the same order. So a dead one may come to life
 * as a rough copy of the variables that lie a fixed number of places away. */
bool fit_starts_revive(const Domain *domain, Random *random, Clues clues, double *x) {
  size_t dim = domain->dim;
  size_t dead = draw_variable(domain, random, clues, DEAD);
  size_t living = draw_variable(domain, random, clues, LIVING);
  if (dead == dim)
    return false;

  memcpy(x, clues.x, dim * sizeof *x);
  bool copies = living < dim && random_uniform(random) < SHARE_OF_COPIES;
  for (size_t d = 0; d < dim; d++) {
    size_t source = d + living - dead; /* Below 0, it wraps to beyond `dim`. */
    if (!belongs(clues, d, DEAD))
      continue;

    bool has_source = copies && source < dim && is_plain(domain, d) && is_plain(domain, source);
    double roughness = draw_decades(random, -COPY_DECADES, 0);
    double value = has_source ? clues.x[source] * exp(roughness * random_normal(random))
                              : draw_far(domain, random, d);
    x[d] = allowed(domain, random, d, value);
  }
  return true;
}
