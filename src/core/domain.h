/* The box of free variables that a solver searches, and takes its scales from. Around a guess, or
 * without bounds, it is a window within the walls. The driver then widens it between iterations,
 * whenever the best point nears its edge. A solver may also step out of it, as far as the walls. */
#ifndef STARLING_CORE_DOMAIN_H
#define STARLING_CORE_DOMAIN_H

#include "core/points.h"
#include "core/random.h"

#include <math.h>

/* What a coordinate stands for. Any solver may treat them all as real. */
typedef enum {
  ROLE_REAL,
  ROLE_WHOLE,  /* it rounds to a whole number: an integer, or a count of steps */
  ROLE_BINARY, /* likewise, to one of two */
  ROLE_CHOICE, /* likewise, to one of three or more that have no order */
  ROLE_KEY,    /* of an item in a permutation, whose keys stand together: see keys.h */
  ROLES
} Role;

/* A stepped variable's k-th value is (origin + k stride) / divisor. Where the three are whole, that
 * is the number nearest to the decimal fraction. */
typedef struct {
  double origin, stride, divisor;
} Steps;

typedef struct {
  size_t dim;
  double *lower, *upper;   /* padded rows; lower < upper throughout */
  double *floor, *ceiling; /* the walls: padded rows, and finite */
  bool open;               /* the box began as a window */
  double *spacings;        /* between a whole variable's values, as a share of its range; else 0 */
  bool *logarithmic;       /* the coordinate is the logarithm of the user's variable */
  Steps *steps;            /* all zeros, unless the coordinate is a count of steps */
  Role *roles;
  size_t choice_keys; /* this many last variables each pick one of some unordered alternatives */
  /* With choice keys, a point has two keys per item: first those that order the items, and then
   * those that choose. These lists have one whole number per item. */
  double *item_groups;  /* order keys of one group are interchangeable */
  double *alternatives; /* a share s of the key's range picks the ceil(s n)-th of n */
} Domain;

/* The coordinate that lies a share of the way from lower to upper. It does not overflow. */
static inline double domain_value(const Domain *domain, size_t d, double share) {
  return domain->lower[d] * (1 - share) + domain->upper[d] * share;
}

/* The inverse of domain_value, clamped to [0, 1]. */
static inline double domain_share(const Domain *domain, size_t d, double value) {
  double share = (value / 2 - domain->lower[d] / 2) / (domain->upper[d] / 2 - domain->lower[d] / 2);
  return share > 0 ? share < 1 ? share : 1 : 0;
}

/* The coordinate for a value in the user's units, such as an option may hold. */
static inline double domain_coordinate(const Domain *domain, size_t d, double value) {
  Steps steps = domain->steps[d];
  if (steps.stride > 0)
    return (value * steps.divisor - steps.origin) / steps.stride;
  if (!domain->logarithmic[d])
    return value;
  return value > 0 ? log(value) : -INFINITY;
}

/* How many values lie within the walls of a binary or a choice; for a key, how many items its
 * permutation has. The least of them is floor + 1/2. */
static inline size_t domain_count(const Domain *domain, size_t d) {
  return (size_t)(domain->ceiling[d] - domain->floor[d]);
}

/* How many coordinates belong together from this one on, if it is not inside a permutation. */
static inline size_t domain_span(const Domain *domain, size_t d) {
  return domain->roles[d] == ROLE_KEY ? domain_count(domain, d) : 1;
}

/* The whole number within the walls that a coordinate rounds to, unless it is real or a key. */
static inline double domain_whole(const Domain *domain, size_t d, double coordinate) {
  bool logarithmic = domain->logarithmic[d];
  double least = round((logarithmic ? exp(domain->floor[d]) : domain->floor[d]) + 0.5);
  double most = round((logarithmic ? exp(domain->ceiling[d]) : domain->ceiling[d]) - 0.5);
  double whole = floor((logarithmic ? exp(coordinate) : coordinate) + 0.5);
  return whole > least ? whole < most ? whole : most : least;
}

/* Widens the window where the point is near its edge or beyond; or only where it is beyond. The
 * first moves the point to each new edge, and is false if there is none. */
bool domain_follow(Domain *domain, double *x);
void domain_cover(Domain *domain, const double *x);

/* Declares the window as state. */
void domain_keep_window(Domain *domain, Arena *arena);

/* Fills the points uniformly. */
void domain_sample(const Domain *domain, Random *random, Points points);

#endif
