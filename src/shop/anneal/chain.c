#include "shop/anneal/chain.h"

#include "shop/anneal/moves.h"
#include "shop/keys.h"

enum { MOST_FINDS = 32, MOST_KEYS_OF_FINDS = 1000000 };
enum { MOST_MOVES_PER_LOOK = 256, OPERATIONS_PER_LOOK = 100000, LEAST_LOOKS = 100 };

static bool is_sound(const void *subject) {
  const Chain *chain = subject;
  return anneal_is_sound(&chain->anneal);
}

bool chain_init(Chain *chain, Arena *arena, const Decoder *model, const Archive *front) {
  const Shop *shop = model->shop;
  size_t dim = 2 * shop->operation_count;
  chain->model = model;
  chain->front = front;
  chain->anneal = (Anneal){.weights = {1}, .length = 1, .progress = 1};
  chain->best_cost = NO_COST;
  chain->current = schedule_state(arena, shop);
  chain->best = schedule_state(arena, shop);
  arena_keep(arena, &chain->anneal, sizeof chain->anneal);
  arena_keep(arena, &chain->best_cost, sizeof chain->best_cost);
  arena_require(arena, is_sound, chain);

  if (front) {
    size_t capacity = (size_t)fmax(1, fmin(MOST_FINDS, MOST_KEYS_OF_FINDS / (double)dim));
    archive_init(&chain->finds, arena, capacity, capacity, dim, front->outcomes.objectives);
    chain->keys = points_alloc(arena, 1, dim).data;
  }
  chain->random = arena_alloc(arena, 1, sizeof(Random));
  network_init(&chain->network, arena, shop);
  survey_init(&chain->survey, arena, shop);
  return dispatcher_init(&chain->dispatcher, arena, shop);
}

static void take_aim(Chain *chain) {
  const Decoder *model = chain->model;
  const Anneal *anneal = &chain->anneal;
  Aim *aim = &chain->aim;
  *aim = (Aim){.usual_duration = chain->dispatcher.usual_duration};
  if (anneal->penalty > 0) {
    Goal goal = model->goals[0];
    aim->weights[GOAL_MAKESPAN] = 1;
    aim->penalties[goal] = anneal->penalty * (goal == GOAL_LATE_JOBS ? aim->usual_duration : 1);
    aim->caps[goal] = anneal->cap / goal_in_units(goal, 1, model->ticks_per_unit);
    return;
  }

  for (size_t k = 0; k < model->goal_count; k++) {
    Goal goal = model->goals[k];
    aim->weights[goal] = goal_in_units(goal, anneal->weights[k], model->ticks_per_unit);
  }
}

static double objective(const Chain *chain, size_t index) {
  const Decoder *model = chain->model;
  Goal goal = model->goals[index];
  double value = goal_value(model->shop, goal, &chain->network.totals);
  return goal_in_units(goal, value, model->ticks_per_unit);
}

static void note_if_best(Chain *chain) {
  Cost cost = {objective(chain, 0)};
  if (cost.value > chain->best_cost.value)
    return;

  cost.tie = goal_value(chain->model->shop, GOAL_MAKESPAN, &chain->network.totals);
  if (cost_better(cost, chain->best_cost)) {
    chain->best_cost = cost;
    network_store(&chain->network, chain->best);
  }
}

static bool covers(const Archive *archive, size_t member, const double *vector) {
  Outcomes members = archive->outcomes;
  Dominance relation = pareto_compare(outcomes_vector(members, member), vector, members.objectives);
  return relation == PARETO_DOMINATES || relation == PARETO_EQUAL;
}

static bool is_known(Chain *chain, const double *vector) {
  const Archive *front = chain->front;
  if (chain->last_dominator < front->count && covers(front, chain->last_dominator, vector))
    return true;

  for (chain->last_dominator = 0; chain->last_dominator < front->count; chain->last_dominator++)
    if (covers(front, chain->last_dominator, vector))
      return true;
  for (size_t member = 0; member < chain->finds.count; member++)
    if (covers(&chain->finds, member, vector))
      return true;
  return false;
}

