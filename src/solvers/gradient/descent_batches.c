/* A descent as the driver sees it: its memory, and how its points go out and come back. */
#include "solvers/gradient/descent_parts.h"

enum { MOST_VARIABLES = 1000, MOST_SLOPES = 20000000, MOST_CONDITION_SLOPES = 2000000 };

/* After so many spare points, one that is still awaited goes out again, in case it was lost. */
enum { SPARES_PER_REMINDER = 256 };

static const char *const restart_rules[] = {"mixed", "anywhere", "near", NULL};

const Option descent_options[DESCENT_OPTIONS] = {
    [DESCENT_STEP] = {"step", OPTION_NUMBER, .low = 1e-12, .high = 1, .preset = 0.25,
                      .help = "length of a descent's first step, as a share of the ranges"},
    [DESCENT_RESTARTS] = {"restarts", OPTION_CHOICE, .preset_choice = "mixed",
                          .choices = restart_rules,
                          .help = "where later descents begin: anywhere, near the best, or both"},
    [DESCENT_BATCH_SIZE] = {"batch_size", OPTION_COUNT, .low = 1, .high = 1024, .preset = 1,
                            .fixed = true, .help = "points that you can evaluate at once"},
};

bool descent_check(const SolverContext *context, Error *error) {
  size_t dim = context->domain.dim;
  if (dim > MOST_VARIABLES)
    return error_set(error, "it takes up to %d variables; got %zu", MOST_VARIABLES, dim);
  return true;
}

static size_t slot_count(const SolverContext *context) {
  size_t probes = 2 * context->domain.dim;
  return probes > MOST_TRIALS ? probes : MOST_TRIALS;
}

static size_t in_whole_batches(const SolverContext *context, size_t count) {
  size_t size = (size_t)context->settings[DESCENT_BATCH_SIZE].number;
  return (count + size - 1) / size * size;
}

size_t descent_largest_batch(const SolverContext *context) {
  return in_whole_batches(context, slot_count(context));
}

static double *unknown_values(Arena *arena, size_t width) {
  double *values = arena_state(arena, width, sizeof *values);
  for (size_t k = 0; values && k < width; k++)
    values[k] = NAN;
  return values;
}

/* Without constraints and equalities, the violation is the one condition. */
static void reserve_values(Descent *descent, TermCounts counts) {
  Arena *arena = descent->context->arena;
  size_t constraints = counts.constraints + counts.equalities ? counts.constraints : 1;
  size_t conditions = constraints + counts.equalities;
  size_t width = 1 + conditions + counts.residuals;

  descent->errands.values = points_state(arena, slot_count(descent->context) + 1, width);
  descent->centre.values = unknown_values(arena, width);
  descent->next.values = unknown_values(arena, width);
  descent->spare.values = unknown_values(arena, width);
  differences_reserve(&descent->differences, arena, conditions, counts.residuals);
  subproblem_reserve(&descent->subproblem, constraints, counts.equalities);
  descent->restoring_step = subproblem_step_state(&descent->subproblem);
  descent->method->reserve(descent);
}

static void declare_site(Site *site, Arena *arena, size_t dim) {
  site->score = SCORE_FAILED;
  site->x = points_state(arena, 1, dim).data;
  arena_keep(arena, &site->score, sizeof site->score);
}

static void declare_errands(Errands *errands, const SolverContext *context) {
  Arena *arena = context->arena;
  size_t slots = slot_count(context);
  errands->points = points_state(arena, descent_largest_batch(context), context->domain.dim);
  errands->slots = arena_indices(arena, slots, slots);
  errands->answered = arena_state(arena, slots, 1);
  errands->scores = arena_state(arena, slots, sizeof(Score));
  arena_keep_indices(arena, &errands->count, 1, slots + 1);
  arena_keep_indices(arena, &errands->handed_out, 1, slots + 1);
  arena_keep(arena, &errands->spares_out, sizeof errands->spares_out);
  arena_keep(arena, &errands->serial, sizeof errands->serial);
}

bool descent_init(Descent *descent, SolverContext *context, const Method *method) {
  Arena *arena = context->arena;
  size_t dim = context->domain.dim;
  descent->context = context;
  descent->method = method;
  descent->diagonal = points_alloc(arena, dim, dim);
  declare_errands(&descent->errands, context);
  differences_init(&descent->differences, arena, &context->domain);
  descent->clues = clues_state(arena, dim, descent->differences.shapes);
  descent->best_clues = clues_state(arena, dim, descent->differences.shapes);
  descent->origin_clues = clues_state(arena, dim, descent->differences.shapes);
  subproblem_init(&descent->subproblem, context, &descent->centre, &descent->differences);

  Site *sites[] = {&descent->centre, &descent->next, &descent->spare, &descent->best,
                   &descent->origin};
  for (size_t k = 0; k < sizeof sites / sizeof(Site *); k++)
    declare_site(sites[k], arena, dim);

  size_t *flags[] = {&descent->has_begun, &descent->has_model, &descent->steps_were_misfit,
                     &descent->is_restoring, &descent->has_overflow};
  for (size_t k = 0; k < sizeof flags / sizeof *flags; k++)
    arena_keep_indices(arena, flags[k], 1, 2);

  arena_keep_indices(arena, &descent->stage, 1, STAGES);
  arena_keep(arena, &descent->progress, sizeof descent->progress);
  reserve_values(descent, (TermCounts){0});
  if (arena->exhausted)
    return false;

  descent_begin_anew(descent);
  return true;
}

