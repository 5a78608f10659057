/* What a point is worth evaluating: the logarithm of its expected improvement, times the chance
 * that it is feasible. One process models the objective, and another the constraints. */
#ifndef STARLING_SOLVERS_SURROGATE_FORECAST_H
#define STARLING_SOLVERS_SURROGATE_FORECAST_H

#include "solvers/shared/observations.h"
#include "solvers/surrogate/process.h"

enum { MOST_CANDIDATES = 64, MOST_AWAITED = 32 };

typedef struct {
  const SolverContext *context;
  const Observations *seen;
  Process objective, constraints;
  bool has_objective, has_constraints;
  double incumbent; /* the objective's value to beat, as it is modelled */
  double *bands;    /* how near to 0 each equality should come, as it is modelled */
  double *sorted, *deviations;
  Points columns, means;
} Forecast;

void forecast_init(Forecast *forecast, const SolverContext *context, const Observations *seen);
/* Makes room for the constraints, once `seen` has. */
void forecast_reserve(Forecast *forecast);
void forecast_reset(Forecast *forecast);

/* Fits the models. `best` is an observation, and `awaited` are points that have no score yet. */
void forecast_fit(Forecast *forecast, size_t best, Points awaited, size_t learning_steps);

/* The candidates are shares of each variable's range. */
void forecast_worth(Forecast *forecast, Points candidates, double *worth);

#endif
