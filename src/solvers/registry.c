#include "solvers/registry.h"

/* One line per solver: NAME.c defines NAME_solver. */
#define EACH_SOLVER(X) \
  X(pso) \
  X(tspso)

#define DECLARE(name) extern const SolverClass name##_solver;
#define ADDRESS(name) &name##_solver,

EACH_SOLVER(DECLARE)

const SolverClass *const solver_registry[] = {EACH_SOLVER(ADDRESS) NULL};
