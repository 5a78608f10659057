#include "bind/run/registry.h"

/* One line per solver: NAME.c, in a family's folder or in src/shop, defines NAME_solver. */
#define EACH_SOLVER(X) \
  X(pso) \
  X(tspso) \
  X(tfvns) \
  X(sacpso) \
  X(ipso) \
  X(sa) \
  X(clpso) \
  X(srpso) \
  X(fpso) \
  X(rpso) \
  X(spso2011) \
  X(cso) \
  X(slpso) \
  X(qpso) \
  X(mopso) \
  X(smpso) \
  X(nsga2) \
  X(nsga3) \
  X(de) \
  X(lshade) \
  X(lsrtde) \
  X(cmaes) \
  X(nelder_mead) \
  X(sqp) \
  X(trust_region) \
  X(surrogate) \
  X(levenberg_marquardt) \
  X(anneal) \
  X(shop_anneal) \
  X(memetic) \
  X(tabu) \
  X(hga) \
  X(mbo)

#define DECLARE(name) extern const SolverClass name##_solver;
#define ADDRESS(name) &name##_solver,

EACH_SOLVER(DECLARE)

const SolverClass *const solver_registry[] = {EACH_SOLVER(ADDRESS) NULL};
