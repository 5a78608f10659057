/* The stage that writes a CSV row for each evaluation. The caller has written the heading. */
#ifndef STARLING_EVALUATION_LOG_H
#define STARLING_EVALUATION_LOG_H

#include "core/answers.h"
#include "core/space.h"

#include <stdio.h>

typedef struct {
  FILE *file; /* NULL for no log */
  /* NULL, or per variable: NULL, or the CSV cell of each of its choices. */
  const char ***choices;
  int error; /* the errno of a write that failed, or 0 */
} Log;

/* The first of the points is the evaluation with this number. */
void log_write(Log *log, const Space *space, int64_t number, Points points, Answers answers);

#endif
