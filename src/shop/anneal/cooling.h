/* One anneal: what it is after, and how it cools. Nothing is known of the energy's scale, so the
 * temperature is steered until a wanted share of the uphill moves is accepted. That share falls
 * geometrically. */
#ifndef STARLING_SHOP_ANNEAL_COOLING_H
#define STARLING_SHOP_ANNEAL_COOLING_H

#include "core/pareto.h"

typedef struct {
  double weights[MOST_OBJECTIVES];
  /* If this is positive, the anneal shortens the makespan instead, and pays so much for each unit
   * that the objective is above the cap. */
  double penalty, cap;
  double heat;      /* 1 to melt its start if there is time, and less to keep more of it */
  double length;    /* in moves, if the budget allows */
  double end_share; /* of the budget, by which it must be over */

  double progress;    /* it is over at 1 */
  double temperature; /* 0 until an uphill move has been seen */
} Anneal;

/* How an anneal goes on for a while. */
typedef struct {
  double step;       /* of its progress, with each move */
  double first_rate; /* of acceptance */
  double rate;       /* now */
  double gain;       /* of the steering */
} Pace;

static inline bool anneal_is_over(const Anneal *anneal) { return anneal->progress >= 1; }

/* `moves_left` is its part of the budget until its end share; NaN while that is not known. */
Pace anneal_pace(const Anneal *anneal, double moves_left, size_t operations);

/* Counts so many moves, and renews the rate. */
void anneal_advance(Anneal *anneal, Pace *pace, size_t moves);

/* After each move that would raise the energy, by `rise` if that is known and else by 0. */
static inline void anneal_steer(Anneal *anneal, const Pace *pace, bool accepted, double rise) {
  if (anneal->temperature == 0)
    anneal->temperature = rise * pace->rate;
  anneal->temperature *= 1 + pace->gain * (pace->rate - accepted);
}

bool anneal_is_sound(const Anneal *anneal);

#endif
