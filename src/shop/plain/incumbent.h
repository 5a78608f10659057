/* What the solvers of a plain shop's makespan share: first schedules, the best one so far, and the
 * keys by which the driver knows them. */
#ifndef STARLING_SHOP_PLAIN_INCUMBENT_H
#define STARLING_SHOP_PLAIN_INCUMBENT_H

#include "core/solver.h"
#include "shop/decoder.h"
#include "shop/solution.h"

/* A cost here is the makespan, and among equals the total workload. */
typedef struct {
  SolverContext *context;
  const Shop *shop;
  Decoder *decoder;
  Solution solution;
  size_t is_news; /* the driver has yet to hear of it */

  /* Scratch memory. */
  double *report_keys, *member_keys;
  double *priorities;
  uint32_t *next_operation; /* of each job */
} Incumbent;

/* The context's model is the problem's decoder, which must give the makespan alone. */
bool incumbent_check(const SolverContext *context, Error *error);

/* False if memory ran out. */
bool incumbent_init(Incumbent *best, SolverContext *context);

/* In a list that has each job once per operation, makes the h-th occurrence its h-th operation. */
void incumbent_number_operations(const Incumbent *best, uint32_t *jobs);

/* Places the solution's operations by a rule, and replaces it by the outcome. */
void incumbent_settle(Incumbent *best, DecodeRule rule, Solution *solution);

/* The solution for which a point stands by the problem's own rule. It is offered too. */
void incumbent_adopt(Incumbent *best, const double *x, Solution *solution);

/* A greedy solution: most work remaining first, each priority shaken by up to `disorder`. */
void incumbent_draft(Incumbent *best, double disorder, Solution *solution);

void incumbent_offer(Incumbent *best, const Solution *solution);

MoveReport incumbent_report(Incumbent *best, int64_t evals, SolverPhase phase);

Member incumbent_member(const Incumbent *best, const Solution *solution);

/* Gives a member the best solution so far as its own best. */
void incumbent_remember(const Incumbent *best, Member *member);

size_t incumbent_largest_batch(const SolverContext *context);

#endif
