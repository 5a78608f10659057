#include "shop/bounds/bottleneck.h"

#include "core/random.h"
#include "shop/bounds/group.h"

/* Groups are tried while their count times the size of the shop stays below this. */
static const size_t MOST_EFFORT = 20000000;

enum { EFFORT_PER_OPERATION = 8 };

typedef struct {
  const Tasks *tasks;
  Group group;
  bool *is_member;    /* of each machine */
  Neighbours at_home; /* of each machine: the operations that count, and list it first */
  uint64_t *tried;    /* a hash of each group so far */
  size_t tried_count;
  Time bound;
} Survey;

static bool counts(const Tasks *tasks, size_t op) {
  return !tasks->shop->operations[op].is_frozen && tasks->of[op].tail != NO_TAIL;
}

static uint32_t home_of(const Shop *shop, size_t op) {
  return shop->modes[shop->first_mode[op]].machine;
}

static void sort_by_home(const Tasks *tasks, Neighbours at_home) {
  const Shop *shop = tasks->shop;
  for (size_t op = 0; op < shop->operation_count; op++)
    at_home.first[home_of(shop, op)] += counts(tasks, op);
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    at_home.first[machine + 1] += at_home.first[machine];

  for (size_t op = shop->operation_count; op-- > 0;)
    if (counts(tasks, op))
      at_home.operations[--at_home.first[home_of(shop, op)]] = (uint32_t)op;
}

static void add_machine(Survey *survey, uint32_t machine) {
  if (!survey->is_member[machine])
    survey->group.machines[survey->group.machine_count++] = machine;
  survey->is_member[machine] = true;
}

static void add_machines_of(Survey *survey, size_t op) {
  const Shop *shop = survey->tasks->shop;
  if (!counts(survey->tasks, op))
    return;

  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
    add_machine(survey, shop->modes[mode].machine);
}

static bool is_confined(const Survey *survey, uint32_t op) {
  const Shop *shop = survey->tasks->shop;
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
    if (!survey->is_member[shop->modes[mode].machine])
      return false;
  return true;
}

static void gather_confined(Survey *survey) {
  Group *group = &survey->group;
  Neighbours at_home = survey->at_home;
  group->operation_count = 0;
  for (size_t k = 0; k < group->machine_count; k++) {
    uint32_t machine = group->machines[k];
    for (uint32_t at = at_home.first[machine]; at < at_home.first[machine + 1]; at++)
      if (is_confined(survey, at_home.operations[at]))
        group->operations[group->operation_count++] = at_home.operations[at];
  }
}

static void try_group(Survey *survey) {
  gather_confined(survey);
  survey->bound = group_raise_bound(&survey->group, survey->bound);
}

static void clear_group(Survey *survey) {
  for (size_t k = 0; k < survey->group.machine_count; k++)
    survey->is_member[survey->group.machines[k]] = false;
  survey->group.machine_count = 0;
}

/* Notes that the group is being tried. The order of its machines does not matter. */
static bool is_new_group(Survey *survey) {
  uint64_t hash = 0;
  for (size_t k = 0; k < survey->group.machine_count; k++)
    hash += random_at(0, survey->group.machines[k]);

  for (size_t k = 0; k < survey->tried_count; k++)
    if (survey->tried[k] == hash)
      return false;
  survey->tried[survey->tried_count++] = hash;
  return true;
}

static void finish_group(Survey *survey) {
  if (survey->group.machine_count > 1 && is_new_group(survey))
    try_group(survey);
  clear_group(survey);
}

static void try_single_machines(Survey *survey) {
  for (uint32_t machine = 0; machine < survey->tasks->shop->machine_count; machine++) {
    add_machine(survey, machine);
    try_group(survey);
    clear_group(survey);
  }
}

static void add_all_machines(Survey *survey) {
  for (size_t op = 0; op < survey->tasks->shop->operation_count; op++)
    add_machines_of(survey, op);
}

/* The machines of each position in the jobs, which are a flow line's stages. */
static void try_stages(Survey *survey, size_t most) {
  const Shop *shop = survey->tasks->shop;
  bool has_stage = true;
  for (size_t position = 0; has_stage && position < most; position++) {
    has_stage = false;
    for (size_t job = 0; job < shop->job_count; job++) {
      size_t op = shop->first_operation[job] + position;
      if (op < shop->first_operation[job + 1]) {
        add_machines_of(survey, op);
        has_stage = true;
      }
    }
    finish_group(survey);
  }
}

static void try_alternatives(Survey *survey, size_t most) {
  for (size_t op = 0; op < survey->tasks->shop->operation_count && survey->tried_count < most;
       op++) {
    add_machines_of(survey, op);
    finish_group(survey);
  }
}

Time bottleneck_bound(Arena *arena, const Tasks *tasks, Time known) {
  const Shop *shop = tasks->shop;
  size_t operations = shop->operation_count;
  size_t most_groups = 1 + MOST_EFFORT / (shop->mode_count + EFFORT_PER_OPERATION * operations);

  Survey survey = {tasks, .bound = known};
  survey.is_member = arena_alloc(arena, shop->machine_count, sizeof(bool));
  survey.at_home.first = arena_alloc(arena, shop->machine_count + 1, sizeof(uint32_t));
  survey.at_home.operations = arena_alloc(arena, operations, sizeof(uint32_t));
  survey.tried = arena_alloc(arena, 1 + 2 * operations, sizeof(uint64_t));
  if (!group_init(&survey.group, arena, tasks))
    return -1;

  sort_by_home(tasks, survey.at_home);
  try_single_machines(&survey);
  add_all_machines(&survey);
  finish_group(&survey);
  try_stages(&survey, most_groups / 2);
  try_alternatives(&survey, most_groups);
  if (shop->mode_count == operations)
    return survey.bound;

  add_all_machines(&survey);
  gather_confined(&survey);
  return group_raise_bound_by_prices(&survey.group, arena, survey.bound);
}
