#include "shop/anneal/finds.h"

#include "shop/keys.h"

enum { MOST_FINDS = 32, MOST_KEYS = 500000 };

bool finds_init(Finds *finds, Arena *arena, const Shop *shop, const Archive *front) {
  size_t dim = front->x.dim;
  size_t capacity = (size_t)fmax(1, fmin(MOST_FINDS, MOST_KEYS / (double)dim));
  finds->front = front;
  finds->schedule = schedule_alloc(arena, shop);
  finds->keys = points_alloc(arena, 1, dim).data;
  return archive_init(&finds->archive, arena, capacity, capacity, dim, front->outcomes.objectives);
}

static bool covers(const Archive *archive, size_t member, const double *vector) {
  Outcomes members = archive->outcomes;
  Dominance relation = pareto_compare(outcomes_vector(members, member), vector, members.objectives);
  return relation == PARETO_DOMINATES || relation == PARETO_EQUAL;
}

/* The index of a member that is nowhere worse; the count if there is none. */
static size_t first_to_cover(const Archive *archive, const double *vector) {
  size_t member = 0;
  while (member < archive->count && !covers(archive, member, vector))
    member++;
  return member;
}

static bool is_known(Finds *finds, const double *vector) {
  const Archive *front = finds->front;
  if (finds->last_dominator >= front->count || !covers(front, finds->last_dominator, vector))
    finds->last_dominator = first_to_cover(front, vector);
  return finds->last_dominator < front->count ||
         first_to_cover(&finds->archive, vector) < finds->archive.count;
}

void finds_offer(Finds *finds, const Network *network, double *vector) {
  if (is_known(finds, vector))
    return;

  Score score = {vector[0]};
  Outcomes outcomes = {vector, &score, finds->front->outcomes.objectives};
  network_store(network, finds->schedule);
  keys_from_schedule(network->shop, finds->schedule, finds->keys);
  archive_offer(&finds->archive, finds->keys, outcomes, 0, 0);
}
