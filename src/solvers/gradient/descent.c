/* The course of a descent: how it begins, when it tries harder, and when it ends. */
#include "solvers/gradient/descent_parts.h"

#include "solvers/gradient/noise_level.h"

enum { MOST_SLIGHT_MOVES = 3, MOST_REFITS = 4, MOST_RESTORATIONS = 30 };
enum { COARSE_DESCENTS = 8 }; /* this many in a row may take over the long steps of the last */

static const double ENORMOUS = 1e30;
static const double LOUD = 1e6;      /* noise, beside what was assumed */
static const double AUDIBLE = 1e-12; /* beside f */
static const double QUIETER = 0.01;  /* beside what was heard before */

static void open_batch(Descent *descent, size_t stage, size_t count) {
  Errands *errands = &descent->errands;
  descent->stage = stage;
  errands->count = count;
  errands->serial = (errands->serial + 1) % UINT32_MAX;
  errands->handed_out = 0;
  errands->spares_out = 0;
  memset(errands->answered, 0, errands->values.count - 1);
}

static double *add_errand(Descent *descent) {
  Errands *errands = &descent->errands;
  errands->slots[errands->count] = errands->count;
  return points_row(errands->points, errands->count++);
}

size_t descent_trial_count(const Descent *descent) {
  return (size_t)fmin(descent->context->settings[DESCENT_BATCH_SIZE].number, MOST_TRIALS);
}

bool descent_add_trial(Descent *descent, Step step) {
  Errands *errands = &descent->errands;
  if (!subproblem_point(&descent->subproblem, step, points_row(errands->points, errands->count)))
    return false;

  add_errand(descent);
  return true;
}

static void take_slot(const Descent *descent, Site *site, size_t slot) {
  const Errands *errands = &descent->errands;
  descent_set_site(descent, site, points_row(errands->points, slot), errands->scores[slot],
                   points_row(errands->values, slot));
}

void descent_choose(Descent *descent, size_t trial) { take_slot(descent, &descent->next, trial); }

bool descent_was_refused(const Descent *descent, size_t trial) {
  return is_refusal(descent->errands.scores[trial]);
}

void descent_begin_anew(Descent *descent) {
  descent->progress.record = descent->best.score;
  open_batch(descent, STAGE_STARTING, 0);

  size_t count = descent_start_count(descent);
  while (descent->errands.count < count)
    descent_draw_start(descent, add_errand(descent));
}

static SolverPhase end(Descent *descent) {
  descent->context->restarts++;
  descent_begin_anew(descent);
  return SOLVER_ITERATED;
}

static void place_probes(Descent *descent, size_t stage, size_t count) {
  const Domain *domain = &descent->context->domain;
  Errands *errands = &descent->errands;
  open_batch(descent, stage, count);

  for (size_t i = 0; i < count; i++) {
    size_t d = errands->slots[i] / 2;
    double value = descent->centre.x[d] + descent->differences.offsets[errands->slots[i]];
    points_set(errands->points, i, descent->centre.x);
    points_row(errands->points, i)[d] = fmin(fmax(value, domain->floor[d]), domain->ceiling[d]);
  }
}

/* Returns `phase`, unless no variable can be probed. */
static SolverPhase probe(Descent *descent, SolverPhase phase) {
  size_t count = differences_plan(&descent->differences, &descent->centre, descent->errands.slots);
  if (count == 0)
    return end(descent);

  place_probes(descent, STAGE_PROBING, count);
  return phase;
}

/* A point that the screen refused has no residuals, and needs none. */
static bool lacks_terms(const Descent *descent, const Site *site) {
  size_t width = descent->errands.values.dim;
  size_t needed = isfinite(site->score.f) ? width : descent->differences.slopes.dim;
  for (size_t k = 0; k < needed; k++)
    if (isnan(site->values[k]))
      return true;
  return false;
}

static SolverPhase set_out(Descent *descent, SolverPhase phase) {
  Score score = descent->centre.score;
  bool is_refused = is_refusal(score);
  if (lacks_terms(descent, &descent->centre) || !(isfinite(score.f) || is_refused))
    return end(descent);

  descent->progress = (Progress){descent->progress.record, .best = score, .reviewed = score,
                                 .f_when_heard = score.f};
  descent->is_restoring = is_refused;
  descent->has_model = 0;
  if (!differences_are_coarse(&descent->differences) ||
      descent->context->restarts % COARSE_DESCENTS == 0)
    differences_reset(&descent->differences);
  return probe(descent, phase);
}

/* A point from elsewhere may have come without its terms, and is then evaluated again. */
void descent_begin_at_centre(Descent *descent) {
  if (!lacks_terms(descent, &descent->centre)) {
    set_out(descent, SOLVER_ITERATING);
    return;
  }

  open_batch(descent, STAGE_STARTING, 0);
  memcpy(add_errand(descent), descent->centre.x, descent->context->domain.dim * sizeof(double));
}

