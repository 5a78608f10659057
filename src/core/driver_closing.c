/* How a run ends: when the search stops, and the closing that may follow it. */
#include "core/driver_parts.h"

/* The size of a run that only its iterations limit, as far as a closing cares. */
static const int64_t AMPLE_EVALS = 1000;

void driver_create_closing(Driver *driver, const ClosingClass *kind) {
  Closing *closing = &driver->closing;
  Arena *arena = &driver->arena;
  if (!kind)
    return;

  closing->kind = kind;
  closing->state = kind->create(arena, &driver->space);
  arena_keep_indices(arena, &closing->stage, 1, CLOSING_STAGES);
  arena_keep_indices(arena, &closing->stop, 1, STOP_INTERRUPTED + 1);
  arena_keep_indices(arena, &closing->round_size, 1, INT64_MAX / 2);
  arena_keep_indices(arena, &closing->handed_out, 1, INT64_MAX / 2);
  arena_keep_indices(arena, &closing->answered, 1, INT64_MAX / 2);
  arena_keep_indices(arena, &closing->last_eval, 1, INT64_MAX / 2);
  arena_keep(arena, &closing->serial, sizeof closing->serial);
  arena_keep(arena, &closing->limits, sizeof closing->limits);
}

static int64_t evals_left(const Driver *driver) {
  return driver->limits.evals ? driver->limits.evals - driver->tally.evals : INT64_MAX;
}

/* The evaluations that the closing would take if the run had this many in all; 0 for no closing. */
static int64_t closing_cost(const Driver *driver, int64_t total) {
  const Closing *closing = &driver->closing;
  if (!isfinite(driver->tally.best.f) || (closing->kind->needs_terms && !driver->terms.best.rows))
    return 0;

  bool has_room = evals_left(driver) >= closing->kind->least(closing->state);
  return has_room ? closing->kind->cost(closing->state, total) : 0;
}

/* The cost is kept back from the outset, so that it does not matter how many points go out before
 * the first answer. The search gets it only if it ends with nothing that a closing could judge. */
static int64_t search_evals(const Driver *driver) {
  const Closing *closing = &driver->closing;
  int64_t total = driver->limits.evals;
  int64_t evals = total - closing->kind->cost(closing->state, total);
  if (evals < 1 || (driver->tally.evals >= evals && !closing_cost(driver, total)))
    return total;

  int64_t promised = closing->promised < total ? closing->promised : total;
  return evals > promised ? evals : promised;
}

Limits driver_search_limits(const Driver *driver) {
  const Tally *tally = &driver->tally;
  Limits limits = driver->limits;
  if (!driver->closing.kind)
    return limits;

  if (limits.evals)
    limits.evals = search_evals(driver);
  if (limits.time > 0 && tally->evals > 0) {
    int64_t cost = closing_cost(driver, tally->evals);
    limits.time *= (double)tally->evals / (double)(tally->evals + cost);
  }
  return limits;
}

/* At a proven bound, a solver may use the rest of the budget to choose among equal points. */
static bool breaks_ties(const Driver *driver, Limits limits) {
  const SolverClass *solver_class = driver->solver_class;
  if (!solver_class->has_ties_to_break || driver->halt == STOP_FINISHED)
    return false;

  limits.proven_bound = NAN;
  return limits_reached(&limits, &driver->tally, false) == STOP_NONE &&
         solver_class->has_ties_to_break(driver->solver);
}

static Stop stop_within(const Driver *driver, const Limits *limits) {
  const Queue *queue = &driver->queue;
  bool inside_batch = driver->batch.origin != BATCH_NONE || queue->count || queue->proposed;
  Stop reached = limits_reached(limits, &driver->tally, inside_batch);
  if (reached == STOP_OPTIMAL && breaks_ties(driver, *limits))
    reached = STOP_NONE;
  if (!sieve_is_used(&driver->sieve))
    return reached != STOP_NONE ? reached : driver->halt;

  Stop sifted_out = driver->batch.origin == BATCH_NONE ? driver_sieve_stop(driver) : STOP_NONE;
  if (sifted_out != STOP_NONE && (reached == STOP_NONE || reached == STOP_EVALS))
    return sifted_out;
  return reached != STOP_NONE ? reached : driver->halt;
}

static Stop search_stop(const Driver *driver) {
  Limits limits = driver_search_limits(driver);
  return stop_within(driver, &limits);
}

