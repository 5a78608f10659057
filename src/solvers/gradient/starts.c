#include "solvers/gradient/starts.h"

#include "solvers/gradient/differences.h"

static const double LARGE = 1000;
static const double DECADES_BELOW = 4;  /* below 1, or below the box if that is smaller */
static const double DECADES_BEYOND = 3; /* above a window */
static const double USUAL_DECADES = 4;  /* above 1: half of all draws keep to these */

static const double SHARE_OF_WHOLE_MOVES = 0.75, SHARE_OF_JUMPS = 0.2;
static const double WIDEST_SHAKE = 0.3, SHAKE_DECADES = 1.5; /* relative to a variable's scale */

static double farthest(const Domain *domain, size_t d) {
  return fmax(fabs(domain->lower[d]), fabs(domain->upper[d]));
}

static bool has_magnitudes(const Domain *domain, size_t d) {
  return domain->roles[d] == ROLE_REAL && !domain->logarithmic[d] && domain->floor[d] <= 0 &&
         domain->ceiling[d] >= 0;
}

bool starts_need_magnitudes(const Domain *domain) {
  for (size_t d = 0; d < domain->dim; d++)
    if (has_magnitudes(domain, d) && fmax(-domain->floor[d], domain->ceiling[d]) >= LARGE)
      return true;
  return false;
}

double starts_draw_one(const Domain *domain, Random *random, bool by_magnitude, size_t d) {
  if (!by_magnitude || !has_magnitudes(domain, d))
    return random_between(random, domain->lower[d], domain->upper[d]);

  bool is_negative = domain->ceiling[d] == 0 || (domain->floor[d] < 0 && random_below(random, 2));
  double wall = is_negative ? -domain->floor[d] : domain->ceiling[d];
  double highest = fmin(log10(farthest(domain, d)) + DECADES_BEYOND, log10(wall));
  double lowest = fmin(log10(fmin(farthest(domain, d), wall)), 0) - DECADES_BELOW;
  if (random_below(random, 2))
    highest = fmin(highest, USUAL_DECADES);

  double size = fmin(pow(10, random_between(random, lowest, highest)), wall);
  return is_negative ? -size : size;
}

void starts_draw_anywhere(const Domain *domain, Random *random, bool by_magnitude, double *x) {
  for (size_t d = 0; d < domain->dim; d++)
    x[d] = starts_draw_one(domain, random, by_magnitude, d);
}

/* A value that would pass a wall goes the other way. */
static double moved(const Domain *domain, size_t d, double value, double change) {
  bool fits = value + change >= domain->floor[d] && value + change <= domain->ceiling[d];
  return fmin(fmax(value + (fits ? change : -change), domain->floor[d]), domain->ceiling[d]);
}

static size_t count_whole(const Domain *domain) {
  size_t count = 0;
  for (size_t d = 0; d < domain->dim; d++)
    count += domain->roles[d] != ROLE_REAL;
  return count;
}

static void move_whole_variable(const Domain *domain, Random *random, size_t place, double *x) {
  size_t d = 0;
  while (domain->roles[d] == ROLE_REAL || place-- > 0)
    d++;

  bool has_neighbours = domain->roles[d] == ROLE_WHOLE || domain->roles[d] == ROLE_BINARY;
  if (!has_neighbours || random_uniform(random) < SHARE_OF_JUMPS) {
    x[d] = starts_draw_one(domain, random, false, d);
    return;
  }

  double whole = domain_whole(domain, d, x[d]);
  double change = random_below(random, 2) ? 1 : -1;
  if (domain->logarithmic[d])
    x[d] = moved(domain, d, log(whole), change * log1p(1 / whole));
  else
    x[d] = moved(domain, d, whole, change);
}

size_t starts_draw_few(Random *random, size_t most) {
  size_t count = 1;
  while (count < most && random_below(random, 2))
    count++;
  return count;
}

static void shake(const Domain *domain, Random *random, double *x) {
  double share = WIDEST_SHAKE * pow(10, -SHAKE_DECADES * random_uniform(random));
  for (size_t d = 0; d < domain->dim; d++) {
    double change = share * differences_scale(domain, d, x[d]) * random_normal(random);
    x[d] = moved(domain, d, x[d], change);
  }
}

void starts_draw_near(const Domain *domain, Random *random, bool by_magnitude, double *x) {
  size_t whole = count_whole(domain);
  if (whole == domain->dim || (whole && random_uniform(random) < SHARE_OF_WHOLE_MOVES)) {
    for (size_t left = starts_draw_few(random, whole); left > 0; left--)
      move_whole_variable(domain, random, random_below(random, whole), x);
  } else if (random_below(random, 2)) {
    for (size_t left = starts_draw_few(random, domain->dim); left > 0; left--) {
      size_t d = random_below(random, domain->dim);
      x[d] = starts_draw_one(domain, random, by_magnitude, d);
    }
  } else {
    shake(domain, random, x);
  }
}
