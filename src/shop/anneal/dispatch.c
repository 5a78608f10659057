#include "shop/anneal/dispatch.h"

#include "shop/timing.h"

#include <math.h>
#include <stdlib.h>

/* A machine looks at only so many of a long queue, which it sorts from time to time. */
enum { SHORTLIST = 256, SORTS_PER_TURNOVER = 4 };

/* A job without a due date is due this many usual durations after the last that has one. */
static const double NO_HURRY = 1000;

/* What the rule makes of an operation. Its successors pass on their work, weight and urgency. */
struct Prospect {
  double shortest, work_left, weight;
  double latest_start;
  double merit; /* the terms of the index that never change */
  bool is_placed;
};

typedef struct {
  double index;
  uint32_t op, mode;
} Candidate;

struct Backlog {
  Candidate *candidates; /* the newest and the most urgent last; some may be placed by now */
  uint32_t count;
  uint32_t changes; /* since it was sorted */
  bool is_on_agenda;
};

double shop_usual_duration(const Shop *shop) {
  double total = 0;
  for (size_t op = 0; op < shop->operation_count; op++)
    total += (double)shop_shortest_duration(shop, op);
  return fmax(1, total / (double)shop->operation_count);
}

bool dispatcher_init(Dispatcher *dispatcher, Arena *arena, const Shop *shop) {
  size_t subjects = shop->operation_count + shop->machine_count;
  dispatcher->usual_duration = shop_usual_duration(shop);
  dispatcher->agenda.events = arena_alloc(arena, subjects, sizeof(Event));
  dispatcher->prospects = arena_alloc(arena, shop->operation_count, sizeof(Prospect));
  dispatcher->backlogs = arena_alloc(arena, shop->machine_count, sizeof(Backlog));
  Candidate *room = arena_alloc(arena, shop->mode_count, sizeof *room);
  if (!timetable_init(&dispatcher->timetable, arena, shop))
    return false;

  for (size_t mode = 0; mode < shop->mode_count; mode++)
    dispatcher->backlogs[shop->modes[mode].machine].count++;
  for (size_t machine = 0; machine < shop->machine_count; machine++) {
    Backlog *backlog = &dispatcher->backlogs[machine];
    backlog->candidates = room;
    room += backlog->count;
    backlog->count = 0;
  }
  return true;
}

static double due_of_the_undated(const Dispatcher *dispatcher) {
  const Shop *shop = dispatcher->timetable.shop;
  Time last = shop->now;
  for (size_t job = 0; job < shop->job_count; job++)
    if (shop->dues[job] < SHOP_HORIZON)
      last = time_later(last, shop->dues[job]);
  return (double)last + NO_HURRY * dispatcher->usual_duration;
}

static void appraise(Dispatcher *dispatcher, uint32_t op, double undated) {
  const Shop *shop = dispatcher->timetable.shop;
  const double *terms = dispatcher->rule->terms;
  uint32_t job = shop->job_of[op];
  double due = terms[RULE_DUES] * fmin((double)shop->dues[job], undated);
  Prospect own = {.shortest = (double)shop_shortest_duration(shop, op),
                  .weight = shop->weights[job]};

  for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++) {
    const Prospect *next = &dispatcher->prospects[shop->successors.operations[k]];
    due = fmin(due, next->latest_start - (double)shop->operations[op].wait);
    own.work_left = fmax(own.work_left, next->work_left);
    own.weight = fmax(own.weight, next->weight);
  }

  double least = dispatcher->usual_duration / 20; /* A logarithm needs more than 0. */
  own.work_left += own.shortest;
  own.latest_start = due - terms[RULE_LEAD] * own.shortest;
  own.merit = terms[RULE_WEIGHT] * log(own.weight + 1e-9) -
              terms[RULE_OWN_WORK] * log(own.shortest + least) -
              terms[RULE_JOB_WORK] * log(own.work_left + least);
  dispatcher->prospects[op] = own;
}

static Time idle_time(const Timetable *timetable, Candidate candidate, uint32_t family, Time now) {
  const Shop *shop = timetable->shop;
  uint32_t op = candidate.op;
  Time setup = shop_setup(shop, shop->modes[candidate.mode].machine, family, op);
  Time idle = time_later(setup, timetable->ready[op] - now);
  if (!shop->operations[op].is_unbroken)
    return idle;
  return time_later(idle, timetable_last_slot(timetable, op, candidate.mode).placement.start - now);
}

static double index_of(const Dispatcher *dispatcher, Candidate candidate, uint32_t family,
                       Time now) {
  const Timetable *timetable = &dispatcher->timetable;
  const double *terms = dispatcher->rule->terms;
  const Prospect *prospect = &dispatcher->prospects[candidate.op];
  double slack = prospect->latest_start - (double)now;
  double detour = (double)timetable->shop->modes[candidate.mode].duration - prospect->shortest;

  double cost = terms[RULE_HASTE] * slack * (slack > 0 ? 1 : terms[RULE_OVERDUE]) +
                terms[RULE_IDLE] * (double)idle_time(timetable, candidate, family, now) +
                terms[RULE_DETOUR] * detour;
  return prospect->merit - cost / dispatcher->usual_duration;
}

static int by_index(const void *first, const void *second) {
  const Candidate *a = first;
  const Candidate *b = second;
  if (a->index != b->index)
    return a->index < b->index ? -1 : 1;
  return (a->op < b->op) - (a->op > b->op);
}

