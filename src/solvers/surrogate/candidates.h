/* The search for the point that is worth most by the forecast, among those not yet visited. */
#ifndef STARLING_SOLVERS_SURROGATE_CANDIDATES_H
#define STARLING_SOLVERS_SURROGATE_CANDIDATES_H

#include "solvers/surrogate/forecast.h"

typedef struct {
  Forecast *forecast;
  uint64_t *visited; /* a Bloom filter, which is emptied when it gets crowded */
  double visits;
  Points shares;
  double *worth, *centre, *parent, *leader, *reaches, *x;
  double leader_worth;
} Candidates;

/* How hard to look. */
typedef struct {
  size_t rounds, per_round;
} Effort;

void candidates_init(Candidates *candidates, Forecast *forecast);

void candidates_visit(Candidates *candidates, const double *x);
bool candidates_visited(const Candidates *candidates, const double *x);

/* A uniform point, which is a new one if a few hundred draws find any. */
void candidates_draw(Candidates *candidates, double *x);

/* The best within a radius of `centre`, as a share of each range; from 1 on, the best anywhere. */
void candidates_choose(Candidates *candidates, const double *centre, double radius, Effort effort,
                       double *x);

#endif
