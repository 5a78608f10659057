/* The sieve answers the points that need no evaluation: those that were evaluated before, and those
 * that a screen of cheap constraints refuses. They cost nothing, and only the solver sees them. */
#ifndef STARLING_CORE_SIEVE_H
#define STARLING_CORE_SIEVE_H

#include "core/seen.h"
#include "core/terms.h"

/* Gives a complete point's violation, and its terms. It may raise an error. */
typedef struct {
  double (*violation)(void *subject, const double *x, Terms *terms);
  void *subject;
} Screen;

typedef struct {
  Screen screen; /* all zeros if there is none */
  bool remembers;
  bool has_reals; /* some free variable is real */
  Seen seen;
  double settings;          /* how many points there are, if it remembers; else INFINITY */
  size_t next_setting;      /* all those before this one have been seen */
  size_t repeats, refusals; /* since a point last passed */

  /* The open batch, of which the driver keeps only the points that passed. */
  size_t asked, sifted;
  size_t *rows;      /* for each point that passed, its place among those asked */
  uint64_t *hashes;  /* for each point that was asked */
  Outcomes outcomes; /* likewise */
} Sieve;

static inline bool sieve_is_used(const Sieve *sieve) {
  return sieve->remembers || sieve->screen.violation;
}

#endif
