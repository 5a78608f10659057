#include "solvers/surrogate/candidates.h"

enum { FILTER_BITS = 1 << 18, FILTER_HASHES = 3, MOST_VISITS = FILTER_BITS / 32, MOST_DRAWS = 400 };
enum { OCTAVES = 4 }; /* over which the steps of a round are spread */

static const double LEAST_CHANCE = 0.45; /* that a variable moves, unless there are many */

void candidates_init(Candidates *candidates, Forecast *forecast) {
  Arena *arena = forecast->context->arena;
  size_t dim = forecast->context->domain.dim;
  candidates->forecast = forecast;
  candidates->visited = arena_state(arena, FILTER_BITS / 64, sizeof(uint64_t));
  arena_keep(arena, &candidates->visits, sizeof candidates->visits);

  candidates->shares = points_alloc(arena, MOST_CANDIDATES, dim);
  candidates->worth = arena_alloc(arena, MOST_CANDIDATES, sizeof(double));
  candidates->centre = arena_alloc(arena, dim, sizeof(double));
  candidates->parent = arena_alloc(arena, dim, sizeof(double));
  candidates->leader = arena_alloc(arena, dim, sizeof(double));
  candidates->reaches = arena_alloc(arena, dim, sizeof(double));
  candidates->x = arena_alloc(arena, dim, sizeof(double));
}

static uint64_t hash_of(const double *x, size_t dim) {
  uint64_t hash = 0;
  for (size_t d = 0; d < dim; d++) {
    double value = x[d] + 0.0; /* so that both zeros are one */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = random_at(hash ^ bits, d);
  }
  return hash;
}

void candidates_visit(Candidates *candidates, const double *x) {
  if (++candidates->visits > MOST_VISITS) {
    memset(candidates->visited, 0, FILTER_BITS / 8);
    candidates->visits = 1;
  }
  uint64_t hash = hash_of(x, candidates->shares.dim);
  for (int k = 0; k < FILTER_HASHES; k++, hash /= FILTER_BITS)
    candidates->visited[hash % FILTER_BITS / 64] |= UINT64_C(1) << hash % 64;
}

bool candidates_visited(const Candidates *candidates, const double *x) {
  uint64_t hash = hash_of(x, candidates->shares.dim);
  for (int k = 0; k < FILTER_HASHES; k++, hash /= FILTER_BITS)
    if (!(candidates->visited[hash % FILTER_BITS / 64] >> hash % 64 & 1))
      return false;
  return true;
}

static void to_point(const Domain *domain, const double *shares, double *x) {
  for (size_t d = 0; d < domain->dim; d++)
    x[d] = evaluated_coordinate(domain, d, domain_value(domain, d, shares[d]));
}

void candidates_draw(Candidates *candidates, double *x) {
  const SolverContext *context = candidates->forecast->context;
  for (int draw = 0; draw < MOST_DRAWS; draw++) {
    for (size_t d = 0; d < context->domain.dim; d++)
      candidates->parent[d] = random_uniform(context->random);
    to_point(&context->domain, candidates->parent, x);
    if (!candidates_visited(candidates, x))
      return;
  }
}

/* The nearest share that the variable can take. */
static double attainable(const Domain *domain, size_t d, double share) {
  share = share > 0 ? share < 1 ? share : 1 : 0;
  if (domain->spacings[d] == 0)
    return share;
  return domain_share(domain, d, evaluated_coordinate(domain, d, domain_value(domain, d, share)));
}

static double any_share(const SolverContext *context, size_t d) {
  return attainable(&context->domain, d, random_uniform(context->random));
}

/* The region is longer along the variables that matter less. */
static void set_reaches(Candidates *candidates, double radius) {
  const Forecast *forecast = candidates->forecast;
  const double *parameters = forecast->objective.parameters;
  size_t dim = candidates->shares.dim;
  double mean = 0;
  for (size_t d = 0; d < dim; d++)
    mean += parameters[d] / (double)dim;
  for (size_t d = 0; d < dim; d++)
    candidates->reaches[d] = radius < 1 ? radius * exp(parameters[d] - mean) : 1;
}