/* Drops the placed ones from `first` on, and gives the others their indices. */
static void review(Dispatcher *dispatcher, uint32_t machine, uint32_t first, Time now) {
  Backlog *backlog = &dispatcher->backlogs[machine];
  uint32_t family = timetable_handover(&dispatcher->timetable, machine).family;
  uint32_t kept = first;
  for (uint32_t k = first; k < backlog->count; k++) {
    Candidate candidate = backlog->candidates[k];
    if (dispatcher->prospects[candidate.op].is_placed)
      continue;
    candidate.index = index_of(dispatcher, candidate, family, now);
    backlog->candidates[kept++] = candidate;
  }
  backlog->count = kept;
}

/* NULL if all that it looked at are placed. */
static const Candidate *most_urgent(Dispatcher *dispatcher, uint32_t machine, Time now) {
  Backlog *backlog = &dispatcher->backlogs[machine];
  if (backlog->count > SHORTLIST && ++backlog->changes > backlog->count / SORTS_PER_TURNOVER) {
    review(dispatcher, machine, 0, now);
    qsort(backlog->candidates, backlog->count, sizeof(Candidate), by_index);
    backlog->changes = 0;
  }

  uint32_t first = backlog->count > SHORTLIST ? backlog->count - SHORTLIST : 0;
  review(dispatcher, machine, first, now);
  const Candidate *best = NULL;
  for (uint32_t k = first; k < backlog->count; k++)
    if (!best || backlog->candidates[k].index > best->index)
      best = &backlog->candidates[k];
  return best;
}

static double slot_cost(const Dispatcher *dispatcher, Slot slot) {
  Placement placement = slot.placement;
  Time work = dispatcher->timetable.shop->modes[placement.mode].duration + placement.setup;
  return (double)placement.finish + dispatcher->rule->terms[RULE_WASTE] * (double)work;
}

static void announce(Dispatcher *dispatcher, uint32_t op) {
  double notice = dispatcher->rule->terms[RULE_LOOKAHEAD] * dispatcher->usual_duration;
  agenda_add(&dispatcher->agenda, (Event){dispatcher->timetable.ready[op] - (Time)notice, op});
}

static void place(Dispatcher *dispatcher, Candidate chosen) {
  Timetable *timetable = &dispatcher->timetable;
  const Shop *shop = timetable->shop;
  uint32_t op = chosen.op;
  Slot best = timetable_last_slot(timetable, op, chosen.mode);
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    Slot slot = timetable_last_slot(timetable, op, mode);
    if (slot_cost(dispatcher, slot) < slot_cost(dispatcher, best))
      best = slot;
  }

  timetable_place(timetable, op, best);
  dispatcher->prospects[op].is_placed = true;
  for (uint32_t k = shop->successors.first[op]; k < shop->successors.first[op + 1]; k++) {
    uint32_t next = shop->successors.operations[k];
    if (timetable->awaited[next] == 0) {
      timetable->awaited[next] = UINT32_MAX;
      announce(dispatcher, next);
    }
  }
}

static Time next_choice(const Dispatcher *dispatcher, uint32_t machine, Time now) {
  const Timetable *timetable = &dispatcher->timetable;
  Time free = time_later(now, timetable_handover(timetable, machine).free);
  return calendar_advance(&timetable->shop->machines[machine].calendar, free, 1) - 1;
}

static void call_machine(Dispatcher *dispatcher, uint32_t machine, Time now) {
  Backlog *backlog = &dispatcher->backlogs[machine];
  if (backlog->is_on_agenda || backlog->count == 0)
    return;

  uint32_t subject = (uint32_t)dispatcher->timetable.shop->operation_count + machine;
  backlog->is_on_agenda = true;
  agenda_add(&dispatcher->agenda, (Event){next_choice(dispatcher, machine, now), subject});
}

static void arrive(Dispatcher *dispatcher, uint32_t op, Time now) {
  const Shop *shop = dispatcher->timetable.shop;
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    Backlog *backlog = &dispatcher->backlogs[shop->modes[mode].machine];
    backlog->candidates[backlog->count++] = (Candidate){.op = op, .mode = mode};
    backlog->changes++;
    call_machine(dispatcher, shop->modes[mode].machine, now);
  }
}

/* The machine may have been given work by another's choice since it was called. */
static void choose(Dispatcher *dispatcher, uint32_t machine, Time now) {
  dispatcher->backlogs[machine].is_on_agenda = false;
  const Candidate *chosen = NULL;
  if (next_choice(dispatcher, machine, now) == now)
    chosen = most_urgent(dispatcher, machine, now);
  if (chosen)
    place(dispatcher, *chosen);
  call_machine(dispatcher, machine, now);
}

void dispatcher_run(Dispatcher *dispatcher, const Rule *rule, Schedule schedule) {
  Timetable *timetable = &dispatcher->timetable;
  const Shop *shop = timetable->shop;
  uint32_t count = (uint32_t)shop->operation_count;
  dispatcher->rule = rule;
  timetable_clear(timetable);
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    dispatcher->backlogs[machine].changes = 0;

  double undated = due_of_the_undated(dispatcher);
  for (size_t rank = count; rank-- > shop->frozen_count;) {
    appraise(dispatcher, shop->order[rank], undated);
    if (timetable->awaited[shop->order[rank]] == 0)
      announce(dispatcher, shop->order[rank]);
  }

  while (dispatcher->agenda.count > 0) {
    Event event = agenda_take(&dispatcher->agenda);
    if (event.subject < count)
      arrive(dispatcher, event.subject, event.time);
    else
      choose(dispatcher, event.subject - count, event.time);
  }

  for (uint32_t rank = 0; rank < count; rank++) {
    schedule.order[rank] = timetable->placed[rank];
    schedule.modes[rank] = timetable->placements[rank].mode;
  }
}
