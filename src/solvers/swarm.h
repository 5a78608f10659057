/* Particles with positions, velocities and personal bests: what every swarm solver shares. */
#ifndef STARLING_SOLVERS_SWARM_H
#define STARLING_SOLVERS_SWARM_H

#include "core/solver.h"

/* What happens to a coordinate that leaves the box. */
typedef enum {
  BOUNDARY_ABSORB,  /* stops at the wall, and loses its velocity */
  BOUNDARY_CLAMP,   /* stops at the wall, and keeps its velocity */
  BOUNDARY_BOUNCE,  /* stops at the wall, and its velocity turns round */
  BOUNDARY_REFLECT, /* is mirrored in the wall, and its velocity turns round */
  BOUNDARY_WRAP,    /* comes in from the other side */
  BOUNDARY_RANDOM,  /* is drawn again, and loses its velocity */
  BOUNDARY_KEYS     /* as BOUNDARY_RANDOM for a shop's machine keys, else as BOUNDARY_ABSORB */
} Boundary;

/* v <- inertia v + cognitive r1 (p - x) + social r2 (p[leader] - x) */
typedef struct {
  double inertia, cognitive, social;
  size_t leader;
} Pull;

typedef struct {
  double vmax; /* as a share of the box's width */
  Boundary boundary;
  bool draws_factors; /* r1 and r2 are drawn per coordinate; otherwise they are 1 */
} Flight;

typedef struct SwarmKernels SwarmKernels;

typedef struct {
  SolverContext *context;
  const SwarmKernels *kernels;
  size_t size;
  size_t evaluated; /* particles before this one have a score */
  size_t leader;    /* owns the best personal best */
  Points x, velocity, best_x;
  Score *scores, *best_scores;
  unsigned char *states; /* of each particle: see swarm.c */
  double *speed_limit;   /* per coordinate, for `limited_to` */
  double limited_to;
} Swarm;

struct SwarmKernels {
  /* Moves particles, one Pull each. Applies the first two boundary rules, and no other. */
  void (*move)(Swarm *swarm, size_t first, size_t count, const Pull *pulls, Flight flight);
};

SIMD_DECLARE(SwarmKernels, swarm_kernels);

#define SWARM_POPULATION_OPTION(smallest, usual) \
  { \
    "population", OPTION_COUNT, smallest, 1000000, usual, .fixed = true, \
                                                          .help = "number of particles" \
  }
#define SWARM_VMAX_OPTION(usual) \
  { \
    "vmax", OPTION_NUMBER, 0, INFINITY, usual, \
        .help = "speed limit, as a share of each variable's range" \
  }

/* False if memory ran out. Positions start anywhere in the box, and velocities within the limit. */
bool swarm_init(Swarm *swarm, SolverContext *context, size_t size, double vmax);

/* The particles that have no score yet, and their scores. */
Points swarm_unevaluated(const Swarm *swarm);
void swarm_begin(Swarm *swarm, const Score *scores);

/* Returns the moved particles. */
Points swarm_move(Swarm *swarm, size_t first, size_t count, const Pull *pulls, Flight flight);

/* Gives a particle the score of its position, and updates the personal and global bests. */
void swarm_score(Swarm *swarm, size_t particle, Score score);

/* The point takes a place that has no score yet, or else that of the worst personal best.
 * Returns the place. */
size_t swarm_adopt(Swarm *swarm, const double *x, Score score);

/* As SolverClass.member, for a solver whose state begins with its Swarm. */
bool swarm_member(const void *solver, size_t index, Member *member);

#endif