static SolverPhase take_starts(Descent *descent) {
  const Errands *errands = &descent->errands;
  Site *spare = &descent->spare;
  take_slot(descent, &descent->centre, score_best(errands->scores, errands->count, 0));
  descent->has_overflow |=
      fabs(descent->centre.score.f) > ENORMOUS && descent->centre.score.violation == 0;

  if (score_better(spare->score, descent->centre.score, 0) && !lacks_terms(descent, spare))
    descent_set_site(descent, &descent->centre, spare->x, spare->score, spare->values);
  if (!score_better(descent->progress.record, descent->centre.score, 0))
    descent->progress.record = SCORE_FAILED;
  spare->score = SCORE_FAILED;

  bool is_first = !descent->has_begun;
  SolverPhase phase = set_out(descent, SOLVER_ITERATING);
  return is_first ? SOLVER_STARTING : phase;
}

static void make_model(Descent *descent) {
  Progress *progress = &descent->progress;
  subproblem_reset(&descent->subproblem);
  descent->method->forget(descent);
  descent->has_model = 1;
  progress->moves_with_model = 0;
  progress->gain_with_model = 0;
}

static Verdict plan(Descent *descent) {
  open_batch(descent, STAGE_TRYING, 0);
  if (descent->is_restoring)
    return restoration_plan(descent);

  if (!descent->has_model)
    make_model(descent);
  subproblem_linearise(&descent->subproblem);
  return descent->method->plan(descent);
}

/* Probes of central differences would be too far apart for the room that a screen leaves. */
static bool can_sharpen(const Descent *descent) {
  const Subproblem *subproblem = &descent->subproblem;
  for (size_t i = 0; descent->differences.has_screen && i < subproblem->conditions; i++)
    if (subproblem->multipliers[descent->context->domain.dim + i] != 0)
      return false;
  return !descent->differences.central;
}

static SolverPhase listen(Descent *descent, size_t stage) {
  open_batch(descent, stage, 0);
  for (size_t k = 0; k < NOISE_SAMPLES; k++)
    differences_listen(&descent->differences, &descent->centre, k, add_errand(descent));
  descent->progress.f_when_heard = descent->centre.score.f;
  return SOLVER_ITERATED;
}

/* The noise of a sum of squares goes with its root, which may be far less at the centre than beside
 * it. A model that was learned from noise is of no use.
 *
 * Beside a large offset, the samples may be so far apart that the shape of f sounds like noise.
 * Unlike noise, that fades between closer samples. */
static SolverPhase take_noise(Descent *descent) {
  Differences *differences = &descent->differences;
  double values[NOISE_SAMPLES];
  for (size_t k = 0; k < NOISE_SAMPLES; k++)
    values[k] = descent->errands.scores[k].f;

  double ratio = fabs(descent->centre.score.f / values[NOISE_SAMPLES / 2]);
  double heard = noise_level(values) * sqrt(fmin(ratio, 1));
  if (descent->stage == STAGE_LISTENING_CLOSER) {
    differences->has_offsets = heard > 0 && heard < QUIETER * differences->heard;
    differences->heard = differences->has_offsets ? heard : differences->heard;
    descent->has_model &= !differences->has_offsets;
  } else {
    differences->heard = heard;
    if (!differences->has_offsets && heard > AUDIBLE * fabs(descent->centre.score.f) &&
        differences_may_have_offsets(differences, &descent->centre)) {
      differences->has_offsets = 1;
      return listen(descent, STAGE_LISTENING_CLOSER);
    }
  }

  differences->central = 1;
  if (descent->progress.moves_with_model == 0 || differences->heard > LOUD * differences->noise)
    descent->has_model = 0;
  return probe(descent, SOLVER_ITERATING);
}

/* Noise often falls with f. */
static bool has_stale_noise(const Descent *descent) {
  return descent->differences.heard > 0 &&
         fabs(descent->centre.score.f) < fabs(descent->progress.f_when_heard) / 10;
}

static bool probes_farther(Descent *descent) {
  size_t count =
      differences_plan_farther(&descent->differences, &descent->centre, descent->errands.slots);
  if (count > 0)
    place_probes(descent, STAGE_PROBING_FARTHER, count);
  return count > 0;
}

/* Tries sharper slopes, then longer probes where they saw nothing, then a new model, and at last to
 * be feasible at least. */
