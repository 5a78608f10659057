#include "solvers/shared/discrete_variation.h"

#include "solvers/shared/order_moves.h"

/* A crossing of two orders breaks more than one of values does. */
static const double ORDER_CROSSOVER = 0.7;

void discrete_variation_init(DiscreteVariation *variation, const Domain *domain, Arena *arena) {
  *variation = (DiscreteVariation){.domain = domain};
  for (size_t d = 0; d < domain->dim; d++)
    variation->applies |= role_is_unordered(domain->roles[d]);
  if (!variation->applies)
    return;

  variation->order = arena_alloc(arena, domain->dim, sizeof(KeyedItem));
  variation->other_order = arena_alloc(arena, domain->dim, sizeof(KeyedItem));
}

static void mutate_order(const DiscreteVariation *variation, Random *random, size_t size,
                         double *keys) {
  OrderMove move = (OrderMove)random_below(random, ORDER_MOVES);
  Rearrangement drawn;
  order_draw(random, move, random_below(random, 2), size, &drawn);
  keys_sort(keys, size, variation->order);
  order_rearrange(variation->order, &drawn, keys);
}

/* A stretch of the parent stays in place, and the other items come in the mate's order. */
static void cross_orders(const DiscreteVariation *variation, Random *random, size_t size,
                         const double *parent, const double *mate, double *keys) {
  size_t length = 1 + random_below(random, size);
  size_t first = random_below(random, size - length + 1);
  keys_sort(parent, size, variation->order);
  keys_sort(mate, size, variation->other_order);

  memset(keys, 0, size * sizeof *keys);
  for (size_t place = first; place < first + length; place++)
    keys[variation->order[place].item] = (double)place + 1;

  size_t place = 0;
  for (size_t k = 0; k < size; k++) {
    size_t item = variation->other_order[k].item;
    if (keys[item] > 0)
      continue;
    if (place == first)
      place += length;
    keys[item] = (double)++place;
  }
}

static double another_value(const Domain *domain, Random *random, size_t d, double coordinate) {
  double other = domain->floor[d] + 0.5 + (double)random_below(random, domain_count(domain, d) - 1);
  return other < domain_whole(domain, d, coordinate) ? other : other + 1;
}

void discrete_mutate(const DiscreteVariation *variation, Random *random, size_t d, double *x) {
  const Domain *domain = variation->domain;
  if (domain->roles[d] != ROLE_KEY) {
    x[d] = another_value(domain, random, d, x[d]);
    return;
  }

  size_t first = 0;
  while (first + domain_span(domain, first) <= d)
    first += domain_span(domain, first);
  mutate_order(variation, random, domain_count(domain, d), x + first);
}

static void breed_order(const DiscreteVariation *variation, Random *random, size_t d,
                        const double *parent, const double *mate, double mutation, double *child) {
  size_t size = domain_count(variation->domain, d);
  if (mate && random_uniform(random) < ORDER_CROSSOVER)
    cross_orders(variation, random, size, parent + d, mate + d, child + d);
  else
    memcpy(child + d, parent + d, size * sizeof *child);

  if (random_uniform(random) >= pow(1 - mutation, (double)size))
    mutate_order(variation, random, size, child + d);
}

void discrete_breed(const DiscreteVariation *variation, Random *random, const double *parent,
                    const double *mate, double mutation, double *child) {
  const Domain *domain = variation->domain;
  for (size_t d = 0; d < domain->dim; d += domain_span(domain, d)) {
    if (domain->roles[d] == ROLE_KEY) {
      breed_order(variation, random, d, parent, mate, mutation, child);
    } else if (role_is_unordered(domain->roles[d])) {
      child[d] = mate && random_below(random, 2) ? mate[d] : parent[d];
      if (random_uniform(random) < mutation)
        child[d] = another_value(domain, random, d, child[d]);
    }
  }
}
