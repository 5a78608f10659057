/* Dispatching rules, as settings of one priority index. It generalises the apparent tardiness cost
 * with setups (Lee, Bhaskaran and Pinedo 1997). With times in usual durations, it is
 *
 *   WEIGHT log(weight) - OWN_WORK log(duration) - JOB_WORK log(work left in the job)
 *     - HASTE slack - IDLE (setup and idle time) - DETOUR (duration above the shortest). */
#ifndef STARLING_SHOP_ANNEAL_RULES_H
#define STARLING_SHOP_ANNEAL_RULES_H

#include "core/random.h"

#include <stdbool.h>

enum {
  RULE_WEIGHT,
  RULE_OWN_WORK,
  RULE_JOB_WORK,
  RULE_HASTE,
  RULE_IDLE,
  RULE_DETOUR,
  RULE_DUES,      /* 1 if slack counts from the due dates, and 0 if all jobs are due at once */
  RULE_LEAD,      /* how many times its work the rest of a job is taken to last */
  RULE_OVERDUE,   /* how much of a negative slack counts */
  RULE_LOOKAHEAD, /* how long before it is ready an operation may be chosen */
  RULE_WASTE,     /* what work counts beside the finish, in the choice of a machine */
  RULE_TERMS
};

typedef struct {
  double terms[RULE_TERMS];
} Rule;

/* The well-known ones. */
enum { RULE_PRESETS = 10 };

/* Those for due dates come first if the search heeds them. */
Rule rule_preset(size_t index, bool heeds_dues);

/* Changes a few terms at random. */
Rule rule_varied(Rule rule, Random *random);

bool rule_is_sound(const Rule *rule);

#endif
