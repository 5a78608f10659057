#include "shop/anneal/rules.h"

#include <math.h>

static const double CHANCE_OF_CHANGE = 0.3;

enum { PRESETS_FOR_DUES = 6 };

/* clang-format off */
static const Rule presets[RULE_PRESETS] = {
  /* weight own  job  haste idle detour dues lead overdue lookahead waste */
  {{1.5,   0.3, 0.1, 0.12, 2.5, 2,     1,   1.3, 0,      0.5,      0.6}}, /* tardiness cost */
  {{1,     0.7, 0.7, 0.1,  2,   0.5,   1,   2,   0,      0.1,      1}},   /* the same, by whole jobs */
  {{0,     0,   0,   1,    2,   1,     1,   0,   1,      0,        1}},   /* earliest due date */
  {{0,     0,   0,   0.3,  2,   1,     1,   1.5, 1,      0,        1}},   /* least slack */
  {{0,     0.3, 0.3, 0.1,  2,   1.5,   1,   1.3,  0,      0.1,      1}},   /* cost without weights */
  {{0,     0.3, 1,   0.05, 2,   0.5,   1,   1,   -2,     0.1,      1}},   /* those on time first */
  {{0,     0,   0,   0.5,  3,   1.5,   0,   1.5, 1,      0.1,      1}},   /* most work left */
  {{0,     0.3, 1,   0,    2,   0.5,   0,   1,   1,      0.1,      1}},   /* least work left */
  {{0,     0,   0,   0.1,  30,  1,     0,   1,   1,      1,        5}},   /* least setup */
  {{0,     0,   0,   1,    1,   3,     0,   1,   1,      0,        100}}, /* quickest machine */
};
/* clang-format on */

/* A term changes by a normal draw times its step plus half its size. */
static const struct {
  double low, high, step;
} ranges[RULE_TERMS] = {
    [RULE_WEIGHT] = {0, 10, 0.2},    [RULE_OWN_WORK] = {-3, 10, 0.2},
    [RULE_JOB_WORK] = {-3, 10, 0.2}, [RULE_HASTE] = {0, 100, 0.01},
    [RULE_IDLE] = {0, 1000, 0.2},    [RULE_DETOUR] = {0, 100, 0.2},
    [RULE_DUES] = {0, 1, 0.2},       [RULE_LEAD] = {0, 100, 0.2},
    [RULE_OVERDUE] = {-10, 1, 0.1},  [RULE_LOOKAHEAD] = {0, 100, 0.1},
    [RULE_WASTE] = {0, 1000, 0.2},
};

Rule rule_preset(size_t index, bool heeds_dues) {
  return presets[(index + (heeds_dues ? 0 : PRESETS_FOR_DUES)) % RULE_PRESETS];
}

Rule rule_varied(Rule rule, Random *random) {
  size_t certain = random_below(random, RULE_TERMS);
  for (size_t k = 0; k < RULE_TERMS; k++) {
    if (k != certain && random_uniform(random) >= CHANCE_OF_CHANGE)
      continue;
    double term = rule.terms[k];
    term += random_normal(random) * (ranges[k].step + fabs(term) / 2);
    rule.terms[k] = fmin(fmax(term, ranges[k].low), ranges[k].high);
  }
  return rule;
}

bool rule_is_sound(const Rule *rule) {
  for (size_t k = 0; k < RULE_TERMS; k++)
    if (!(rule->terms[k] >= ranges[k].low && rule->terms[k] <= ranges[k].high))
      return false;
  return true;
}
