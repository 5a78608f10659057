/* What the solvers that step on a shop share: first schedules, and the best one so far. */
#ifndef STARLING_SHOP_PLAIN_INCUMBENT_H
#define STARLING_SHOP_PLAIN_INCUMBENT_H

#include "shop/decoder.h"
#include "shop/plain/walk.h"

typedef struct {
  SolverContext *context;
  const Shop *shop;
  Decoder *decoder;
  Points keys;
  Quality quality;
  size_t is_news; /* the driver has yet to hear of it */
} Incumbent;

#define NO_QUALITY ((Quality){SHOP_HORIZON, 0})

/* The context's model is the problem's decoder, which must give the makespan alone. */
bool incumbent_check(const SolverContext *context, Error *error);

/* False if memory ran out. */
bool incumbent_init(Incumbent *best, SolverContext *context);

/* Decodes keys by a rule, and rewrites them so that they stand for that schedule under any of the
 * rules that obey machine keys. */
Quality incumbent_settle(Incumbent *best, DecodeRule rule, double *keys);

/* The same for a point that was evaluated by the problem's own rule. It is offered too. */
Quality incumbent_adopt(Incumbent *best, const double *x, double *keys);

/* Keys of a greedy schedule: most work remaining first, each order shaken by up to `disorder`. */
void incumbent_draft(Incumbent *best, double disorder, double *keys);

void incumbent_offer(Incumbent *best, const double *keys, Quality quality);

MoveReport incumbent_report(Incumbent *best, int64_t evals, SolverPhase phase);

/* Describes keys of a known quality. */
Member incumbent_member(const Incumbent *best, const double *keys, Quality quality);

size_t incumbent_largest_batch(const SolverContext *context);

#endif
