/* What the files of a descent need of each other. */
#ifndef STARLING_SOLVERS_GRADIENT_DESCENT_PARTS_H
#define STARLING_SOLVERS_GRADIENT_DESCENT_PARTS_H

#include "solvers/gradient/descent.h"

enum {
  STAGE_STARTING,
  STAGE_PROBING,
  STAGE_PROBING_AGAIN,
  STAGE_TRYING,
  STAGE_LISTENING,
  STAGE_LISTENING_CLOSER,
  STAGE_PROBING_FARTHER,
  STAGES
};

/* A point that the screen refused has a violation, but no f. */
static inline bool is_refusal(Score score) {
  return score.f == INFINITY && score.violation > 0 && !score_failed(score);
}

void descent_begin_anew(Descent *descent);
void descent_begin_at_centre(Descent *descent);
void descent_set_site(const Descent *descent, Site *site, const double *x, Score score,
                      const double *values);

/* Where the next descent may begin, and among how many such points it should choose. */
void descent_draw_start(Descent *descent, double *x);
size_t descent_start_count(const Descent *descent);

/* Takes in a batch that has all its answers, and makes the next. */
SolverPhase descent_advance(Descent *descent);

/* Only a descent that sets a record is worth its last digits. */
bool descent_is_promising(const Descent *descent);

/* Whether the centre has come a long way since the model was made. */
bool descent_has_aged_model(const Descent *descent);

/* These come before and after the move to `next`. */
void descent_weigh_move(Descent *descent);
bool descent_goes_on(Descent *descent);

/* The method while a descent is restoring. */
Verdict restoration_plan(Descent *descent);
Verdict restoration_judge(Descent *descent);

#endif
