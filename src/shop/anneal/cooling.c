#include "shop/anneal/cooling.h"

static const double HOTTEST = 2;
static const double COLDEST = 0.1;

/* The last part of an anneal, over which the temperature falls to 0. */
static const double QUENCH = 0.05;

/* With fewer moves per operation it starts cooler, as it could not make up for what it melts. */
static const double MOVES_TO_MELT = 60;

static const double LARGEST = 1e200;

Pace anneal_pace(const Anneal *anneal, double moves_left, size_t operations) {
  if (isnan(moves_left))
    return (Pace){0, COLDEST};

  double wanted = (1 - anneal->progress) * anneal->length;
  double moves = moves_left < wanted + anneal->length / 2 ? fmax(1, moves_left) : wanted;
  double step = (1 - anneal->progress) / moves;
  double affordable_heat = sqrt(1 / (step * (double)operations * MOVES_TO_MELT));
  return (Pace){step, fmax(COLDEST, fmin(anneal->heat, affordable_heat) * HOTTEST)};
}

double anneal_temperature(const Anneal *anneal, Pace pace) {
  double fallen = pow(COLDEST / pace.first_temperature, anneal->progress);
  return pace.first_temperature * fallen * fmin(1, (1 - anneal->progress) / QUENCH);
}

void anneal_advance(Anneal *anneal, Pace pace, size_t moves) {
  anneal->progress = fmin(1, anneal->progress + (double)moves * pace.step);
}

static bool is_within(double value, double low, double high) {
  return value >= low && value <= high;
}

bool anneal_is_sound(const Anneal *anneal) {
  for (size_t k = 0; k < MOST_OBJECTIVES; k++)
    if (!is_within(anneal->weights[k], 0, LARGEST))
      return false;
  return is_within(anneal->penalty, 0, LARGEST) && !isnan(anneal->cap) &&
         is_within(anneal->heat, 0, 1) && is_within(anneal->length, 1, LARGEST) &&
         is_within(anneal->end_share, 0, 1) && is_within(anneal->progress, 0, 1);
}
