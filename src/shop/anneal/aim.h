/* What an anneal minimises: its energy. That is a weighted sum of goals, each made smooth enough to
 * follow, and perhaps a penalty on a goal that should not get worse. */
#ifndef STARLING_SHOP_ANNEAL_AIM_H
#define STARLING_SHOP_ANNEAL_AIM_H

#include "shop/anneal/retime.h"
#include "shop/anneal/survey.h"

typedef struct {
  const Shop *shop;
  double usual_duration; /* the shop's scale of time */
  double weights[GOALS];
  double penalties[GOALS], caps[GOALS]; /* per tick of a goal above its cap */

  /* These follow from the rest. */
  double unit;       /* about what a poor place for one operation costs: the unit of temperature */
  double time_share; /* of its weighted goals, those that depend on the jobs' ends */
  Goal greatest;     /* its one such goal, if that is the greatest over the jobs; else GOALS */
} Aim;

void aim_finish(Aim *aim);

/* The part of the energy that is known before any timing, and the rest. */
double aim_load_energy(const Aim *aim, const Totals *totals);
double aim_time_energy(const Aim *aim, const Totals *totals);

/* Writes the survey's question. */
void aim_question(const Aim *aim, const Totals *totals, Survey *survey);

/* When to give up on a trial in which the time energy may rise by so much. */
Tolerance aim_tolerance(const Aim *aim, double rise);

#endif
