/* Maps between a problem's variables and the free ones, which are all that a solver sees. Those are
 * continuous: a whole number or a count of steps is rounded from one, a logarithmic variable is its
 * exponential, and a permutation is the order of several. */
#ifndef STARLING_CORE_SPACE_H
#define STARLING_CORE_SPACE_H

#include "core/keys.h"
#include "core/solver.h"

enum {
  VARIABLE_LOGARITHMIC = 1,
  VARIABLE_WHOLE = 2,
  VARIABLE_CHOICE = 4,
  VARIABLE_PERMUTED = 8, /* one of n in a row, which hold 1 to n once each */
  VARIABLE_STEPPED = 16
};

typedef struct {
  size_t dim;
  const double *lower, *upper;
  const double *near_lower, *near_upper; /* the first window, or NULL for the whole box */
  const double *kinds;                   /* sums of the flags above, or NULL */
  const double *steps;                   /* the three numbers of Steps for each variable, or NULL */
  /* For a part of a hybrid, whose outer driver rounds and exponentiates: see Domain. Or NULL. */
  const double *spacings, *logarithmic, *roles;
  size_t choice_keys;
  const double *item_groups, *alternatives; /* with choice keys: see Domain */
} Bounds;

typedef struct {
  /* Copies points, bringing each coordinate into the box. NaN goes to the lower bound. */
  void (*confine)(Points from, Points to, const double *lower, const double *upper);
  /* Whether `confine` would leave every bit of the points as it is. */
  bool (*contains)(Points points, const double *lower, const double *upper);
} SpaceKernels;

SIMD_DECLARE(SpaceKernels, space_kernels);

typedef struct {
  size_t dim, free_count;
  size_t *free_variables;
  double *lower, *upper;
  unsigned char *kinds;
  KeyedItem *sorted; /* scratch */
  bool plain;        /* every variable is free, and is its own value */
  Domain domain;
  const SpaceKernels *kernels;
} Space;

/* False if memory ran out. */
bool space_init(Space *space, Arena *arena, const Bounds *bounds, SimdTarget target);

/* A solver's points as the objective may see them: complete, finite and inside the bounds. */
void space_expand(const Space *space, Points free_points, Points full);

/* The value that a coordinate gives the k-th free variable, which is in no permutation. */
double space_value(const Space *space, size_t k, double coordinate);

static inline bool space_is_real(const Space *space, size_t d) {
  return !(space->kinds[d] & (VARIABLE_WHOLE | VARIABLE_STEPPED));
}

void space_complete(const Space *space, const double *free_point, double *full);
void space_project(const Space *space, const double *full, double *free_point);

#endif
