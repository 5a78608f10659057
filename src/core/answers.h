/* What an objective says of some points, with the user's signs. */
#ifndef STARLING_CORE_ANSWERS_H
#define STARLING_CORE_ANSWERS_H

#include "core/arena.h"
#include "core/terms.h"

#include <math.h>
#include <stdio.h>

/* Why an evaluation failed. Reasons of the same kind, other than 0, are counted as one. */
typedef struct {
  char text[600]; /* empty if none is known */
  int kind;
} Reason;

static inline Reason reason_of(const char *text, int kind) {
  Reason reason = {.kind = kind};
  snprintf(reason.text, sizeof reason.text, "%s", text);
  return reason;
}

typedef struct {
  size_t count, objectives;
  double *values;     /* per point, one per objective */
  double *violations; /* per point */
  Reason *reason;     /* of those that failed; may be NULL */
  Terms terms;
} Answers;

static inline Answers answers_alloc(Arena *arena, size_t count, size_t objectives) {
  return (Answers){.count = count,
                   .objectives = objectives,
                   .values = arena_alloc(arena, count, objectives * sizeof(double)),
                   .violations = arena_alloc(arena, count, sizeof(double))};
}

static inline Answers answers_slice(Answers answers, size_t first, size_t count) {
  answers.count = count;
  answers.values += first * answers.objectives;
  answers.violations += first;
  answers.terms = terms_from(answers.terms, first);
  return answers;
}

static inline bool answers_failed(Answers answers, size_t index) {
  bool failed = isnan(answers.violations[index]);
  for (size_t k = 0; k < answers.objectives; k++)
    failed |= isnan(answers.values[index * answers.objectives + k]);
  return failed;
}

static inline bool answers_have_reason(Answers answers) {
  return answers.reason && answers.reason->text[0];
}

#endif
