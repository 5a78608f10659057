/* What the driver's files share with each other. */
#ifndef STARLING_CORE_DRIVER_PARTS_H
#define STARLING_CORE_DRIVER_PARTS_H

#include "core/driver.h"

/* driver_tally.c: scores, the best point, and what the solver is told. */

/* Brings the share and the tolerance up to date, before the solver makes points. */
void driver_prepare_solver(Driver *driver);

/* Scores the points into `outcomes`, counts them, and keeps the best. */
void driver_count(Driver *driver, Points points, const Answers *answers, Outcomes outcomes);

/* The evaluation with this number, counted from 1, is the best so far. */
void driver_record_best(Driver *driver, Score score, int64_t number);
void driver_keep_best_point(Driver *driver, const double *x, Terms terms);

/* The point becomes the best if it has the best score, and the tie breaker prefers it. */
void driver_break_tie(Driver *driver, const double *x, Score score, Terms terms);

/* What a relaxed tolerance needs to know of the solver's points, and must not lose of them. */
void driver_watch_violations(Driver *driver, Points points, Outcomes outcomes);
void driver_begin_relaxing(Driver *driver);

/* After the solver has taken in scores. */
void driver_note_phase(Driver *driver, SolverPhase phase);

/* Gives the solver an injected point, whose outcome is in driver->single. */
void driver_hand_over_injected(Driver *driver, const double *x);

void driver_take_from_queue(Driver *driver, Points points);

/* driver_terms.c */

/* Learns the counts from the first terms that are complete, and the constraints' sizes from all. */
void driver_watch_terms(Driver *driver, Terms terms);

/* driver_sieve.c */

void driver_create_sieve(Driver *driver, const DriverSpec *spec, size_t capacity);

/* Whether a point of this origin is evaluated even if it has been before. */
bool driver_may_repeat(const Driver *driver, size_t origin);

/* True if the point needs no evaluation. Its outcome is then in driver->single, and its terms in
 * `terms`. */
bool driver_answers_freely(Driver *driver, const double *x, uint64_t hash, bool may_repeat,
                           Terms *terms);

/* If the solver has long asked for nothing new, this injects a point that is. */
void driver_break_repetition(Driver *driver, Awaited awaited);

/* STOP_NONE unless the sieve has nothing more to let through. */
Stop driver_sieve_stop(const Driver *driver);

/* driver_closing.c */

void driver_create_closing(Driver *driver, const ClosingClass *kind);

/* The limits without what is kept back for the closing. */
Limits driver_search_limits(const Driver *driver);

void driver_begin_closing(Driver *driver);
void driver_reopen_for_injected(Driver *driver);

/* The next point of its round. False if all of those are out. */
bool driver_closing_point(Driver *driver, double *x);
void driver_closing_take(Driver *driver, size_t index, Score score, Terms terms);

#endif
