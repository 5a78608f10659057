/* Points from which a local search may start again. */
#ifndef STARLING_SOLVERS_GRADIENT_STARTS_H
#define STARLING_SOLVERS_GRADIENT_STARTS_H

#include "core/domain.h"

/* Whether a variable's range is so large that most of it is of one order of magnitude too high. */
bool starts_need_magnitudes(const Domain *domain);

/* Uniform in the box; or `by_magnitude`, with each order of magnitude and each sign as likely. */
void starts_draw_anywhere(const Domain *domain, Random *random, bool by_magnitude, double *x);
double starts_draw_one(const Domain *domain, Random *random, bool by_magnitude, size_t d);

/* 1 half of the time, 2 a quarter of the time, and so on. */
size_t starts_draw_few(Random *random, size_t most);

/* Moves `x` a little: whole variables to neighbouring values, a few variables anywhere, or all. */
void starts_draw_near(const Domain *domain, Random *random, bool by_magnitude, double *x);

#endif
