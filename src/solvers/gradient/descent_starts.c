/* Where the next descent begins. */
#include "solvers/gradient/descent_parts.h"

#include "solvers/gradient/starts.h"

enum { MIXED, ANYWHERE, NEAR };
enum { DRAWS_ANYWHERE = 4 };
enum { RETURN_EVERY = 3 }; /* one near start in so many is near the origin */

/* Shares of a fit's near starts, each of what the one before leaves. */
static const double SHARE_OF_REVIVALS = 0.5, SHARE_OF_GUESSES = 0.6, SHARE_OF_VARIATIONS = 0.7;

/* Two starts anywhere and two near ones out of every six, where magnitudes may matter. */
static bool draws_by_magnitude(const Descent *descent) {
  const SolverContext *context = descent->context;
  bool may = descent->method->uses_residuals || descent->has_overflow ||
             starts_need_magnitudes(&context->domain);
  return may && context->restarts > 0 && context->restarts / 2 % 3 != 2;
}

static bool draws_near(const Descent *descent) {
  const SolverContext *context = descent->context;
  int rule = context->settings[DESCENT_RESTARTS].choice;
  bool is_its_turn =
      descent->method->uses_residuals ? context->restarts % 4 != 3 : context->restarts % 2 == 0;
  bool wants = rule == MIXED ? is_its_turn : rule == NEAR;
  return wants && !score_failed(descent->best.score);
}

/* A start at 0 says nothing of a model's sizes. */
static bool has_guess(const Descent *descent) {
  for (size_t d = 0; d < descent->context->domain.dim; d++)
    if (descent->origin.x[d] != 0)
      return !score_failed(descent->origin.score);
  return false;
}

/* A fit that fails has mostly lost a term of its model, or had a guess that was nearly right. */
static bool draws_for_fit(Descent *descent, double *x) {
  const Domain *domain = &descent->context->domain;
  Random *random = descent->context->random;
  if (random_uniform(random) < SHARE_OF_REVIVALS &&
      fit_starts_revive(domain, random, descent->best_clues, x))
    return true;

  if (has_guess(descent) && random_uniform(random) < SHARE_OF_GUESSES)
    return fit_starts_vary(domain, random, descent->origin_clues, x);
  return random_uniform(random) < SHARE_OF_VARIATIONS &&
         fit_starts_vary(domain, random, descent->best_clues, x);
}

void descent_draw_start(Descent *descent, double *x) {
  SolverContext *context = descent->context;
  if (!draws_near(descent)) {
    starts_draw_anywhere(&context->domain, context->random, draws_by_magnitude(descent), x);
    return;
  }

  if (descent->method->uses_residuals && draws_for_fit(descent, x))
    return;

  const Site *origin = &descent->origin;
  bool returns = !score_failed(origin->score) && random_below(context->random, RETURN_EVERY) == 0;
  memcpy(x, returns ? origin->x : descent->best.x, context->domain.dim * sizeof *x);
  starts_draw_near(&context->domain, context->random, draws_by_magnitude(descent), x);
}

size_t descent_start_count(const Descent *descent) {
  bool chooses = descent->context->restarts == 0 || draws_by_magnitude(descent);
  return chooses && !draws_near(descent) ? DRAWS_ANYWHERE : 1;
}
