#include "core/terms.h"

#include <math.h>

void terms_copy(Terms to, Terms from) {
  const size_t wanted[] = {to.counts.constraints, to.counts.equalities, to.counts.residuals};
  const size_t given[] = {from.counts.constraints, from.counts.equalities, from.counts.residuals};
  size_t written = 0;
  size_t read = 0;

  for (size_t kind = 0; kind < sizeof wanted / sizeof *wanted; kind++) {
    bool fits = from.rows && given[kind] == wanted[kind];
    for (size_t k = 0; k < wanted[kind]; k++)
      to.rows[written + k] = fits ? from.rows[read + k] : NAN;

    written += wanted[kind];
    read += given[kind];
  }
}

double terms_violation(Terms terms, double slack) {
  double sum = 0;
  for (size_t k = 0; k < terms.counts.constraints + terms.counts.equalities; k++) {
    double excess = k < terms.counts.constraints ? terms.rows[k] : fabs(terms.rows[k]) - slack;
    sum += excess < 0 ? 0 : excess;
  }
  return sum;
}
