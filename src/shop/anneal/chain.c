#include "shop/anneal/chain.h"

#include "shop/anneal/homing.h"
#include "shop/anneal/moves.h"

/* A usual duration of added work counts against a move like so many temperatures, as it takes up
 * room that later moves could use. */
static const double WORK_SURCHARGE = 1;

/* The chance that a move starts from a critical operation. */
static const double FOCUS = 0.85;

/* A survey costs as much as many moves, so it serves for one more change per so many operations. */
static const double OPERATIONS_PER_CHANGE_OF_SUMS = 28;
static const double OPERATIONS_PER_CHANGE_OF_GREATEST = 200;

/* In as many trials as there are operations, so many are timed in full whatever the estimate. */
static const double FULL_TIMINGS = 2;

/* On the way back to an old plan, a change costs a usual duration. Against that: the unit of
 * temperature, a tick of the makespan, and the factor on the anneal's penalty. */
static const double HOMING_UNIT = 0.7;
static const double HOMING_MAKESPAN = 0.02;
static const double HOMING_PENALTY = 8;
static const double CHANCE_OF_HOMING = 0.3;
static const double FOCUS_OF_HOMING = 0.4;

/* It looks at the clock, and sets the temperature, after at most so much work. */
enum { MOVES_PER_LOOK = 128, OPERATIONS_PER_LOOK = 200000, LEAST_LOOKS = 100 };

enum { MOST_TABU_MOVES = 5000 };

static bool is_sound(const void *subject) {
  const Chain *chain = subject;
  return anneal_is_sound(&chain->anneal) && (chain->tabu || !chain->anneal.is_tabu);
}

bool chain_init(Chain *chain, Arena *arena, const Decoder *model, const Archive *front) {
  const Shop *shop = model->shop;
  chain->model = model;
  chain->anneal = (Anneal){.weights = {1}, .length = 1, .progress = 1};
  chain->best_cost = NO_COST;
  chain->current = schedule_state(arena, shop);
  chain->best = schedule_state(arena, shop);
  arena_keep(arena, &chain->anneal, sizeof chain->anneal);
  arena_keep(arena, &chain->best_cost, sizeof chain->best_cost);
  arena_require(arena, is_sound, chain);

  if (front)
    finds_init(&chain->finds, arena, shop, front);
  if (front && shop->is_plain)
    chain->tabu = arena_alloc(arena, 1, sizeof(TabuSearch));
  if (chain->tabu)
    tabu_init(chain->tabu, arena, shop);

  chain->random = arena_alloc(arena, 1, sizeof(Random));
  network_init(&chain->network, arena, shop);
  survey_init(&chain->survey, arena, shop);
  holding_init(&chain->holding, arena, shop);
  return dispatcher_init(&chain->dispatcher, arena, shop);
}

static void take_aim(Chain *chain) {
  const Decoder *model = chain->model;
  const Anneal *anneal = &chain->anneal;
  Aim *aim = &chain->aim;
  *aim = (Aim){.shop = model->shop, .usual_duration = chain->dispatcher.usual_duration};

  if (anneal_is_for_ties(anneal)) {
    Goal goal = model->goals[0];
    aim->weights[GOAL_MAKESPAN] = 1;
    aim->penalties[goal] = anneal->penalty * (goal == GOAL_LATE_JOBS ? aim->usual_duration : 1);
    aim->caps[goal] = anneal->cap / goal_in_units(goal, 1, model->ticks_per_unit);
  } else {
    for (size_t k = 0; k < model->goal_count; k++)
      aim->weights[model->goals[k]] =
          goal_in_units(model->goals[k], anneal->weights[k], model->ticks_per_unit);
  }
  aim_finish(aim);

  chain->is_homing = anneal_is_for_ties(anneal) && shop_has_baseline(model->shop);
  if (chain->is_homing) {
    aim->weights[GOAL_MAKESPAN] = HOMING_MAKESPAN;
    aim->penalties[model->goals[0]] *= HOMING_PENALTY;
    aim->unit = HOMING_UNIT * aim->usual_duration;
  }
}

static double time_energy_of(Chain *chain) {
  double energy = aim_time_energy(&chain->aim, &chain->network.totals);
  if (!chain->is_homing)
    return energy;

  double usual_duration = chain->aim.usual_duration;
  homing_place(&chain->network, chain->model, &chain->holding);
  return energy + usual_duration * homing_distance(&chain->network, usual_duration);
}

/* A homing chain has placed its network already, for the energy. */
static double tie_of(Chain *chain) {
  const Shop *shop = chain->model->shop;
  if (!shop_has_baseline(shop))
    return goal_value(shop, GOAL_MAKESPAN, &chain->network.totals);

  if (!chain->is_homing)
    homing_place(&chain->network, chain->model, &chain->holding);
  return baseline_tie(shop, chain->network.placements);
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

  cost.tie = tie_of(chain);
  if (cost_better(cost, chain->best_cost)) {
    chain->best_cost = cost;
    network_store(&chain->network, chain->best);
  }
}

static void note(Chain *chain) {
  if (!chain->finds.front) {
    note_if_best(chain);
    return;
  }

  double vector[GOALS] = {0};
  for (size_t k = 0; k < chain->model->goal_count; k++)
    vector[k] = objective(chain, k);
  finds_offer(&chain->finds, &chain->network, vector);
}

