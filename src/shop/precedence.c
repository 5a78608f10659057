#include "shop/precedence.h"

#include <stdlib.h>

static bool begins_job(const Shop *shop, uint32_t op) {
  return op == shop->first_operation[shop->job_of[op]];
}

static void link_chains(Shop *shop) {
  uint32_t count = 0;
  for (uint32_t op = 0; op < shop->operation_count; op++) {
    if (!begins_job(shop, op)) {
      shop->successors.operations[count] = op;
      shop->predecessors.operations[count++] = op - 1;
    }
    shop->successors.first[op] = count;
    shop->predecessors.first[op + 1] = count;
  }
  shop->successors.first[shop->operation_count] = count;
  shop->arc_count = count;
}

/* A counting sort of the arcs, by their heads or their tails. */
static void link_arcs(const Shop *shop, Neighbours neighbours, bool forwards) {
  for (size_t k = 0; k < shop->arc_count; k++)
    neighbours.first[forwards ? shop->arcs[k].before : shop->arcs[k].after]++;
  for (size_t op = 0; op < shop->operation_count; op++)
    neighbours.first[op + 1] += neighbours.first[op];

  for (size_t k = shop->arc_count; k-- > 0;) {
    Arc arc = shop->arcs[k];
    uint32_t place = --neighbours.first[forwards ? arc.before : arc.after];
    neighbours.operations[place] = forwards ? arc.after : arc.before;
  }
}

bool precedence_continues_chain(const Shop *shop, uint32_t op) {
  Neighbours predecessors = shop->predecessors;
  if (begins_job(shop, op))
    return false;

  for (uint32_t k = predecessors.first[op]; k < predecessors.first[op + 1]; k++)
    if (predecessors.operations[k] == op - 1)
      return true;
  return false;
}

static bool has_chains(const Shop *shop) {
  for (uint32_t op = 0; op < shop->operation_count; op++)
    if (!begins_job(shop, op) && !precedence_continues_chain(shop, op))
      return false;
  return shop->arc_count == shop->operation_count - shop->job_count;
}

/* Kahn's algorithm, on the frozen operations or on the others. Returns the new length. */
static size_t extend_order(Shop *shop, uint32_t *awaited, size_t length, bool frozen) {
  Neighbours successors = shop->successors;
  size_t done = length;
  for (uint32_t op = 0; op < shop->operation_count; op++)
    if (awaited[op] == 0 && shop->operations[op].is_frozen == frozen)
      shop->order[length++] = op;

  for (; done < length; done++) {
    uint32_t op = shop->order[done];
    for (uint32_t k = successors.first[op]; k < successors.first[op + 1]; k++) {
      uint32_t next = successors.operations[k];
      if (--awaited[next] == 0 && shop->operations[next].is_frozen == frozen)
        shop->order[length++] = next;
    }
  }
  return length;
}

bool precedence_finish(Shop *shop, Error *error) {
  if (shop->arcs) {
    link_arcs(shop, shop->successors, true);
    link_arcs(shop, shop->predecessors, false);
  } else {
    link_chains(shop);
  }
  shop->has_chains = has_chains(shop);

  uint32_t *awaited = malloc(shop->operation_count * sizeof *awaited);
  if (!awaited)
    return error_set(error, "not enough memory");
  for (size_t op = 0; op < shop->operation_count; op++)
    awaited[op] = neighbour_count(shop->predecessors, op);
  shop->frozen_count = extend_order(shop, awaited, 0, true);
  size_t ordered = extend_order(shop, awaited, shop->frozen_count, false);
  free(awaited);

  return ordered == shop->operation_count ||
         error_set(error, "operations wait for each other, or frozen work for other work");
}