static SolverPhase try_harder(Descent *descent) {
  Progress *progress = &descent->progress;
  progress->slight_moves = 0;
  if (descent->is_restoring || !descent_is_promising(descent))
    return end(descent);

  if (can_sharpen(descent) || has_stale_noise(descent))
    return listen(descent, STAGE_LISTENING);
  if (descent->steps_were_misfit && progress->refits++ < MOST_REFITS) {
    descent->has_model = progress->moves_with_model > 0;
    return probe(descent, SOLVER_ITERATED);
  }

  if (progress->has_probed_farther == 0 && probes_farther(descent))
    return SOLVER_ITERATED;

  if (descent_has_aged_model(descent))
    descent->has_model = 0;
  else if (descent->centre.score.violation > 0 && !descent->subproblem.is_elastic)
    descent->is_restoring = 1;
  else
    return end(descent);

  return plan(descent) == VERDICT_TRY ? SOLVER_ITERATED : try_harder(descent);
}

static void move_centre(Descent *descent) {
  const Site *next = &descent->next;
  descent_set_site(descent, &descent->centre, next->x, next->score, next->values);
}

static SolverPhase move(Descent *descent) {
  descent_weigh_move(descent);
  move_centre(descent);

  if (!descent_goes_on(descent))
    return end(descent);
  if (descent->progress.slight_moves > 0 && can_sharpen(descent) && descent_is_promising(descent))
    return listen(descent, STAGE_LISTENING);
  return probe(descent, SOLVER_ITERATED);
}

/* A descent that began where the screen refuses goes on once it is feasible. Any other is over. */
static SolverPhase move_towards_feasible(Descent *descent) {
  bool was_refused = !isfinite(descent->centre.score.f);
  move_centre(descent);
  if (descent->centre.score.violation == 0)
    return was_refused ? set_out(descent, SOLVER_ITERATED) : end(descent);
  if (++descent->progress.restorations >= MOST_RESTORATIONS)
    return end(descent);
  return probe(descent, SOLVER_ITERATED);
}

static SolverPhase follow(Descent *descent, Verdict verdict) {
  if (verdict == VERDICT_TRY)
    return SOLVER_ITERATING;
  if (verdict == VERDICT_STUCK)
    return try_harder(descent);
  return descent->is_restoring ? move_towards_feasible(descent) : move(descent);
}

static SolverPhase take_probes(Descent *descent) {
  Differences *differences = &descent->differences;
  Errands *errands = &descent->errands;
  if (descent->stage == STAGE_PROBING) {
    size_t count =
        differences_plan_again(differences, &descent->centre, errands->values, errands->slots);
    if (count > 0) {
      place_probes(descent, STAGE_PROBING_AGAIN, count);
      return SOLVER_ITERATING;
    }
  }

  descent->steps_were_misfit = differences_take(differences, &descent->centre, errands->values);
  if (differences_were_too_long(differences, &descent->centre) &&
      descent->progress.refits++ < MOST_REFITS)
    return probe(descent, SOLVER_ITERATING);

  Verdict verdict = plan(descent);
  return follow(descent,
                descent->progress.slight_moves >= MOST_SLIGHT_MOVES ? VERDICT_STUCK : verdict);
}

static SolverPhase take_far_probes(Descent *descent) {
  Differences *differences = &descent->differences;
  Errands *errands = &descent->errands;
  Progress *progress = &descent->progress;
  for (size_t i = 0; i < errands->count; i++)
    if (differences_take_farther(differences, &descent->centre, errands->values, errands->slots[i]))
      progress->has_found_reach = 1;
  if (probes_farther(descent))
    return SOLVER_ITERATING;

  if (progress->has_found_reach != 0) {
    progress->has_found_reach = 0;
    descent->has_model = 0;
    return probe(descent, SOLVER_ITERATING);
  }

  progress->has_probed_farther = 1;
  differences_plan(differences, &descent->centre, errands->slots); /* The usual offsets again. */
  return try_harder(descent);
}

static SolverPhase take_batch(Descent *descent) {
  if (descent->errands.count == 0) /* Only a damaged checkpoint has an empty batch. */
    return end(descent);
  if (descent->stage == STAGE_STARTING)
    return take_starts(descent);

  if (lacks_terms(descent, &descent->centre)) { /* The first terms have only just come. */
    descent_begin_at_centre(descent);
    return SOLVER_ITERATING;
  }
  if (descent->stage == STAGE_LISTENING || descent->stage == STAGE_LISTENING_CLOSER)
    return take_noise(descent);
  if (descent->stage == STAGE_PROBING_FARTHER)
    return take_far_probes(descent);
  if (descent->stage != STAGE_TRYING)
    return take_probes(descent);

  size_t count = descent->errands.count < MOST_TRIALS ? descent->errands.count : MOST_TRIALS;
  open_batch(descent, STAGE_TRYING, 0);
  return follow(descent, descent->is_restoring ? restoration_judge(descent)
                                               : descent->method->judge(descent, count));
}

SolverPhase descent_advance(Descent *descent) {
  SolverPhase phase = take_batch(descent);
  descent->has_begun = 1;
  return phase;
}
