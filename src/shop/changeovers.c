#include "shop/changeovers.h"

#include <stdlib.h>
#include <string.h>

/* Matrices are used while they take no more cells than this, or than the list does several times.
 */
enum { AFFORDABLE_CELLS = 1 << 21, CELLS_PER_CHANGEOVER = 4 };

static int compare(const void *first, const void *second) {
  const Changeover *a = first;
  const Changeover *b = second;
  if (a->machine != b->machine)
    return a->machine < b->machine ? -1 : 1;
  if (a->from != b->from)
    return a->from < b->from ? -1 : 1;
  return (a->to > b->to) - (a->to < b->to);
}

static const Changeover *find(const Changeovers *changeovers, Changeover wanted) {
  if (changeovers->count == 0)
    return NULL;
  return bsearch(&wanted, changeovers->listed, changeovers->count, sizeof wanted, compare);
}

Time changeovers_search(const Changeovers *changeovers, uint32_t machine, uint32_t from,
                        uint32_t to) {
  if (from == NO_FAMILY || to == NO_FAMILY)
    return NO_CHANGEOVER;

  const Changeover *found = find(changeovers, (Changeover){machine, from, to});
  if (!found)
    found = find(changeovers, (Changeover){ANY_MACHINE, from, to});
  if (found)
    return found->duration;
  return from == to ? 0 : NO_CHANGEOVER;
}

/* The general changeovers come last in the list, so going backwards they are known first. */
static bool fill_matrices(Changeovers *changeovers, Arena *arena, size_t machines, size_t count) {
  size_t families = changeovers->families;
  size_t cells = families * families;
  Time *general = arena_alloc(arena, count * cells, sizeof(Time));
  changeovers->matrices = arena_alloc(arena, machines, sizeof(Time *));
  if (arena->exhausted)
    return false;

  for (size_t cell = 0; cell < cells; cell++)
    general[cell] = cell > 0 && cell % (families + 1) == 0 ? 0 : NO_CHANGEOVER;
  for (size_t machine = 0; machine < machines; machine++)
    changeovers->matrices[machine] = general;

  Time *matrix = general;
  for (size_t k = changeovers->count; k-- > 0;) {
    Changeover entry = changeovers->listed[k];
    if (entry.machine != ANY_MACHINE && changeovers->matrices[entry.machine] == general) {
      matrix = memcpy(matrix + cells, general, cells * sizeof(Time));
      changeovers->matrices[entry.machine] = matrix;
    }
    matrix[entry.from * families + entry.to] = entry.duration;
  }
  return true;
}

bool changeovers_finish(Changeovers *changeovers, Arena *arena, size_t machines) {
  const Changeover *listed = changeovers->listed;
  if (changeovers->count > 0)
    qsort(changeovers->listed, changeovers->count, sizeof *listed, compare);

  size_t matrices = 1;
  for (size_t k = 0; k < changeovers->count; k++) {
    bool is_new_machine = k == 0 || listed[k].machine != listed[k - 1].machine;
    matrices += is_new_machine && listed[k].machine != ANY_MACHINE;
    changeovers->longest = time_later(changeovers->longest, listed[k].duration);
  }

  double cells = (double)matrices * (double)changeovers->families * (double)changeovers->families;
  if (cells > AFFORDABLE_CELLS + CELLS_PER_CHANGEOVER * (double)changeovers->count)
    return true;
  return fill_matrices(changeovers, arena, machines, matrices);
}
