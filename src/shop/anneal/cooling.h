/* One anneal: what it is after, and how it cools. The temperature falls geometrically, and at the
 * very end to 0. It is in units of what a poor place for one operation costs. */
#ifndef STARLING_SHOP_ANNEAL_COOLING_H
#define STARLING_SHOP_ANNEAL_COOLING_H

#include "core/pareto.h"

typedef struct {
  double weights[MOST_OBJECTIVES];
  /* If this is positive, the anneal shortens the makespan instead, or undoes changes to an old
   * plan, and pays so much for each tick that the objective is above the cap. */
  double penalty, cap;
  size_t is_tabu;   /* a flag: tabu search on a plain shop's makespan takes its place */
  double heat;      /* 1 to melt its start if there is time, and less to keep more of it */
  double length;    /* in moves, if the budget allows */
  double end_share; /* of the budget, by which it must be over */
  double progress;  /* it is over at 1 */
} Anneal;

/* How an anneal goes on for a while. */
typedef struct {
  double step; /* of its progress, with each move */
  double first_temperature;
} Pace;

static inline bool anneal_is_over(const Anneal *anneal) { return anneal->progress >= 1; }

static inline bool anneal_is_for_ties(const Anneal *anneal) { return anneal->penalty > 0; }

/* `moves_left` is its part of the budget until its end share; NaN while that is not known. If they
 * are too few for another anneal, this one is stretched or shrunk to fit them. */
Pace anneal_pace(const Anneal *anneal, double moves_left, size_t operations);

double anneal_temperature(const Anneal *anneal, Pace pace);

void anneal_advance(Anneal *anneal, Pace pace, size_t moves);

bool anneal_is_sound(const Anneal *anneal);

#endif