bool descent_reserve_terms(void *solver) {
  Descent *descent = solver;
  size_t dim = descent->context->domain.dim;
  TermCounts counts = descent->context->terms.counts;
  if (!descent->method->uses_residuals)
    counts.residuals = 0;

  descent->has_terms = terms_width(counts) > 0 && terms_width(counts) <= MOST_SLOPES / dim &&
                       counts.constraints + counts.equalities <= MOST_CONDITION_SLOPES / dim;
  if (descent->has_terms)
    reserve_values(descent, counts);
  return descent->has_terms;
}

/* From the score, and a row of the context's terms. */
static void write_values(const Descent *descent, Score score, size_t row, double *values) {
  size_t width = descent->errands.values.dim;
  Terms terms = descent->context->terms;
  bool is_known = !score_failed(score) && (terms.rows || !descent->has_terms);
  for (size_t k = 0; k < width; k++)
    values[k] = NAN;
  if (!is_known)
    return;

  size_t written = 0;
  values[written++] = score.f;
  if (!descent->has_terms || terms.counts.constraints + terms.counts.equalities == 0)
    values[written++] = score.violation;
  if (descent->has_terms)
    memcpy(values + written, terms_row(terms, row), (width - written) * sizeof *values);
}

static void set_place(const Descent *descent, Site *site, const double *x, Score score) {
  site->score = score;
  memcpy(site->x, x, descent->context->domain.dim * sizeof *x);
}

void descent_set_site(const Descent *descent, Site *site, const double *x, Score score,
                      const double *values) {
  set_place(descent, site, x, score);
  memcpy(site->values, values, descent->errands.values.dim * sizeof *values);
}

static void note_score(Descent *descent, const double *x, Score score) {
  descent->differences.has_screen |= is_refusal(score);
  if (score_better(score, descent->best.score, 0))
    set_place(descent, &descent->best, x, score);
}

static void take_errand(Descent *descent, size_t index, Score score, size_t row) {
  Errands *errands = &descent->errands;
  size_t slot = errands->slots[index];
  errands->scores[slot] = score;
  errands->answered[index] = true;
  write_values(descent, score, row, points_row(errands->values, slot));

  note_score(descent, points_row(errands->points, index), score);
  if (score_better(score, descent->progress.best, 0))
    descent->progress.best = score;
}

/* The last row of values belongs to no slot. */
static void offer_to_site(Descent *descent, Site *site, const double *x, Score score, size_t row) {
  Points values = descent->errands.values;
  if (!score_better(score, site->score, 0))
    return;

  write_values(descent, score, row, points_row(values, values.count - 1));
  descent_set_site(descent, site, x, score, points_row(values, values.count - 1));
}

static void take_spare(Descent *descent, const double *x, Score score, size_t row) {
  note_score(descent, x, score);
  offer_to_site(descent, &descent->spare, x, score, row);
}

Points descent_ask(void *solver) {
  Descent *descent = solver;
  Errands *errands = &descent->errands;
  size_t count = in_whole_batches(descent->context, errands->count);
  for (size_t i = errands->count; i < count; i++)
    descent_draw_start(descent, points_row(errands->points, i));
  return points_slice(errands->points, 0, count);
}

SolverPhase descent_tell(void *solver, const Score *scores) {
  Descent *descent = solver;
  Errands *errands = &descent->errands;
  for (size_t i = 0; i < errands->count; i++)
    take_errand(descent, i, scores[i], i);
  for (size_t i = errands->count; i < in_whole_batches(descent->context, errands->count); i++)
    take_spare(descent, points_row(errands->points, i), scores[i], i);
  return descent_advance(descent);
}

static size_t first_unanswered(const Errands *errands) {
  size_t index = 0;
  while (index < errands->count && errands->answered[index])
    index++;
  return index;
}

/* The memo has the point's place in its batch, which for a spare one is past the end. */
void descent_propose(void *solver, double *x, Memo *memo) {
  Descent *descent = solver;
  Errands *errands = &descent->errands;
  size_t index = errands->count;
  if (errands->handed_out < errands->count)
    index = errands->handed_out++;
  else if (++errands->spares_out % SPARES_PER_REMINDER == 0)
    index = first_unanswered(errands);

  memo->index = index;
  memo->numbers[0] = (double)errands->serial;
  if (index < errands->count)
    memcpy(x, points_row(errands->points, index), errands->points.dim * sizeof *x);
  else
    descent_draw_start(descent, x);
}

SolverPhase descent_receive(void *solver, const double *x, const Memo *memo, Score score) {
  Descent *descent = solver;
  Errands *errands = &descent->errands;
  if (memo->numbers[0] == (double)errands->serial && memo->index < errands->count)
    take_errand(descent, memo->index, score, 0);
  else
    take_spare(descent, x, score, 0);

  return first_unanswered(errands) < errands->count ? SOLVER_ITERATING : descent_advance(descent);
}

/* A point that beats all others begins a descent at once. */
void descent_adopt(void *solver, const double *x, Score score) {
  Descent *descent = solver;
  if (!score_better(score, descent->best.score, 0))
    return;

  if (score_failed(descent->best.score))
    set_place(descent, &descent->origin, x, score);
  note_score(descent, x, score);
  descent->centre.score = SCORE_FAILED;
  offer_to_site(descent, &descent->centre, x, score, 0);
  descent->progress.record = SCORE_FAILED;
  descent_begin_at_centre(descent);
}

/* The members are the centre and the best point. Before the first scores, they are two starts. */
bool descent_member(const void *solver, size_t index, Member *member) {
  const Descent *descent = solver;
  if (index > 1)
    return false;

  const Site *site = index == 0 ? &descent->centre : &descent->best;
  bool is_known = !score_failed(site->score);
  *member = (Member){.x = is_known ? site->x : points_row(descent->errands.points, index),
                     .score = site->score,
                     .evaluated = is_known};
  return true;
}
