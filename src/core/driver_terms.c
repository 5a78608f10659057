/* A driver's terms. How many there are shows only in the first answer, so their memory comes late.
 */
#include "core/driver_parts.h"

static Terms terms_state(Arena *arena, size_t rows, TermCounts counts) {
  return (Terms){counts, arena_state(arena, rows, terms_width(counts) * sizeof(double))};
}

static void reserve_for_solver(Driver *driver, TermCounts counts) {
  const SolverClass *solver_class = driver->solver_class;
  size_t capacity = driver->batch.room.count;
  if (!solver_class->reserve_terms || terms_width(counts) > MOST_COORDINATES / capacity)
    return;

  driver->context.terms = (Terms){counts};
  if (!solver_class->reserve_terms(driver->solver) || driver->arena.exhausted)
    return;

  driver->terms.batch = terms_state(&driver->arena, capacity, counts);
}

void driver_expect_terms(Driver *driver, TermCounts counts) {
  TermStore *store = &driver->terms;
  Arena *arena = &driver->arena;
  if (store->best.rows || terms_width(counts) == 0 || arena->exhausted)
    return;

  store->best = terms_state(arena, 1, counts);
  store->sizes = arena_state(arena, counts.constraints, sizeof(double));
  if (arena->exhausted)
    return;

  terms_copy(store->best, (Terms){0});
  reserve_for_solver(driver, counts);
  driver->context.terms = store->batch;
  for (size_t i = 0; store->batch.rows && i < driver->batch.room.count; i++)
    terms_copy(terms_from(store->batch, i), (Terms){0});

  if (store->batch.rows || driver->solver_class->pass_terms)
    store->single = (Terms){counts, arena_alloc(arena, terms_width(counts), sizeof(double))};
  if (driver->closing.kind)
    driver->closing.kind->reserve_terms(driver->closing.state, arena, counts);
}

void driver_watch_terms(Driver *driver, Terms terms) {
  TermStore *store = &driver->terms;
  if (!store->best.rows && (terms.counts.residuals > 0 || !store->has_residuals))
    driver_expect_terms(driver, terms.counts);
  if (!store->sizes || terms.counts.constraints != store->best.counts.constraints)
    return;

  for (size_t k = 0; k < terms.counts.constraints; k++)
    if (fabs(terms.rows[k]) > store->sizes[k])
      store->sizes[k] = fabs(terms.rows[k]);
}

Terms driver_terms_at(const Driver *driver, const double *x) {
  bool is_best = !score_failed(driver->tally.best) &&
                 !memcmp(x, driver->best_x, driver->space.dim * sizeof *x);
  return is_best ? driver->terms.best : (Terms){0};
}

void driver_pass_terms(Driver *driver, size_t row, Terms terms) {
  if (driver->solver_class->pass_terms && driver->terms.best.rows)
    driver->solver_class->pass_terms(driver->solver, row, terms);
  else if (driver->terms.batch.rows && row < driver->batch.room.count)
    terms_copy(terms_from(driver->terms.batch, row), terms);
}
