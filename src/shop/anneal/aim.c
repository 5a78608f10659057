#include "shop/anneal/aim.h"

/* A late job costs this step, and up to 1 more as its delay grows past so many usual durations. */
static const double LATE_STEP = 0.3;
static const double LATE_SCALE = 1.5;

/* Units of temperature: in jobs for their count, and else in usual durations. */
static const double LATE_JOBS_UNIT = 0.07;
static const double GREATEST_UNIT = 0.06;
static const double TOTAL_LOAD_UNIT = 0.06;

/* A job that ends before a closed period instead of after it gains more than its slope shows. So
 * a trial is given up only at so many units more. */
static const double CLOSURE_MARGIN = 1.2;

static bool is_greatest(Goal goal) {
  return goal == GOAL_MAKESPAN || goal == GOAL_MAX_TARDINESS || goal == GOAL_MAX_WORKLOAD;
}

static bool is_used(const Aim *aim, Goal goal) {
  return aim->weights[goal] > 0 || aim->penalties[goal] > 0;
}

static double mean_weight(const Shop *shop) {
  double mean = 0;
  for (size_t job = 0; job < shop->job_count; job++)
    mean += shop->weights[job] / (double)shop->job_count;
  return mean;
}

static double unit_of(const Aim *aim, Goal goal) {
  if (goal == GOAL_LATE_JOBS)
    return LATE_JOBS_UNIT;
  if (goal == GOAL_WEIGHTED_TARDINESS)
    return mean_weight(aim->shop) * aim->usual_duration;
  if (is_greatest(goal))
    return GREATEST_UNIT * aim->usual_duration;
  return goal_is_of_jobs(goal) ? aim->usual_duration : TOTAL_LOAD_UNIT * aim->usual_duration;
}

void aim_finish(Aim *aim) {
  double goals = 0;
  double goals_of_time = 0;
  aim->unit = 0;
  aim->greatest = GOALS;
  for (Goal goal = 0; goal < GOALS; goal++) {
    if (aim->weights[goal] == 0)
      continue;
    aim->unit += aim->weights[goal] * unit_of(aim, goal);
    goals++;
    if (goal_is_of_jobs(goal))
      aim->greatest = ++goals_of_time == 1 && is_greatest(goal) ? goal : GOALS;
  }
  aim->time_share = goals_of_time / fmax(1, goals);
}

static double smooth_late_jobs(const Aim *aim, const Time *ends) {
  double scale = LATE_SCALE * aim->usual_duration;
  double total = 0;
  for (size_t job = 0; job < aim->shop->job_count; job++) {
    double delay = (double)(ends[job] - aim->shop->dues[job]);
    total += delay > 0 ? LATE_STEP + delay / (delay + scale) : 0;
  }
  return total;
}

/* Half of it is the 8-norm of the loads, which falls whenever one of the highest does. */
static double smooth_max_workload(const Shop *shop, const Time *loads, double most) {
  double total = 0;
  for (size_t machine = 0; most > 0 && machine < shop->machine_count; machine++) {
    double share = (double)loads[machine] / most;
    double fourth = share * share * (share * share);
    total += fourth * fourth;
  }
  return most * (1 + sqrt(sqrt(sqrt(total)))) / 2;
}

static double energy_of(const Aim *aim, const Totals *totals, Goal goal) {
  double value = goal_value(aim->shop, goal, totals);
  double smooth = value;
  if (goal == GOAL_LATE_JOBS && aim->weights[goal] > 0)
    smooth = smooth_late_jobs(aim, totals->job_ends);
  else if (goal == GOAL_MAX_WORKLOAD && aim->weights[goal] > 0)
    smooth = smooth_max_workload(aim->shop, totals->loads, value);

  double excess = value > aim->caps[goal] ? value - aim->caps[goal] : 0;
  return aim->weights[goal] * smooth + aim->penalties[goal] * excess;
}

double aim_load_energy(const Aim *aim, const Totals *totals) {
  static const Goal goals[] = {GOAL_TOTAL_WORKLOAD, GOAL_MAX_WORKLOAD, GOAL_TOTAL_SETUP};
  double energy = 0;
  for (size_t k = 0; k < sizeof goals / sizeof *goals; k++)
    if (is_used(aim, goals[k]))
      energy += energy_of(aim, totals, goals[k]);
  return energy;
}

double aim_time_energy(const Aim *aim, const Totals *totals) {
  double energy = 0;
  for (Goal goal = 0; goal < GOALS; goal++)
    if (goal_is_of_jobs(goal) && is_used(aim, goal))
      energy += energy_of(aim, totals, goal);
  return energy;
}

/* The jobs that reach the greatest share its slope. */
static void ask_of_greatest(const Aim *aim, const Totals *totals, Goal goal, double weight,
                            Survey *survey) {
  const Shop *shop = aim->shop;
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

static void ask_of_sum(const Aim *aim, const Totals *totals, Goal goal, double weight,
                       Survey *survey) {
  const Shop *shop = aim->shop;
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

void aim_question(const Aim *aim, const Totals *totals, Survey *survey) {
  for (size_t job = 0; job < aim->shop->job_count; job++)
    survey->slopes[job] = 0;
  survey->has_deadlines = aim->greatest != GOALS;

  /* The makespan comes last, so that its deadlines replace those of a capped goal. */
  for (Goal goal = GOALS; goal-- > 0;) {
    if (!goal_is_of_jobs(goal) || !is_used(aim, goal))
      continue;

    double weight = aim->weights[goal];
    if (aim->penalties[goal] > 0 && goal_value(aim->shop, goal, totals) > aim->caps[goal])
      weight += aim->penalties[goal];
    if (is_greatest(goal))
      ask_of_greatest(aim, totals, goal, weight, survey);
    else
      ask_of_sum(aim, totals, goal, weight, survey);
  }
}

Tolerance aim_tolerance(const Aim *aim, double rise) {
  Tolerance tolerance = {rise, INT64_MAX};
  tolerance.rise += aim->weights[GOAL_LATE_JOBS] * LATE_STEP; /* No slope shows that step. */
  if (aim->shop->has_closures)
    tolerance.rise += CLOSURE_MARGIN * aim->unit;

  double overrun = aim->greatest == GOALS ? INFINITY : rise / aim->weights[aim->greatest];
  if (overrun < (double)SHOP_HORIZON)
    tolerance.overrun = overrun > 0 ? (Time)overrun : 0;
  return tolerance;
}
