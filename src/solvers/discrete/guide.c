#include "solvers/discrete/guide.h"

static const double LEAST_CHANCE = 0.08; /* of drawing a kind regardless of its record */
static const double UNGUIDED = 0.05;     /* of the trials, which keep the guide honest */
static const double REPEAT_COST = 0.1;   /* beside that of an evaluation */

/* At which records are forgotten. */
static const double KIND_RATE = 0.002, ERROR_RATE = 0.03, LEVEL_RATE = 0.1;

/* Where moves are few, a wrong belief blocks more of the ways on. */
static const double DOUBT = 1, DOUBT_IF_NARROW = 4;

/* A repair goes on while more than this share of a usual violation is left. Each of its steps may
 * add some violation, as it may only move the trouble to another constraint. */
static const double SLIGHT_VIOLATION = 0.1, MOST_GROWTH = 1.5;

enum { FEATURES_PER_CANDIDATE = 8, LONGEST_REPAIR = 8, MOST_REPAIRS_TRIED = 512 };

void guide_init(Guide *guide, Group *group, Arena *arena, bool learns) {
  size_t capacity = features_capacity(group->values ? 0 : group->size);
  *guide = (Guide){.group = group, .view_count = learns ? group->view_count : 0};
  guide->records = arena_state(arena, group->kind_count, sizeof(KindRecord));
  guide->features.list = arena_alloc(arena, capacity, sizeof(Feature));
  for (size_t view = 0; view < guide->view_count; view++)
    effects_init(&guide->effects[view], arena, group_feature_count(group, view));
}

size_t guide_feature_count(const Guide *guide) {
  size_t count = 0;
  for (size_t view = 0; view < guide->view_count; view++)
    count += guide->effects[view].count;
  return count;
}

void guide_add_terms(Guide *guide, Arena *arena, size_t term_count) {
  for (size_t view = 0; view < guide->view_count; view++)
    effects_add_terms(&guide->effects[view], arena, term_count);
}

/* In proportion to the progress of a trial, but every kind keeps some chance. */
size_t guide_draw_kind(const Guide *guide, Random *random) {
  size_t count = guide->group->kind_count;
  double rates[MOST_KINDS];
  double sum = 0;
  for (size_t kind = 0; kind < count; kind++) {
    rates[kind] = fabs(guide->records[kind].progress / (guide->records[kind].trials + 1));
    sum += rates[kind];
  }

  if (!(sum > 0 && isfinite(sum)) || random_uniform(random) < LEAST_CHANCE)
    return random_below(random, count);
  return random_weighted(random, rates, count);
}

void guide_credit(Guide *guide, size_t kind, double rise, bool taken, bool is_new) {
  for (size_t other = 0; other < guide->group->kind_count; other++) {
    guide->records[other].trials *= 1 - KIND_RATE;
    guide->records[other].progress *= 1 - KIND_RATE;
  }

  KindRecord *record = &guide->records[kind];
  record->trials += is_new ? 1 : REPEAT_COST;
  if (is_new)
    record->level_share += LEVEL_RATE * ((rise == 0) - record->level_share);
  if (is_new && taken && isfinite(record->progress + fabs(rise)))
    record->progress += fabs(rise);
}

static double excess(const Standpoint *from, size_t term, double value) {
  double over = term < from->counts.constraints ? value : fabs(value) - from->slack;
  return over > 0 ? over : 0;
}

static double violation_of(const Standpoint *from, const double *changes) {
  double violation = 0;
  for (size_t term = 0; term < terms_width(from->counts); term++)
    violation += excess(from, term, from->terms[term] + changes[1 + term]);
  return violation;
}

static double rise_of(const Standpoint *from, const double *changes) {
  return changes[0] + penalty_change(from->penalty, from->violation, violation_of(from, changes));
}

static size_t best_view(const Guide *guide, size_t kind) {
  const double *misses = guide->records[kind].misses;
  size_t best = 0;
  for (size_t view = 1; view < guide->view_count; view++)
    if (misses[view] < misses[best])
      best = view;
  return best;
}

/* By how many deviations the predicted rise passes its allowance. The doubt of the prediction acts
 * as a higher temperature, so that no move is ruled out for good. */
static double overshoot(Guide *guide, size_t kind, size_t view, const Move *move,
                        const Standpoint *from, double allowance) {
  if (!group_features(guide->group, view, move, &guide->features))
    return INFINITY;

  double changes[1 + MOST_MODELLED_TERMS];
  double variance = effects_predict(&guide->effects[view], &guide->features, changes);
  double deviation = guide->records[kind].spreads[view] * sqrt(variance);
  double doubt = (DOUBT + DOUBT_IF_NARROW / group_breadth(guide->group, kind)) * deviation;
  return (rise_of(from, changes) - allowance * (from->temperature + doubt)) / deviation;
}

/* The step that gives the least rise on top of the changes that are expected so far. Its index is
 * past the values if none lowers the violation. */
