/* A search along a line, by parabolas. It keeps the best length that was tried, and the nearest on
 * either side. */
#ifndef STARLING_SOLVERS_GRADIENT_BRACKET_H
#define STARLING_SOLVERS_GRADIENT_BRACKET_H

typedef struct {
  double length, change; /* the change is that in the merit since length 0 */
} Sample;

typedef struct {
  double slope; /* at length 0; below 0 */
  Sample shorter, best, longer;
  Sample former; /* the `longer` before this one */
} Bracket;

Bracket bracket_open(double slope);
void bracket_add(Bracket *bracket, Sample sample);

/* The length to try next, with the change that is expected there. */
Sample bracket_next(const Bracket *bracket);

#endif
