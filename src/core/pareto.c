#include "core/pareto.h"

#include <stdint.h>
#include <string.h>

static const size_t NOBODY = SIZE_MAX;

Outcomes outcomes_state(Arena *arena, size_t count, size_t objectives) {
  double *vectors = arena_state(arena, count, objectives * sizeof *vectors);
  return (Outcomes){vectors, arena_state(arena, count, sizeof(Score)), objectives};
}

void outcomes_copy(Outcomes to, size_t to_index, Outcomes from, size_t from_index) {
  memmove(outcomes_vector(to, to_index), outcomes_vector(from, from_index),
          to.objectives * sizeof(double));
  to.scores[to_index] = from.scores[from_index];
}

bool crowding_init(Crowding *crowding, Arena *arena, size_t capacity, size_t objectives) {
  crowding->distances = arena_alloc(arena, capacity, sizeof(double));
  crowding->scales = arena_alloc(arena, objectives, sizeof(double));
  crowding->keys = arena_alloc(arena, capacity, sizeof(Score));
  crowding->order = arena_alloc(arena, capacity, sizeof(size_t));
  crowding->scratch = arena_alloc(arena, capacity, sizeof(size_t));
  crowding->before = arena_alloc(arena, capacity, objectives * sizeof(size_t));
  crowding->after = arena_alloc(arena, capacity, objectives * sizeof(size_t));
  crowding->gone = arena_alloc(arena, capacity, sizeof(bool));
  shifted_init(&crowding->shifted, arena, capacity, objectives);
  return !arena->exhausted;
}

/* The members under measurement. Positions count within `members`. */
typedef struct {
  Crowding *work;
  Outcomes outcomes;
  const size_t *members;
  size_t count;
} Crowd;

static double value(const Crowd *crowd, size_t position, size_t objective) {
  return outcomes_vector(crowd->outcomes, crowd->members[position])[objective];
}

static void sort_keys(const Crowd *crowd) {
  score_rank(crowd->work->order, crowd->work->scratch, crowd->count, crowd->work->keys, 0);
}

/* Links each member to its neighbours along one objective. A range of 0 or infinity scales by 0. */
static void link_objective(const Crowd *crowd, size_t objective) {
  Crowding *work = crowd->work;
  size_t count = crowd->count, *before = work->before + objective * count,
         *after = work->after + objective * count;
  for (size_t i = 0; i < count; i++)
    work->keys[i].f = value(crowd, i, objective);
  sort_keys(crowd);
  for (size_t rank = 0; rank < count; rank++) {
    before[work->order[rank]] = rank > 0 ? work->order[rank - 1] : NOBODY;
    after[work->order[rank]] = rank + 1 < count ? work->order[rank + 1] : NOBODY;
  }
  double scale = 1 / (work->keys[work->order[count - 1]].f - work->keys[work->order[0]].f);
  work->scales[objective] = isfinite(scale) ? scale : 0;
}

static double crowding_distance(const Crowd *crowd, size_t position) {
  const Crowding *work = crowd->work;
  double distance = 0;
  for (size_t k = 0; k < crowd->outcomes.objectives; k++) {
    size_t before = work->before[k * crowd->count + position],
           after = work->after[k * crowd->count + position];
    if (work->scales[k] == 0)
      continue;
    if (before == NOBODY || after == NOBODY)
      return INFINITY;
    distance += (value(crowd, after, k) - value(crowd, before, k)) * work->scales[k];
  }
  return distance;
}

/* Sets distances[i] for members[i]: the sum, over the objectives, of the gap between its two
 * neighbours as a share of the range. The extremes get infinity. */
static void crowding_measure(Crowding *crowding, Outcomes outcomes, const size_t *members,
                             size_t count) {
  const Crowd crowd = {crowding, outcomes, members, count};
  for (size_t k = 0; count > 0 && k < outcomes.objectives; k++)
    link_objective(&crowd, k);
  for (size_t i = 0; i < count; i++)
    crowding->distances[i] = crowding_distance(&crowd, i);
}

static size_t least_present(const Crowd *crowd, const double *distances) {
  size_t least = NOBODY;
  for (size_t i = 0; i < crowd->count; i++)
    if (!crowd->work->gone[i] && (least == NOBODY || distances[i] < distances[least]))
      least = i;
  return least;
}

static void drop_most_crowded(const Crowd *crowd) {
  Crowding *work = crowd->work;
  size_t dropped = least_present(crowd, work->distances);
  work->gone[dropped] = true;
  for (size_t k = 0; k < crowd->outcomes.objectives; k++) {
    size_t *before = work->before + k * crowd->count, *after = work->after + k * crowd->count;
    size_t left = before[dropped], right = after[dropped];
    if (left != NOBODY) {
      after[left] = right;
      work->distances[left] = crowding_distance(crowd, left);
    }
    if (right != NOBODY) {
      before[right] = left;
      work->distances[right] = crowding_distance(crowd, right);
    }
  }
}

