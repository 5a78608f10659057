/* Quadratic models of the objective and of each constraint, around one centre.
 *
 * They live in a frame in which the trust region is the unit ball: x = centre + u * axes. A fit
 * changes the Hessians as little as the points allow, as in Powell's NEWUOA. But the change is
 * measured in the frame, and the frame follows the curvature, so an ill-conditioned function soon
 * looks round. Nor need a model pass through the points: the far ones count less. */
#ifndef STARLING_SOLVERS_LOCAL_QUADRATICS_H
#define STARLING_SOLVERS_LOCAL_QUADRATICS_H

#include "solvers/shared/dense.h"
#include "solvers/shared/observations.h"

typedef struct {
  const Dense *dense;
  size_t rank;        /* the number of axes: variables that are held have none */
  size_t outputs;     /* the objective, and then the constraints */
  Points axes, duals; /* u[k] is the product of dual k with x - centre */
  Points hessians;    /* room for one square per output */
  Points gradients;   /* one row per output */
  double *curvatures; /* of the Lagrangian, along each axis */
  double *blind_spot; /* the unit direction in which the objective's slope is least known */
  double certainty;   /* how well it is known there: about 1 with a point on the unit sphere */
  size_t *order;      /* the observations in a fit; those with an objective value come first */
  Points u, whitened, kernel, precision, columns, slopes, square, turn, work, rows;
  double *lengths;
} Quadratics;

void quadratics_init(Quadratics *models, Arena *arena, size_t dim, size_t most_points,
                     SimdTarget target);
/* Makes room for the models themselves, once their number is known. */
void quadratics_reserve(Quadratics *models, Arena *arena, size_t outputs);

void quadratics_flatten(Quadratics *models);

/* Flattens the models too. Each variable with a positive step gets an axis of that length. */
void quadratics_reset(Quadratics *models, const double *steps);

/* False if the numbers broke down. */
bool quadratics_fit(Quadratics *models, const Observations *seen, size_t centre, Random *random);

/* Turns the axes to those of the Lagrangian, and stretches them a little towards equal curvature.
 * A curvature far below `gain` counts as none. No axis grows beyond `widths`. */
bool quadratics_align(Quadratics *models, const double *multipliers, double gain,
                      const double *widths, double rate);

/* Raises the objective's curvature along each axis to at least the geometric mean of all. With few
 * points, a low curvature is mostly an error of the fit. It follows `quadratics_align`. */
void quadratics_even_out(Quadratics *models);

/* Sets the curvatures along an axis to those of a parabola through three observations on it. */
void quadratics_bend(Quadratics *models, const Observations *seen, size_t axis,
                     const size_t three[3]);

/* Gives up the axis along which a variable moves. Observations must then agree in that variable. */
void quadratics_hold(Quadratics *models, size_t d);

void quadratics_resize(Quadratics *models, double factor);

/* How far the trust region reaches along a variable. */
double quadratics_reach(const Quadratics *models, size_t d);

/* The change that a model expects of a step. If `slope` is given, it takes the gradient there. */
double quadratics_change(Quadratics *models, size_t output, const double *u, double *slope);

/* The squared distance of each observation from the centre, in the frame. */
const double *quadratics_distances(Quadratics *models, const Observations *seen, size_t centre);

static inline Points quadratics_axes(const Quadratics *models) {
  return points_slice(models->axes, 0, models->rank);
}

#endif
