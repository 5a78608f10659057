/* How far the values of an objective can be trusted. */
#ifndef STARLING_SOLVERS_GRADIENT_NOISE_LEVEL_H
#define STARLING_SOLVERS_GRADIENT_NOISE_LEVEL_H

enum { NOISE_SAMPLES = 7 };

/* From values at even and very short steps along a line: the scatter of their second differences,
 * or the last digit to which all are rounded. 0 if one is not finite. */
double noise_level(const double values[NOISE_SAMPLES]);

#endif