/* The squared, scaled distance to the nearest member other than `ignored`, and that member. */
static double nearest(const Crowd *crowd, size_t position, size_t ignored, size_t *found) {
  double least = INFINITY;
  *found = position;
  for (size_t other = 0; other < crowd->count; other++) {
    if (other == position || other == ignored || crowd->work->gone[other])
      continue;
    double distance = 0;
    for (size_t k = 0; k < crowd->outcomes.objectives; k++) {
      double gap = crowd->work->scales[k] ? (value(crowd, position, k) - value(crowd, other, k)) *
                                                crowd->work->scales[k]
                                          : 0;
      distance += gap * gap;
    }
    if (distance < least) {
      least = distance;
      *found = other;
    }
  }
  return least;
}

static bool is_best_somewhere(const Crowd *crowd, size_t position) {
  for (size_t k = 0; k < crowd->outcomes.objectives; k++)
    if (crowd->work->before[k * crowd->count + position] == NOBODY)
      return true;
  return false;
}

static Shifted *scale_objectives(const Crowd *crowd) {
  Shifted *shifted = &crowd->work->shifted;
  for (size_t k = 0; k < crowd->outcomes.objectives; k++) {
    for (size_t i = 0; i < crowd->count; i++)
      shifted->values[i] = value(crowd, i, k);
    shifted_set_objective(shifted, k, crowd->count);
  }
  return shifted;
}

/* Of the closest pair, the one nearer to a third goes, unless it is best in an objective. */
static void thin_nearest(const Crowd *crowd, size_t keep) {
  Crowding *work = crowd->work;
  size_t *neighbours = work->order, third;
  for (size_t i = 0; i < crowd->count; i++)
    work->distances[i] = nearest(crowd, i, NOBODY, &neighbours[i]);
  for (size_t left = crowd->count; left > keep; left--) {
    size_t first = least_present(crowd, work->distances), second = neighbours[first];
    bool first_goes =
        is_best_somewhere(crowd, first) != is_best_somewhere(crowd, second)
            ? is_best_somewhere(crowd, second)
            : nearest(crowd, first, second, &third) < nearest(crowd, second, first, &third);
    size_t dropped = first_goes ? first : second;
    work->gone[dropped] = true;
    for (size_t i = 0; i < crowd->count; i++)
      if (!work->gone[i] && neighbours[i] == dropped)
        work->distances[i] = nearest(crowd, i, NOBODY, &neighbours[i]);
  }
}

static void thin_at_once(const Crowd *crowd, size_t keep) {
  for (size_t i = 0; i < crowd->count; i++)
    crowd->work->keys[i].f = -crowd->work->distances[i];
  sort_keys(crowd);
  for (size_t rank = keep; rank < crowd->count; rank++)
    crowd->work->gone[crowd->work->order[rank]] = true;
}

/* Closes the gaps that the members who are gone leave, and returns how many remain. */
static size_t close_ranks(Crowding *crowding, size_t *members, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    crowding->distances[kept] = crowding->distances[i];
    members[kept] = members[i];
    kept += !crowding->gone[i];
    crowding->gone[i] = false;
  }
  return kept;
}

static void thin_by_crowding(const Crowd *crowd, size_t keep, Thinning rule) {
  crowding_measure(crowd->work, crowd->outcomes, crowd->members, crowd->count);
  if (keep >= crowd->count)
    return;

  if (rule == THIN_AT_ONCE)
    thin_at_once(crowd, keep);
  else if (rule == THIN_NEAREST || rule == THIN_STRAYS_FIRST)
    thin_nearest(crowd, keep);
  for (size_t left = crowd->count; rule == THIN_STEPWISE && left > keep; left--)
    drop_most_crowded(crowd);
}

void crowding_thin(Crowding *crowding, Outcomes outcomes, size_t *members, size_t count,
                   size_t keep, Thinning rule) {
  Crowd crowd = {crowding, outcomes, members, count};
  if (rule == THIN_STRAYS_FIRST && count > keep) {
    shifted_drop_strays(scale_objectives(&crowd), keep, crowding->gone);
    crowd.count = close_ranks(crowding, members, count);
  }

  if (rule == THIN_SHIFTED)
    shifted_thin(scale_objectives(&crowd), keep, crowding->gone, crowding->distances);
  else
    thin_by_crowding(&crowd, keep, rule);
  close_ranks(crowding, members, crowd.count);
}