/* A run that stops early has the closing of what it has spent, or else the least one. */
static int64_t closing_budget(const Driver *driver, Stop stop) {
  int64_t spent = driver->tally.evals;
  int64_t left = evals_left(driver);
  if (stop == STOP_EVALS)
    return closing_cost(driver, driver->limits.evals) ? left : 0;

  int64_t wanted = closing_cost(driver, spent);
  if (!wanted && stop != STOP_TIME && closing_cost(driver, spent + AMPLE_EVALS))
    wanted = driver->closing.kind->least(driver->closing.state);
  return wanted < left ? wanted : left;
}

static bool is_called_off(const Driver *driver) {
  return driver->halt == STOP_CALLBACK || driver->halt == STOP_INTERRUPTED;
}

bool driver_closing_is_due(const Driver *driver) {
  const Closing *closing = &driver->closing;
  if (!closing->kind || closing->stage != CLOSING_WAITS || is_called_off(driver))
    return false;

  Stop stop = search_stop(driver);
  return stop != STOP_NONE && closing_budget(driver, stop) > 0;
}

Stop driver_stop(const Driver *driver) {
  const Closing *closing = &driver->closing;
  if (!closing->kind)
    return stop_within(driver, &driver->limits);
  if (closing->stage == CLOSING_WAITS)
    return driver_closing_is_due(driver) ? STOP_NONE : search_stop(driver);
  if (closing->stage == CLOSING_DONE) /* Only a damaged checkpoint lacks the reason. */
    return closing->stop != STOP_NONE ? (Stop)closing->stop : STOP_FINISHED;

  if (evals_left(driver) <= 0)
    return STOP_EVALS;
  return is_called_off(driver) ? driver->halt : STOP_NONE;
}

static bool same_limit(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

static bool same_limits(const Limits *a, const Limits *b) {
  return a->evals == b->evals && a->iterations == b->iterations && a->stall == b->stall &&
         a->time == b->time && same_limit(a->target, b->target) &&
         same_limit(a->target_error, b->target_error);
}

/* Under other limits the search may go on, and its answer must then be judged again. */
void driver_limit(Driver *driver, Limits limits) {
  Closing *closing = &driver->closing;
  if (!same_limits(&limits, &driver->limits))
    driver->sieve.refusals = 0;
  driver->limits = limits;

  bool has_changed = closing->kind && !same_limits(&limits, &closing->limits);
  if (has_changed && evals_left(driver) > 0)
    closing->stage = CLOSING_WAITS;
}

void driver_promise(Driver *driver, int64_t evals) {
  Closing *closing = &driver->closing;
  if (closing->stage == CLOSING_WAITS && evals > closing->promised)
    closing->promised = evals;
}

/* The other limits wait for injected points, which may change the answer. */
void driver_reopen_for_injected(Driver *driver) {
  Closing *closing = &driver->closing;
  if (closing->stop != STOP_EVALS && closing->stop != STOP_TIME)
    closing->stage = CLOSING_WAITS;
}

static void open_round(Closing *closing, size_t size) {
  closing->stage = size ? CLOSING_UNDER_WAY : CLOSING_DONE;
  closing->serial++;
  closing->round_size = size;
  closing->handed_out = 0;
  closing->answered = 0;
}

void driver_begin_closing(Driver *driver) {
  Closing *closing = &driver->closing;
  Stop stop = search_stop(driver);
  int64_t budget = closing_budget(driver, stop);
  Standing standing = {.space = &driver->space,
                       .solver_class = driver->solver_class,
                       .solver = driver->solver,
                       .best_x = driver->best_x,
                       .best_terms = driver->terms.best,
                       .slack = driver->context.slack};

  closing->stop = stop;
  closing->limits = driver->limits;
  closing->last_eval = (size_t)(driver->tally.evals + budget);
  open_round(closing, closing->kind->begin(closing->state, standing, budget));
}

bool driver_closing_point(Driver *driver, double *x) {
  Closing *closing = &driver->closing;
  if (closing->handed_out >= closing->round_size)
    return false;

  const Space *space = &driver->space;
  closing->kind->point(closing->state, closing->handed_out++, x);
  for (size_t d = 0; d < space->dim; d++)
    x[d] = fmin(fmax(x[d], space->lower[d]), space->upper[d]);
  return true;
}

void driver_closing_take(Driver *driver, size_t index, Score score, Terms terms) {
  Closing *closing = &driver->closing;
  if (closing->stage != CLOSING_UNDER_WAY)
    return;

  closing->kind->take(closing->state, index, score, terms);
  if (++closing->answered < closing->round_size)
    return;

  int64_t left = (int64_t)closing->last_eval - driver->tally.evals;
  open_round(closing, closing->kind->end_round(closing->state, left));
}
