#include "shop/anneal/aim.h"

#include <math.h>

/* A late job costs this step, and up to 1 more as its delay grows past a few usual durations. */
#define LATE_STEP 0.3
#define LATE_SCALE 4

static bool is_used(const Aim *aim, Goal goal) {
  return aim->weights[goal] > 0 || aim->penalties[goal] > 0;
}

static double smooth_late_jobs(const Aim *aim, const Shop *shop, const Time *ends) {
  double scale = LATE_SCALE * aim->usual_duration;
  double total = 0;
  for (size_t job = 0; job < shop->job_count; job++) {
    double delay = (double)(ends[job] - shop->dues[job]);
    total += delay > 0 ? LATE_STEP + delay / (delay + scale) : 0;
  }
  return total;
}

/* A norm of the loads, which falls whenever one of the highest does. */
static double smooth_max_workload(const Shop *shop, const Time *loads, double most) {
  double total = 0;
  for (size_t machine = 0; most > 0 && machine < shop->machine_count; machine++) {
    double square = (double)loads[machine] / most * ((double)loads[machine] / most);
    total += square * square * (square * square);
  }
  return most * (1 + sqrt(sqrt(sqrt(total)))) / 2;
}

static double energy_of(const Aim *aim, const Shop *shop, const Totals *totals, Goal goal) {
  double value = goal_value(shop, goal, totals);
  double smooth = value;
  if (goal == GOAL_LATE_JOBS && aim->weights[goal] > 0)
    smooth = smooth_late_jobs(aim, shop, totals->job_ends);
  else if (goal == GOAL_MAX_WORKLOAD && aim->weights[goal] > 0)
    smooth = smooth_max_workload(shop, totals->loads, value);

  double excess = value > aim->caps[goal] ? value - aim->caps[goal] : 0;
  return aim->weights[goal] * smooth + aim->penalties[goal] * excess;
}

double aim_load_energy(const Aim *aim, const Shop *shop, const Totals *totals) {
  static const Goal goals[] = {GOAL_TOTAL_WORKLOAD, GOAL_MAX_WORKLOAD, GOAL_TOTAL_SETUP};
  double energy = 0;
  for (size_t k = 0; k < sizeof goals / sizeof *goals; k++)
    if (is_used(aim, goals[k]))
      energy += energy_of(aim, shop, totals, goals[k]);
  return energy;
}

double aim_time_energy(const Aim *aim, const Shop *shop, const Totals *totals) {
  double energy = 0;
  for (Goal goal = 0; goal < GOALS; goal++)
    if (goal_is_of_jobs(goal) && is_used(aim, goal))
      energy += energy_of(aim, shop, totals, goal);
  return energy;
}

double aim_time_share(const Aim *aim) {
  double of_time = 0;
  double all = 0;
  for (Goal goal = 0; goal < GOALS; goal++) {
    all += aim->weights[goal] > 0;
    of_time += aim->weights[goal] > 0 && goal_is_of_jobs(goal);
  }
  return all > 0 ? of_time / all : 0;
}

static bool is_greatest(Goal goal) { return goal == GOAL_MAKESPAN || goal == GOAL_MAX_TARDINESS; }

/* The jobs that reach the greatest share the slope. */
static void ask_of_greatest(const Shop *shop, const Totals *totals, Goal goal, double weight,
                            Survey *survey) {
  Time most = (Time)goal_value(shop, goal, totals);
  double ties = 0;
  for (size_t job = 0; job < shop->job_count; job++) {
    survey->deadlines[job] = most + (goal == GOAL_MAKESPAN ? 0 : shop->dues[job]);
    ties += totals->job_ends[job] == survey->deadlines[job];
  }
  for (size_t job = 0; job < shop->job_count; job++)
    if (totals->job_ends[job] == survey->deadlines[job])
      survey->slopes[job] += weight / ties;
}

static void ask_of_sum(const Aim *aim, const Shop *shop, const Totals *totals, Goal goal,
                       double weight, Survey *survey) {
  double scale = LATE_SCALE * aim->usual_duration;
  for (size_t job = 0; job < shop->job_count; job++) {
    double delay = (double)(totals->job_ends[job] - shop->dues[job]);
    double slope = goal == GOAL_FLOW_TIME || delay > 0;
    if (goal == GOAL_WEIGHTED_TARDINESS)
      slope *= shop->weights[job];
    else if (goal == GOAL_LATE_JOBS && delay > 0)
      slope = scale / ((delay + scale) * (delay + scale));
    survey->slopes[job] += weight * slope;
  }
}

/* The one goal of time that has a weight, if that is the greatest of the jobs' values; or GOALS. */
static Goal goal_with_deadlines(const Aim *aim) {
  Goal found = GOALS;
  for (Goal goal = 0; goal < GOALS; goal++) {
    if (aim->weights[goal] == 0 || !goal_is_of_jobs(goal))
      continue;
    if (found != GOALS || !is_greatest(goal))
      return GOALS;
    found = goal;
  }
  return found;
}

void aim_question(const Aim *aim, const Shop *shop, const Totals *totals, Survey *survey) {
  for (size_t job = 0; job < shop->job_count; job++)
    survey->slopes[job] = 0;

  survey->has_deadlines = goal_with_deadlines(aim) != GOALS;
  for (Goal goal = GOALS; goal-- > 0;) { /* The makespan's deadlines stand, as it comes last. */
    if (!goal_is_of_jobs(goal) || !is_used(aim, goal))
      continue;

    double weight = aim->weights[goal];
    if (aim->penalties[goal] > 0 && goal_value(shop, goal, totals) > aim->caps[goal])
      weight += aim->penalties[goal];
    if (is_greatest(goal))
      ask_of_greatest(shop, totals, goal, weight, survey);
    else
      ask_of_sum(aim, shop, totals, goal, weight, survey);
  }
}

Tolerance aim_tolerance(const Aim *aim, const Shop *shop, double rise) {
  /* A job that is no longer late gains more than its slope shows. */
  Tolerance tolerance = {rise + aim->weights[GOAL_LATE_JOBS] * LATE_STEP * 1, INT64_MAX};
  if (shop->has_closures)
    tolerance.rise += 0 * fabs(rise);

  Goal goal = goal_with_deadlines(aim);
  if (goal != GOALS && rise / aim->weights[goal] < (double)SHOP_HORIZON)
    tolerance.overrun = (Time)fmax(0, rise / aim->weights[goal]);
  return tolerance;
}
