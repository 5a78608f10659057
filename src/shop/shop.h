/* A flexible job shop. Jobs, operations and machines count from 0; operations are numbered through
 * the whole shop, job after job. */
#ifndef STARLING_SHOP_SHOP_H
#define STARLING_SHOP_SHOP_H

#include "core/error.h"
#include "shop/calendar.h"
#include "shop/changeovers.h"

enum { SHOP_MOST_OPERATIONS = 1000000, SHOP_MOST_MACHINES = 1000000, SHOP_MOST_MODES = 20000000 };

/* A way to run an operation. */
typedef struct {
  Time duration;
  uint32_t machine;
} Mode;

/* Where and when an operation runs. Its setup is the last open time before its start. */
typedef struct {
  Time start, finish, setup;
  uint32_t mode;
} Placement;

/* What an operation asks for, on whichever machine. */
typedef struct {
  Time wait;     /* between its finish and its successors */
  Time setup;    /* unless a changeover applies */
  Time earliest; /* its start, by its release, `now` and its frozen predecessors */
  uint32_t family;
  bool is_unbroken, is_frozen;
} ShopOperation;

/* How an operation leaves its machine to the next. */
typedef struct {
  Time free;
  uint32_t family;
} Handover;

typedef struct {
  Calendar calendar;
  Handover opening;     /* for its first operation that is not frozen */
  uint32_t last_frozen; /* if it has any */
} Machine;

/* The neighbours of operation o are operations[first[o]] to operations[first[o + 1] - 1]. */
typedef struct {
  uint32_t *first, *operations;
} Neighbours;

typedef struct {
  uint32_t before, after;
} Arc;

#define NO_OLD_START (-SHOP_HORIZON)

/* An old plan, mended so that it is a schedule of this shop. See baseline.h. */
typedef struct {
  uint32_t *order, *modes; /* as in a Schedule; NULL if the shop has no old plan */
  Time *starts;            /* of each operation; NO_OLD_START if it is frozen, or cannot stay */
} Baseline;

typedef struct {
  size_t job_count, machine_count, operation_count, mode_count, arc_count;
  uint32_t *first_operation; /* of each job, and one past the last */
  uint32_t *first_mode;      /* of each operation, and one past the last */
  Mode *modes;
  Time *releases, *dues; /* of each job; without a due date, SHOP_HORIZON */
  Time *arrivals;        /* of each job: its release, even if that is before 0 */
  double *weights;       /* of each job */
  Time now;
  ShopOperation *operations;
  Machine *machines;
  Placement *frozen;  /* by operation; only those that are frozen mean anything */
  Span *frozen_spans; /* their true times, which may be before 0; see past.h */
  Changeovers changeovers;
  Arc *arcs; /* NULL if each job is a chain */
  Baseline baseline;
  bool has_given_openings; /* or they follow from the frozen work and `now` */

  /* These follow from the rest. */
  uint32_t *job_of;
  Neighbours predecessors, successors;
  uint32_t *order; /* the frozen operations, then each other one after its predecessors */
  size_t frozen_count;
  bool has_chains; /* each job is a chain, and stands alone */
  bool has_setups, has_closures;
  bool is_plain; /* only releases and durations decide its times */
} Shop;

static inline uint32_t shop_mode_count(const Shop *shop, size_t op) {
  return shop->first_mode[op + 1] - shop->first_mode[op];
}

static inline uint32_t neighbour_count(Neighbours neighbours, size_t op) {
  return neighbours.first[op + 1] - neighbours.first[op];
}

static inline Time shop_shortest_duration(const Shop *shop, size_t operation) {
  Time shortest = SHOP_HORIZON;
  for (uint32_t mode = shop->first_mode[operation]; mode < shop->first_mode[operation + 1]; mode++)
    shortest = time_earlier(shortest, shop->modes[mode].duration);
  return shortest;
}

#endif
