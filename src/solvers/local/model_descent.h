/* One descent of `trust_region`. It begins with a design of two points along each variable. Then
 * comes a trial at a time: the best point of the models within the region. The region grows if the
 * trial gains what they promised, and shrinks if not. After a poor trial, a probe first fills the
 * widest gap in what the points show. While a trial is out, further points are its companions. */
#ifndef STARLING_SOLVERS_LOCAL_MODEL_DESCENT_H
#define STARLING_SOLVERS_LOCAL_MODEL_DESCENT_H

#include "solvers/local/local_model.h"

/* Counts are numbers, so that any saved value is harmless. */
typedef struct {
  double radius;             /* as a share of the first */
  double proposed, answered; /* points */
  double trial, patience;    /* the open trial's number, or 0; and the answers to wait for it */
  double idle;               /* times in a row that the models promised nothing */
  double low, high, latest;  /* the range of the latest values, and how many those are */
} DescentProgress;

typedef struct {
  LocalModel local;
  DescentProgress progress;
  double *origin, *steps; /* of the design. The caller sets them; a step of 0 holds a variable */
  size_t designed, has_model, is_stale, wants_probe;
} ModelDescent;

void model_descent_init(ModelDescent *descent, const SolverContext *context, bool is_lean);

void model_descent_begin(ModelDescent *descent);

/* Just after that: the origin is the told point with index 0. */
void model_descent_adopt(ModelDescent *descent, Score score);

static inline bool model_descent_is_designing(const ModelDescent *descent) {
  return descent->designed <= 2 * descent->local.models.rank;
}

/* The next point. They are numbered from 1. False if the descent is over. */
bool model_descent_propose(ModelDescent *descent, double *x);

/* Takes the answer for a point, which is the told one with index `told`. False if the descent is
 * over: its values have stopped changing, or change too little ever to catch up with `record`. */
bool model_descent_receive(ModelDescent *descent, const double *x, double number, Score score,
                           size_t told, Score record);

/* The latest two answers were the design's for one axis, and `centre` was then the centre. They
 * show the curvature along it, and the design goes on from the best point so far. */
void model_descent_finish_axis(ModelDescent *descent, size_t centre);

#endif