static void load(Chain *chain) {
  take_aim(chain);
  network_load(&chain->network, chain->current);
  chain->load_energy = aim_load_energy(&chain->aim, &chain->network.totals);
  chain->time_energy = time_energy_of(chain);
  note(chain);
}

double chain_dispatch(Chain *chain, const Rule *rule) {
  dispatcher_run(&chain->dispatcher, rule, chain->current);
  load(chain);
  return chain->load_energy + chain->time_energy;
}

static void survey(Chain *chain) {
  aim_question(&chain->aim, &chain->network.totals, &chain->survey);
  survey_take(&chain->survey, &chain->network, random_bits(chain->random));
  chain->unsurveyed = 0;
}

static void accept(Chain *chain, double load_energy, double time_energy) {
  network_keep(&chain->network);
  chain->load_energy = load_energy;
  chain->time_energy = time_energy;
  note(chain);

  double operations = chain->aim.greatest == GOALS ? OPERATIONS_PER_CHANGE_OF_SUMS
                                                   : OPERATIONS_PER_CHANGE_OF_GREATEST;
  if ((double)++chain->unsurveyed * operations > chain->network.count)
    survey(chain);
}

/* The most that the energy may rise by: Metropolis's rule, drawn beforehand. */
static double allowed_rise(Chain *chain, Time added_work) {
  double draw = -log(1 - random_uniform(chain->random));
  double surcharge = WORK_SURCHARGE * (double)added_work / chain->aim.usual_duration;
  return chain->temperature * (draw - surcharge);
}

static bool begin_trial(Chain *chain, double focus) {
  if (chain->is_homing && random_uniform(chain->random) < CHANCE_OF_HOMING) {
    if (homing_move(&chain->network, chain->random))
      return true;
    network_undo(&chain->network);
  }
  return moves_try(&chain->network, &chain->survey, focus, chain->random);
}

static void try_move(Chain *chain, double focus) {
  Network *network = &chain->network;
  Time work = network->work;
  if (!begin_trial(chain, focus))
    return;

  double load_energy = aim_load_energy(&chain->aim, &network->totals);
  double allowed = allowed_rise(chain, network->work - work) - (load_energy - chain->load_energy);
  bool is_in_full = random_uniform(chain->random) * network->count < FULL_TIMINGS;
  is_in_full |= chain->is_homing; /* No estimate knows the distance. */
  if (network_retime(network, is_in_full ? ANY_OUTCOME : aim_tolerance(&chain->aim, allowed))) {
    double time_energy = time_energy_of(chain);
    if (time_energy - chain->time_energy <= allowed) {
      accept(chain, load_energy, time_energy);
      return;
    }
  }
  network_undo(network);
}

static bool is_time_up(Slice slice, double deadline) {
  if (clock_seconds() >= deadline || (slice.is_over && atomic_load(slice.is_over)))
    return true;
  return allowance_over(slice.allowance);
}

static int64_t cool(Chain *chain, Slice slice, Pace pace) {
  Anneal *anneal = &chain->anneal;
  double deadline = clock_seconds() + slice.seconds;
  load(chain);
  survey(chain);

  double focus = chain->is_homing ? FOCUS_OF_HOMING : FOCUS * chain->aim.time_share;
  double between_looks = fmin(MOVES_PER_LOOK, OPERATIONS_PER_LOOK / (double)chain->network.count);
  between_looks = 1 + fmin(between_looks, 1 / (pace.step * LEAST_LOOKS));

  int64_t made = 0;
  do {
    size_t moves = (size_t)fmin(between_looks, (double)(slice.moves - made));
    chain->temperature = chain->aim.unit * anneal_temperature(anneal, pace);
    for (size_t k = 0; k < moves; k++)
      try_move(chain, focus);
    made += (int64_t)moves;
    anneal_advance(anneal, pace, moves);
  } while (made < slice.moves && !anneal_is_over(anneal) && !is_time_up(slice, deadline));

  network_store_sorted(&chain->network, chain->current);
  return made;
}

/* Notes the best schedule of a walk, and goes on from its last. */
static int64_t walk(Chain *chain, Slice slice, Pace pace) {
  Allowance allowance = *slice.allowance;
  allowance.deadline = fmin(allowance.deadline, clock_seconds() + slice.seconds);
  int64_t moves = slice.moves < MOST_TABU_MOVES ? slice.moves : MOST_TABU_MOVES;
  random_seed(chain->tabu->walk.random, random_bits(chain->random));

  int64_t made = tabu_improve(chain->tabu, chain->current, moves, &allowance);
  load(chain);
  walk_position(&chain->tabu->walk, chain->current);
  anneal_advance(&chain->anneal, pace, (size_t)made);
  return made;
}

int64_t chain_anneal(Chain *chain, Slice slice) {
  Pace pace = anneal_pace(&chain->anneal, slice.moves_left, chain->network.count);
  int64_t made = chain->anneal.is_tabu ? walk(chain, slice, pace) : cool(chain, slice, pace);
  if (slice.is_over)
    atomic_store(slice.is_over, true);
  return made;
}