static Change best_repair(Guide *guide, Random *random, size_t view, const Changes *move,
                          const Standpoint *from, const double *expected) {
  const Group *group = guide->group;
  double violation = violation_of(from, expected);
  double least_rise = INFINITY;
  Change best = {.index = group->size};

  size_t first = random_below(random, group->size);
  for (size_t k = 0; k < group->size && k < MOST_REPAIRS_TRIED; k++) {
    size_t index = (first + k) % group->size;
    if (changes_include(move, index))
      continue;

    Move step;
    step.changes.count = 1;
    step.changes.changes[0] =
        (Change){index, values_step(group->values, random, index, group->list[index], false)};
    double changes[1 + MOST_MODELLED_TERMS];
    group_features(group, view, &step, &guide->features);
    effects_predict(&guide->effects[view], &guide->features, changes);
    for (size_t output = 0; output <= terms_width(from->counts); output++)
      changes[output] += expected[output];

    double after = violation_of(from, changes);
    double rise = changes[0] + penalty_change(from->penalty, from->violation, after);
    if (after < MOST_GROWTH * violation && rise < least_rise) {
      least_rise = rise;
      best = step.changes.changes[0];
    }
  }
  return best;
}

/* Adds steps for as long as the move is expected to break constraints. Returns how many it tried.
 */
static size_t repair(Guide *guide, Random *random, size_t view, const Standpoint *from,
                     Move *move) {
  size_t tried = 0;
  while (move->changes.count < LONGEST_REPAIR) {
    double expected[1 + MOST_MODELLED_TERMS];
    group_features(guide->group, view, move, &guide->features);
    effects_predict(&guide->effects[view], &guide->features, expected);
    if (!(violation_of(from, expected) > SLIGHT_VIOLATION * from->penalty.usual))
      break;

    Change step = best_repair(guide, random, view, &move->changes, from, expected);
    tried += guide->group->size;
    if (step.index == guide->group->size)
      break;
    move->changes.changes[move->changes.count++] = step;
  }
  return tried;
}

static double draw_allowance(Random *random) { return -log(1 - random_uniform(random)); }

/* The first that may be within its allowance, or else the one that misses it least. */
void guide_pick(Guide *guide, Random *random, size_t kind, const Standpoint *from, double effort,
                Pick *pick) {
  size_t view = best_view(guide, kind);
  double cost_per_feature = (1 + (double)terms_width(from->counts) / 4) / FEATURES_PER_CANDIDATE;
  bool repairs = guide->group->values && guide->view_count && kind == VALUE_REPAIRED;
  double least_miss = INFINITY;

  /* On a plateau, the safest moves are those that change nothing. */
  if (random_uniform(random) < UNGUIDED + 2 * guide->records[kind].level_share)
    effort = 0;

  pick->candidates = 0;
  do {
    Move move;
    group_draw(guide->group, random, kind, &move);
    if (repairs)
      effort -= cost_per_feature * (double)repair(guide, random, view, from, &move);
    double allowance = draw_allowance(random);
    double miss = 0;
    if (guide->view_count)
      miss = overshoot(guide, kind, view, &move, from, allowance);

    if (pick->candidates == 0 || miss < least_miss) {
      pick->move = move;
      pick->allowance = allowance;
      least_miss = miss;
    }
    pick->candidates++;
    effort -= 0.5 + cost_per_feature * (double)guide->features.count;
  } while (least_miss > 0 && effort > 0);
}

/* A plain mean at first, and later one that forgets. */
static void follow(const KindRecord *record, double *mean, double sample) {
  if (isfinite(sample))
    *mean += fmax(ERROR_RATE, 1 / record->fair_trials) * (sample - *mean);
}

void guide_learn(Guide *guide, size_t kind, const Move *move, const Standpoint *from,
                 double *changes, bool is_fair) {
  KindRecord *record = &guide->records[kind];
  record->fair_trials += is_fair;
  size_t outputs = 1 + terms_width(from->counts);
  size_t best = best_view(guide, kind);
  double rise = rise_of(from, changes);
  double expected[1 + MOST_MODELLED_TERMS];
  memset(expected, 0, outputs * sizeof *expected);

  for (size_t view = 0; view < guide->view_count; view++) {
    if (!group_features(guide->group, view, move, &guide->features)) {
      if (is_fair)
        follow(record, &record->misses[view], fabs(rise));
      continue;
    }

    double errors[1 + MOST_MODELLED_TERMS];
    double variance = effects_predict(&guide->effects[view], &guide->features, errors);
    double miss = fabs(rise - rise_of(from, errors));
    if (is_fair) {
      follow(record, &record->misses[view], miss);
      follow(record, &record->spreads[view], miss / sqrt(variance));
    }
    if (view == best)
      memcpy(expected, errors, outputs * sizeof *errors);

    for (size_t k = 0; k < outputs; k++)
      errors[k] = changes[k] - errors[k];
    effects_learn(&guide->effects[view], &guide->features, errors, variance);
  }

  for (size_t k = 1; k < outputs; k++)
    if (isnan(changes[k]))
      changes[k] = expected[k];
}
