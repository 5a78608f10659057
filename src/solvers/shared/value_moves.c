#include "solvers/shared/value_moves.h"

enum { MOST_PARTNERS_TRIED = 64 };

bool values_init(Values *values, const Domain *domain, Arena *arena, Random *random) {
  *values = (Values){.domain = domain};
  values->coordinates = arena_alloc(arena, domain->dim, sizeof(size_t));
  values->least = arena_alloc(arena, domain->dim, sizeof(double));
  values->most = arena_alloc(arena, domain->dim, sizeof(double));
  if (arena->exhausted)
    return false;

  for (size_t d = 0; d < domain->dim; d++) {
    if (!role_has_values(domain->roles[d]))
      continue;
    values->coordinates[values->count] = d;
    values->least[values->count] = domain_whole(domain, d, -INFINITY);
    values->most[values->count] = domain_whole(domain, d, INFINITY);
    double levels = values->most[values->count] - values->least[values->count] + 1;
    values->levels = (size_t)fmax((double)values->levels, fmin(levels, MOST_LEVELS));
    values->count++;
  }

  for (size_t k = 0; values->count && k < LIVELY_VALUES; k++)
    values->lively[k] = random_below(random, values->count);
  if (values->count)
    arena_keep_indices(arena, values->lively, LIVELY_VALUES, values->count);
  return true;
}

static double within_limits(const Values *values, size_t index, double value) {
  if (!(value > values->least[index]))
    return values->least[index];
  return value < values->most[index] ? value : values->most[index];
}

void values_read(const Values *values, const double *x, double *list) {
  for (size_t index = 0; index < values->count; index++) {
    size_t d = values->coordinates[index];
    double value = values->domain->logarithmic[d] ? exp(x[d]) : x[d];
    list[index] = within_limits(values, index, floor(value + 0.5));
  }
}

void values_write(const Values *values, Change change, double *x) {
  size_t d = values->coordinates[change.index];
  x[d] = values->domain->logarithmic[d] ? log(change.value) : change.value;
}

static Role role_at(const Values *values, size_t index) {
  return values->domain->roles[values->coordinates[index]];
}

/* Every order of magnitude up to the window's width is as likely. */
static double draw_distance(const Values *values, Random *random, size_t index) {
  const Domain *domain = values->domain;
  size_t d = values->coordinates[index];
  double width =
      domain_whole(domain, d, domain->upper[d]) - domain_whole(domain, d, domain->lower[d]);
  return floor(pow(width + 1, random_uniform(random)) + 0.5);
}

/* At a limit, it goes the other way. */
static double moved(const Values *values, size_t index, double value, double step) {
  double onward = within_limits(values, index, value + step);
  return onward != value ? onward : within_limits(values, index, value - step);
}

double values_step(const Values *values, Random *random, size_t index, double value, bool leaps) {
  double least = values->least[index];
  if (role_at(values, index) == ROLE_BINARY)
    return least + values->most[index] - value;
  if (role_at(values, index) == ROLE_CHOICE) {
    double other = least + (double)random_below(random, (size_t)(values->most[index] - least));
    return other < value ? other : other + 1;
  }

  double distance = leaps ? draw_distance(values, random, index) : 1;
  return moved(values, index, value, random_below(random, 2) ? distance : -distance);
}

static size_t draw_index(const Values *values, Random *random) {
  if (random_uniform(random) < values->lively_share)
    return values->lively[random_below(random, LIVELY_VALUES)];
  return random_below(random, values->count);
}

bool changes_include(const Changes *changes, size_t index) {
  for (size_t k = 0; k < changes->count; k++)
    if (changes->changes[k].index == index)
      return true;
  return false;
}

static void add_change(Changes *changes, size_t index, double value) {
  if (!changes_include(changes, index))
    changes->changes[changes->count++] = (Change){index, value};
}

static void add_step(const Values *values, Random *random, size_t index, const double *list,
                     bool leaps, Changes *drawn) {
  add_change(drawn, index, values_step(values, random, index, list[index], leaps));
}

static bool can_swap(const Values *values, const double *list, size_t one, size_t other) {
  return list[one] != list[other] && values->least[one] == values->least[other] &&
         values->most[one] == values->most[other];
}

static void add_opposite_steps(const Values *values, Random *random, size_t one, const double *list,
                               Changes *drawn) {
  double value = values_step(values, random, one, list[one], random_below(random, 4) == 0);
  add_change(drawn, one, value);

  size_t other = draw_index(values, random);
  if (role_at(values, other) == ROLE_WHOLE && random_below(random, 4))
    add_change(drawn, other, moved(values, other, list[other], list[one] - value));
  else
    add_step(values, random, other, list, false, drawn);
}

static void add_exchange(const Values *values, Random *random, const double *list, Changes *drawn) {
  size_t one = draw_index(values, random);
  bool swaps = role_at(values, one) != ROLE_WHOLE || random_below(random, 4) == 0;
  for (size_t tried = 0; swaps && tried < MOST_PARTNERS_TRIED && tried < values->count; tried++) {
    size_t other = draw_index(values, random);
    if (can_swap(values, list, one, other)) {
      add_change(drawn, one, list[other]);
      add_change(drawn, other, list[one]);
      return;
    }
  }
  add_opposite_steps(values, random, one, list, drawn);
}

void values_draw(const Values *values, Random *random, ValueMove move, const double *list,
                 Changes *drawn) {
  drawn->count = 0;
  if (move != VALUE_EXCHANGE && move != VALUE_SEVERAL) {
    size_t index = random_below(random, values->count);
    add_step(values, random, index, list, move == VALUE_LEAP, drawn);
    return;
  }

  add_exchange(values, random, list, drawn);
  if (move == VALUE_SEVERAL && random_below(random, 2))
    add_step(values, random, draw_index(values, random), list, false, drawn);
  else if (move == VALUE_SEVERAL)
    add_exchange(values, random, list, drawn);
}

bool values_compare(const Values *values, const double *before, const double *after,
                    Changes *found) {
  found->count = 0;
  for (size_t index = 0; index < values->count; index++) {
    if (before[index] == after[index])
      continue;
    if (found->count == MOST_CHANGES)
      return false;
    found->changes[found->count++] = (Change){index, after[index]};
  }
  return true;
}

void values_enliven(Values *values, Random *random, const Changes *made) {
  for (size_t k = 0; k < made->count; k++)
    values->lively[random_below(random, LIVELY_VALUES)] = made->changes[k].index;
}
