/* A driver's work with a solver of moves, which evaluates for itself within an allowance. */
#include "core/driver_parts.h"

bool driver_will_move(Driver *driver, bool points_wanted) {
  const SolverClass *solver_class = driver->solver_class;
  if (!solver_class->move || !driver->model_gives_scores)
    return false;
  if (driver->batch.origin != BATCH_NONE || driver_injecting(driver))
    return false;

  if (solver_class->will_move)
    return solver_class->will_move(driver->solver, points_wanted);
  if (!solver_class->ask)
    return true;
  return !points_wanted && !driver->inside_iteration;
}

Allowance driver_allowance(const Driver *driver) {
  const Limits *limits = &driver->limits;
  const Tally *tally = &driver->tally;
  Allowance allowance = {.evals = INT64_MAX,
                         .expected_evals = limits_expected_evals(limits, tally),
                         .share = driver_share(driver),
                         .deadline = INFINITY};

  if (limits->evals)
    allowance.evals = limits->evals - tally->evals;
  if (limits->time > 0)
    allowance.deadline = clock_seconds() + limits->time - tally->seconds;
  if (!limits->evals && !limits->iterations)
    allowance.whole_seconds = limits->time;
  return allowance;
}

static void take_report(Driver *driver, MoveReport report) {
  Score score = {report.value};
  if (score_better(score, driver->tally.best, 0)) {
    driver_record_best(driver, score, driver->tally.evals);
    driver_keep_best_point(driver, report.x, (Terms){0});
  } else if (driver->tie_breaker) {
    driver_break_tie(driver, report.x, score, (Terms){0});
  } else if (!score_better(driver->tally.best, score, 0)) {
    driver_keep_best_point(driver, report.x, (Terms){0}); /* The solver knows why it prefers it. */
  }
}

MoveReport driver_move(Driver *driver, const Allowance *allowance) {
  driver_prepare_solver(driver);
  MoveReport report = driver->solver_class->move(driver->solver, allowance);

  driver->tally.evals += report.evals;
  if (report.x)
    take_report(driver, report);
  driver_note_phase(driver, report.phase);
  return report;
}
