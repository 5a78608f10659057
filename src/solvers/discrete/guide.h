/* What a walk has learnt of one group's moves: which kinds pay, and what each move is likely to
 * cost. It draws many candidates for each evaluation, and passes over those that it expects to be
 * refused. */
#ifndef STARLING_SOLVERS_DISCRETE_GUIDE_H
#define STARLING_SOLVERS_DISCRETE_GUIDE_H

#include "core/terms.h"
#include "solvers/discrete/group.h"
#include "solvers/discrete/thermostat.h"

enum { MOST_MODELLED_TERMS = 256 };

/* The record of a kind of move. Recent trials count most. */
typedef struct {
  double trials, progress;
  double fair_trials;
  double level_share;         /* of the trials that changed nothing */
  double misses[MOST_VIEWS];  /* the mean error of each view's predictions */
  double spreads[MOST_VIEWS]; /* the same, for each unit of their deviation */
} KindRecord;

typedef struct {
  Group *group;
  size_t view_count; /* 0 if the group is too large to learn */
  Effects effects[MOST_VIEWS];
  KindRecord *records;
  Features features;
} Guide;

/* Where the walk stands, and what it makes of constraints. */
typedef struct {
  const double *terms; /* those that are modelled: constraints, then equalities */
  TermCounts counts;
  double violation; /* of those terms */
  double slack, temperature;
  Penalty penalty;
} Standpoint;

/* A move that is worth an evaluation. */
typedef struct {
  Move move;
  double allowance;  /* the walk takes it if it rises by no more than this many temperatures */
  size_t candidates; /* that were drawn to find it */
} Pick;

void guide_init(Guide *guide, Group *group, Arena *arena, bool learns);

/* Of all views together. */
size_t guide_feature_count(const Guide *guide);
void guide_add_terms(Guide *guide, Arena *arena, size_t term_count);

size_t guide_draw_kind(const Guide *guide, Random *random);

/* From the point that the group has read. `effort` is about the most candidates to draw. */
void guide_pick(Guide *guide, Random *random, size_t kind, const Standpoint *from, double effort,
                Pick *pick);

/* `changes` are those of the value and of each term, as they came out. An unknown term's is NaN,
 * and is replaced by its prediction. The views are judged only on fair trials: those of new points
 * that were not preferred to others. */
void guide_learn(Guide *guide, size_t kind, const Move *move, const Standpoint *from,
                 double *changes, bool is_fair);

/* Adds a trial to its kind's record. */
void guide_credit(Guide *guide, size_t kind, double rise, bool taken, bool is_new);

#endif
