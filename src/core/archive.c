#include "core/archive.h"

bool archive_init(Archive *archive, Arena *arena, size_t capacity, size_t spare, size_t dim,
                  size_t objectives) {
  size_t room = capacity + spare;
  archive->capacity = capacity;
  archive->overflow = thinning_for(objectives);
  archive->x = points_state(arena, room, dim);
  archive->outcomes = outcomes_state(arena, room, objectives);
  archive->distances = arena_state(arena, room, sizeof(double));
  archive->members = arena_alloc(arena, room, sizeof(size_t));
  arena_keep_indices(arena, &archive->count, 1, room + 1);
  return crowding_init(&archive->crowding, arena, room, objectives);
}

static void move_member(Archive *archive, size_t to, size_t from) {
  if (to == from)
    return;
  points_set(archive->x, to, points_row(archive->x, from));
  outcomes_copy(archive->outcomes, to, archive->outcomes, from);
}

void archive_remove(Archive *archive, size_t index) {
  move_member(archive, index, --archive->count);
}

void archive_offer(Archive *archive, const double *x, Outcomes outcomes, size_t index,
                   double tolerance) {
  if (archive->count == archive->x.count)
    archive_trim(archive, archive->overflow);
  Outcomes members = archive->outcomes;
  for (size_t member = archive->count; member-- > 0;) {
    Dominance relation = outcomes_compare(outcomes, index, members, member, tolerance);
    if (relation == PARETO_DOMINATES)
      archive_remove(archive, member);
    else if (relation != PARETO_APART)
      return;
  }
  points_set(archive->x, archive->count, x);
  outcomes_copy(archive->outcomes, archive->count++, outcomes, index);
}

void archive_trim(Archive *archive, Thinning rule) {
  for (size_t i = 0; i < archive->count; i++)
    archive->members[i] = i;
  crowding_thin(&archive->crowding, archive->outcomes, archive->members, archive->count,
                archive->capacity, rule);
  archive->count = archive->count < archive->capacity ? archive->count : archive->capacity;
  for (size_t i = 0; i < archive->count; i++) {
    move_member(archive, i, archive->members[i]);
    archive->distances[i] = archive->crowding.distances[i];
  }
}

const double *archive_leader(const Archive *archive, Random *random) {
  size_t first = random_below(random, archive->count),
         second = random_below(random, archive->count);
  return points_row(archive->x,
                    archive->distances[second] > archive->distances[first] ? second : first);
}