static void note_if_new(Chain *chain) {
  double vector[GOALS] = {0};
  for (size_t k = 0; k < chain->model->goal_count; k++)
    vector[k] = objective(chain, k);
  if (is_known(chain, vector))
    return;

  Score score = {vector[0]};
  network_store(&chain->network, chain->best);
  keys_from_schedule(chain->model->shop, chain->best, chain->keys);
  archive_offer(&chain->finds, chain->keys, (Outcomes){vector, &score, chain->model->goal_count}, 0,
                0);
}

static void note(Chain *chain) {
  if (chain->front)
    note_if_new(chain);
  else
    note_if_best(chain);
}

static void load(Chain *chain) {
  const Shop *shop = chain->model->shop;
  take_aim(chain);
  network_load(&chain->network, chain->current);
  chain->load_energy = aim_load_energy(&chain->aim, shop, &chain->network.totals);
  chain->time_energy = aim_time_energy(&chain->aim, shop, &chain->network.totals);
  note(chain);
}

double chain_dispatch(Chain *chain, const Rule *rule) {
  dispatcher_run(&chain->dispatcher, rule, chain->current);
  load(chain);
  return chain->load_energy + chain->time_energy;
}

static void survey(Chain *chain) {
  aim_question(&chain->aim, chain->model->shop, &chain->network.totals, &chain->survey);
  survey_take(&chain->survey, &chain->network, random_bits(chain->random));
}

/* The most that the energy may rise by: Metropolis's rule, drawn beforehand. Added work counts
 * against a move, as it takes up room that later moves could use. */
static double allowed_rise(Chain *chain, Time added_work) {
  double draw = -log(1 - random_uniform(chain->random));
  double surcharge = 3 * (double)added_work / chain->aim.usual_duration;
  return chain->anneal.temperature * (draw - surcharge);
}

static void try_move(Chain *chain, const Pace *pace, double focus) {
  const Shop *shop = chain->model->shop;
  Network *network = &chain->network;
  Time work = network->work;
  if (!moves_try(network, &chain->survey, focus, chain->random))
    return;

  double allowed = allowed_rise(chain, network->work - work);
  double load_energy = aim_load_energy(&chain->aim, shop, &network->totals);
  double load_rise = load_energy - chain->load_energy;
  Tolerance tolerance = ANY_OUTCOME;
  if (chain->anneal.temperature > 0)
    tolerance = aim_tolerance(&chain->aim, shop, allowed - load_rise);
  if (!network_retime(network, tolerance)) {
    anneal_steer(&chain->anneal, pace, false, 0);
    network_undo(network);
    return;
  }

  double time_energy = aim_time_energy(&chain->aim, shop, &network->totals);
  double rise = load_rise + (time_energy - chain->time_energy);
  if (rise > 0)
    anneal_steer(&chain->anneal, pace, rise <= allowed, rise);
  if (rise > allowed) {
    network_undo(network);
    return;
  }

  network_keep(network);
  chain->load_energy = load_energy;
  chain->time_energy = time_energy;
  note(chain);
  survey(chain);
}

int64_t chain_anneal(Chain *chain, Slice slice) {
  Anneal *anneal = &chain->anneal;
  size_t operations = chain->network.count;
  double deadline = clock_seconds() + slice.seconds;
  load(chain);
  survey(chain);

  Pace pace = anneal_pace(anneal, slice.moves_left, operations);
  double focus = 0.97 * aim_time_share(&chain->aim);
  double between_looks = fmin(MOST_MOVES_PER_LOOK, OPERATIONS_PER_LOOK / (double)operations);
  between_looks = 1 + fmin(between_looks, 1 / (pace.step * LEAST_LOOKS));

  int64_t made = 0;
  do {
    size_t moves = (size_t)fmin(between_looks, (double)(slice.moves - made));
    for (size_t k = 0; k < moves; k++)
      try_move(chain, &pace, focus);
    made += (int64_t)moves;
    anneal_advance(anneal, &pace, moves);
  } while (made < slice.moves && !anneal_is_over(anneal) && clock_seconds() < deadline &&
           !allowance_over(slice.allowance));

  network_store_sorted(&chain->network, chain->current);
  return made;
}
