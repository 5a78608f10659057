/* What an anneal minimises: its energy. That is a weighted sum of goals, each made smooth enough to
 * follow, and perhaps a penalty on a goal that must not get worse. */
#ifndef STARLING_SHOP_ANNEAL_AIM_H
#define STARLING_SHOP_ANNEAL_AIM_H

#include "shop/anneal/retime.h"
#include "shop/anneal/survey.h"

typedef struct {
  double weights[GOALS];
  double penalties[GOALS], caps[GOALS]; /* per unit of a goal above its cap */
  double usual_duration;                /* the shop's scale of time */
} Aim;

/* The part of the energy that is known before any timing, and the rest. */
double aim_load_energy(const Aim *aim, const Shop *shop, const Totals *totals);
double aim_time_energy(const Aim *aim, const Shop *shop, const Totals *totals);

/* The share of its goals that depend on the jobs' ends. */
double aim_time_share(const Aim *aim);

/* Writes the survey's question. */
void aim_question(const Aim *aim, const Shop *shop, const Totals *totals, Survey *survey);

/* When to give up on a trial in which the time energy may rise by so much. */
Tolerance aim_tolerance(const Aim *aim, const Shop *shop, double rise);

#endif
