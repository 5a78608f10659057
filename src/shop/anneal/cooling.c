#include "shop/anneal/cooling.h"

#define HOTTEST_RATE 0.12
#define LAST_RATE 0.01
#define MOVES_TO_MELT 1000

static const double HOTTEST = 1e200;

Pace anneal_pace(const Anneal *anneal, double moves_left, size_t operations) {
  double wanted = (1 - anneal->progress) * anneal->length;
  double moves = moves_left < wanted + anneal->length / 2 ? fmax(1, moves_left) : wanted;
  Pace pace = {.step = (1 - anneal->progress) / moves, .first_rate = LAST_RATE};
  if (isnan(moves_left))
    pace.step = 0;
  else
    pace.first_rate =
        fmin(HOTTEST_RATE * anneal->heat,
             HOTTEST_RATE * pow(1 / pace.step / (double)operations / MOVES_TO_MELT, 0.5));

  pace.first_rate = fmax(pace.first_rate, LAST_RATE);
  pace.rate = pace.first_rate * pow(LAST_RATE / pace.first_rate, anneal->progress);
  pace.gain = fmin(0.3, fmax(0.01, 20 * pace.step / pace.rate));
  return pace;
}

void anneal_advance(Anneal *anneal, Pace *pace, size_t moves) {
  anneal->progress = fmin(1, anneal->progress + (double)moves * pace->step);
  anneal->temperature = fmin(anneal->temperature, HOTTEST);
  pace->rate = pace->first_rate * pow(LAST_RATE / pace->first_rate, anneal->progress);
}

static bool is_within(double value, double low, double high) {
  return value >= low && value <= high;
}

bool anneal_is_sound(const Anneal *anneal) {
  for (size_t k = 0; k < MOST_OBJECTIVES; k++)
    if (!is_within(anneal->weights[k], 0, HOTTEST))
      return false;
  return is_within(anneal->penalty, 0, HOTTEST) && isfinite(anneal->cap) &&
         is_within(anneal->heat, 0, 1) && is_within(anneal->length, 1, HOTTEST) &&
         is_within(anneal->end_share, 0, 1) && is_within(anneal->progress, 0, 1) &&
         is_within(anneal->temperature, 0, HOTTEST);
}
