/* A point's terms are the numbers behind its score: each constraint's own value, then each
 * equality's, then each residual. One that is not known is NaN. */
#ifndef STARLING_CORE_TERMS_H
#define STARLING_CORE_TERMS_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_TERMS = 10000000 }; /* of one kind */

typedef struct {
  size_t constraints; /* met where at most 0 */
  size_t equalities;  /* met where within the context's `slack` of 0 */
  size_t residuals;   /* f is the sum of their squares */
  bool named;         /* the user's functions gave their values by name */
} TermCounts;

/* A row per point, without padding. All zeros is no terms. */
typedef struct {
  TermCounts counts;
  double *rows;
} Terms;

static inline size_t terms_width(TermCounts counts) {
  return counts.constraints + counts.equalities + counts.residuals;
}

static inline double *terms_row(Terms terms, size_t index) {
  return terms.rows + index * terms_width(terms.counts);
}

static inline double *terms_residuals(Terms terms, size_t index) {
  return terms_row(terms, index) + terms.counts.constraints + terms.counts.equalities;
}

/* A view that begins with that row. */
static inline Terms terms_from(Terms terms, size_t index) {
  return terms.rows ? (Terms){terms.counts, terms_row(terms, index)} : terms;
}

/* Copies a first row to a first row. A kind of term that `from` lacks, or has another count of,
 * becomes NaN. */
void terms_copy(Terms to, Terms from);

/* The sum of all that the first row exceeds its constraints by; NaN if one is not known. */
double terms_violation(Terms terms, double slack);

#endif
