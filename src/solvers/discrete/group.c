#include "solvers/discrete/group.h"

static Group of_order(Arena *arena, size_t first, size_t size) {
  return (Group){.first = first,
                 .size = size,
                 .kind_count = MOST_KINDS,
                 .view_count = ORDER_VIEWS,
                 .order = arena_alloc(arena, size, sizeof(KeyedItem)),
                 .other_order = arena_alloc(arena, size, sizeof(KeyedItem)),
                 .places = arena_alloc(arena, size, sizeof(size_t))};
}

static Group of_values(Arena *arena, Values *values) {
  return (Group){.values = values,
                 .size = values->count,
                 .kind_count = VALUE_MOVES,
                 .view_count = values->levels > 2 ? VALUE_VIEWS : 1,
                 .list = arena_alloc(arena, values->count, sizeof(double)),
                 .other_list = arena_alloc(arena, values->count, sizeof(double))};
}

Group *groups_create(const Domain *domain, Arena *arena, Random *random, size_t *count) {
  size_t orders = 0;
  for (size_t d = 0; d < domain->dim; d += domain_span(domain, d))
    orders += domain->roles[d] == ROLE_KEY;

  Group *groups = arena_alloc(arena, orders + 1, sizeof *groups);
  Values *values = arena_alloc(arena, 1, sizeof *values);
  if (arena->exhausted || !values_init(values, domain, arena, random))
    return NULL;

  *count = 0;
  if (values->count)
    groups[(*count)++] = of_values(arena, values);
  for (size_t d = 0; d < domain->dim; d += domain_span(domain, d))
    if (domain->roles[d] == ROLE_KEY)
      groups[(*count)++] = of_order(arena, d, domain_count(domain, d));
  return arena->exhausted ? NULL : groups;
}

size_t group_feature_count(const Group *group, size_t view) {
  return group->values ? value_feature_count((ValueView)view, group->values)
                       : order_feature_count(group->size);
}

static bool is_near(size_t kind) { return kind >= ORDER_MOVES; }

/* Moves that favour some partners over others count as having fewer. */
double group_breadth(const Group *group, size_t kind) {
  double size = (double)group->size;
  if (!group->values)
    return is_near(kind) ? 3 * sqrt(size) : size / 2;
  if (kind == VALUE_EXCHANGE || kind == VALUE_SEVERAL)
    return 2 * sqrt(size);
  return kind == VALUE_REPAIRED ? 2 : 1;
}

bool group_holds_difference(const Group *group, const Domain *domain, const double *one,
                            const double *other) {
  for (size_t d = 0; d < domain->dim; d++) {
    if (one[d] == other[d])
      continue;
    bool is_own = group->values ? role_has_values(domain->roles[d])
                                : d >= group->first && d < group->first + group->size;
    if (!is_own)
      return false;
  }
  return true;
}

void group_read(Group *group, const double *x) {
  if (group->values)
    values_read(group->values, x, group->list);
  else
    keys_sort(x + group->first, group->size, group->order);
}

void group_write(const Group *group, double *x) {
  for (size_t k = 0; k < group->size; k++) {
    if (group->values)
      values_write(group->values, (Change){k, group->list[k]}, x);
    else
      x[group->first + group->order[k].item] = (double)k + 1;
  }
}

void group_draw(const Group *group, Random *random, size_t kind, Move *move) {
  if (group->values)
    values_draw(group->values, random, (ValueMove)kind, group->list, &move->changes);
  else
    order_draw(random, (OrderMove)(kind % ORDER_MOVES), is_near(kind), group->size,
               &move->rearrangement);
}

void group_apply(const Group *group, const Move *move, double *x) {
  if (!group->values) {
    order_rearrange(group->order, &move->rearrangement, x + group->first);
    return;
  }
  for (size_t k = 0; k < move->changes.count; k++)
    values_write(group->values, move->changes.changes[k], x);
}

bool group_compare(Group *group, const double *x, Move *move) {
  if (group->values) {
    values_read(group->values, x, group->other_list);
    return values_compare(group->values, group->list, group->other_list, &move->changes);
  }

  keys_sort(x + group->first, group->size, group->other_order);
  return order_compare(group->order, group->other_order, group->size, group->places,
                       &move->rearrangement);
}

bool group_features(const Group *group, size_t view, const Move *move, Features *features) {
  if (!group->values)
    return order_features((OrderView)view, group->order, group->size, &move->rearrangement,
                          features);

  value_features((ValueView)view, group->values, group->list, &move->changes, features);
  return true;
}