/* One variable's new share. A whole variable may go to a neighbour however small the region. */
static double moved(const Candidates *candidates, size_t d, double share, double scale) {
  const SolverContext *context = candidates->forecast->context;
  const Domain *domain = &context->domain;
  if (domain->roles[d] == ROLE_CHOICE || domain->roles[d] == ROLE_BINARY)
    return random_below(context->random, 2) ? share : any_share(context, d);

  double step = random_uniform(context->random) - random_uniform(context->random);
  double reach = candidates->reaches[d];
  double least = 0;
  if (domain->spacings[d] > 0) {
    double next = whole_step(domain, d, domain_value(domain, d, share));
    least = 1.5 * next / (domain->upper[d] - domain->lower[d]);
  }

  double offset = share + step * fmax(scale * reach, least) - candidates->centre[d];
  reach = fmax(reach, least);
  offset = offset < -reach ? -reach : offset > reach ? reach : offset;
  return attainable(domain, d, candidates->centre[d] + offset);
}

/* A neighbour of the parent. Its step and the number of variables that move are drawn too. */
static void vary(const Candidates *candidates, double largest_scale, double *shares) {
  Random *random = candidates->forecast->context->random;
  size_t dim = candidates->shares.dim;
  double scale = largest_scale / (double)(1U << random_below(random, OCTAVES));
  double chance = random_uniform(random);
  chance = (LEAST_CHANCE + chance * chance) * fmin(1, 20 / (double)dim);

  size_t certain = random_below(random, dim);
  for (size_t d = 0; d < dim; d++) {
    bool moves = d == certain || random_uniform(random) < chance;
    shares[d] = moves ? moved(candidates, d, candidates->parent[d], scale) : candidates->parent[d];
  }
}

static void scatter(const Candidates *candidates, double *shares) {
  const SolverContext *context = candidates->forecast->context;
  for (size_t d = 0; d < context->domain.dim; d++)
    shares[d] = any_share(context, d);
}

static void keep_leader(Candidates *candidates, Points shares) {
  const Domain *domain = &candidates->forecast->context->domain;
  forecast_worth(candidates->forecast, shares, candidates->worth);
  for (size_t c = 0; c < shares.count; c++) {
    if (!(candidates->worth[c] > candidates->leader_worth))
      continue;
    to_point(domain, points_row(shares, c), candidates->x);
    if (candidates_visited(candidates, candidates->x))
      continue;
    candidates->leader_worth = candidates->worth[c];
    memcpy(candidates->leader, points_row(shares, c), domain->dim * sizeof(double));
  }
}

/* The first round looks around the centre, or everywhere. Each later one looks more closely around
 * the leader. */
void candidates_choose(Candidates *candidates, const double *centre, double radius, Effort effort,
                       double *x) {
  const Domain *domain = &candidates->forecast->context->domain;
  Points shares = points_slice(candidates->shares, 0, effort.per_round);
  for (size_t d = 0; d < domain->dim; d++)
    candidates->leader[d] = candidates->centre[d] = domain_share(domain, d, centre[d]);
  candidates->leader_worth = -INFINITY;
  set_reaches(candidates, radius);

  double scale = 1;
  for (size_t round = 0; round < effort.rounds; round++) {
    memcpy(candidates->parent, candidates->leader, domain->dim * sizeof(double));
    for (size_t c = 0; c < shares.count; c++) {
      if (round == 0 && radius >= 1 && c % 4)
        scatter(candidates, points_row(shares, c));
      else
        vary(candidates, scale, points_row(shares, c));
    }
    keep_leader(candidates, shares);
    scale /= 2;
  }

  if (candidates->leader_worth > -INFINITY)
    to_point(domain, candidates->leader, x);
  else
    candidates_draw(candidates, x);
}
