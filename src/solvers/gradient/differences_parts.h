/* What the files of the differences need of each other. */
#ifndef STARLING_SOLVERS_GRADIENT_DIFFERENCES_PARTS_H
#define STARLING_SOLVERS_GRADIENT_DIFFERENCES_PARTS_H

#include "solvers/gradient/differences.h"

static const double LEAST_SIZE = 0.1; /* as a share of a variable's scale */

/* A range that is this many times a variable's size says nothing of its scale. */
static const double VAST = 250;

/* What an offset comes to, after the walls and rounding. */
static inline double offset_within(const Domain *domain, size_t d, double x, double offset) {
  return fmin(fmax(x + offset, domain->floor[d]), domain->ceiling[d]) - x;
}

/* What a variable's steps are in proportion to. */
double differences_size(const Differences *differences, size_t d, double x);

/* Whether a probe's values differ too little from the centre's to give a slope. */
bool differences_is_faint(const Differences *differences, const Site *centre, const double *probe);

/* In a fit, with new slopes: finds the shapes, and the least and the most sizes. */
void differences_study_residuals(Differences *differences, const Site *centre, Points values);

#endif
