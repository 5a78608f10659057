/* Slopes by finite differences, around a *centre*. Whole variables have none. */
#ifndef STARLING_SOLVERS_GRADIENT_DIFFERENCES_H
#define STARLING_SOLVERS_GRADIENT_DIFFERENCES_H

#include "core/solver.h"
#include "solvers/shared/dense.h"

/* An evaluated point. Its values are f, then its conditions, then its residuals. The *conditions*
 * are its constraints and equalities, or else its violation alone. */
typedef struct {
  Score score;
  double *x, *values;
} Site;

/* How the residuals depend on one variable while the others are held, as far as has been seen. */
enum { SHAPE_UNKNOWN, SHAPE_LINEAR, SHAPE_CURVED };

/* A *probe* is the centre with one variable offset. Variable d has the probes 2d and 2d + 1. */
typedef struct {
  const Domain *domain;
  size_t central;         /* 1 once both probes of each variable are used */
  size_t has_screen;      /* 1 once infeasible points have come back without f */
  size_t has_offsets;     /* 1 once large variables have proved to act on a far smaller scale */
  double *least_sizes;    /* in a fit: what a small variable's step goes by; 0 until it is known */
  double *most_sizes;     /* likewise, for a large one; infinite unless it has an offset */
  double *reaches;        /* the scale of a variable that acts only far beyond its own; else 0 */
  unsigned char *faint;   /* whether a variable's probe changed next to nothing */
  unsigned char *shapes;  /* in a fit; they last from one descent to the next */
  double *stretches;      /* of each variable's usual step */
  double *offsets;        /* of each probe; 0 while it is not used */
  double *bends;          /* the second derivatives of f, where they showed; else 0 */
  double *cliffs;         /* the offset of a probe at which f failed or leapt up; else 0 */
  Points slopes;          /* a row per variable: of f and the conditions */
  Points residual_slopes; /* likewise */
  double heard;           /* the noise in f, when it was last measured */
  double noise;           /* that, or the rounding that f is likely to have */
} Differences;

void differences_init(Differences *differences, Arena *arena, const Domain *domain);
void differences_reserve(Differences *differences, Arena *arena, size_t conditions,
                         size_t residuals);

/* Whether the slopes that were just taken have shown that forward steps must be far shorter. */
bool differences_were_too_long(const Differences *differences, const Site *centre);

/* Goes back to forward differences, with the usual steps. */
void differences_reset(Differences *differences);

/* Whether noise has made the usual steps too short throughout. */
bool differences_are_coarse(const Differences *differences);

/* How far a real variable may sensibly move from `x`; 0 for a whole one. */
double differences_scale(const Domain *domain, size_t d, double x);
double differences_reach(const Differences *differences, size_t d, double x); /* or as found */
double differences_forward_step(const Differences *differences, size_t d, double x);

/* These list the probes to evaluate, and return their count: first the usual ones, and then one on
 * the other side of each that gave no f. `values` has a row for each probe. */
size_t differences_plan(Differences *differences, const Site *centre, size_t *probes);
size_t differences_plan_again(Differences *differences, const Site *centre, Points values,
                              size_t *probes);

/* Faint variables are probed ever farther out, until something changes. The first lists the next
 * probes likewise. The second takes one's values, and is true if it has found a reach. */
size_t differences_plan_farther(Differences *differences, const Site *centre, size_t *probes);
bool differences_take_farther(Differences *differences, const Site *centre, Points values,
                              size_t probe);

/* Whether a variable is so large that most of it may be an offset, as in a time stamp. */
bool differences_may_have_offsets(const Differences *differences, const Site *centre);

/* A point of the line along which the noise is measured. */
void differences_listen(const Differences *differences, const Site *centre, size_t index,
                        double *x);

/* Finds the slopes. True if central steps proved far too long or short, and have been changed. */
bool differences_take(Differences *differences, const Site *centre, Points values);

#endif
