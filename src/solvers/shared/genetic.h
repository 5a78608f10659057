/* The genetic algorithm of NSGA-II and NSGA-III, which differ only in who survives. Parents win
 * binary tournaments. Children come from simulated binary crossover and polynomial mutation,
 * clamped to the box. Parents and children are then sorted into fronts, and compete.
 * Binaries, choices and permutations have operators of their own.
 *
 * Asynchronously it is a steady-state method: each child competes as soon as it has a score. */
#ifndef STARLING_SOLVERS_SHARED_GENETIC_H
#define STARLING_SOLVERS_SHARED_GENETIC_H

#include "solvers/shared/discrete_variation.h"
#include "solvers/shared/equalities.h"
#include "solvers/shared/fronts.h"

/* A solver's options begin with these. */
enum {
  GENETIC_POPULATION,
  GENETIC_CROSSOVER,
  GENETIC_CROSSOVER_INDEX,
  GENETIC_MUTATION,
  GENETIC_MUTATION_INDEX,
  GENETIC_COPIES,
  GENETIC_EQUALITIES,
  GENETIC_OPTIONS
};

extern const char *const genetic_copy_rules[];

/* All of them but the population, with the defaults of the crossover. */
#define GENETIC_BREEDING_OPTIONS(chance, index) \
  [GENETIC_EQUALITIES] = EQUALITIES_OPTION, \
  [GENETIC_CROSSOVER] = \
      {"crossover", OPTION_NUMBER,      .low = 0, \
       .high = 1,   .preset = (chance), .help = "chance that two parents cross"}, \
  [GENETIC_CROSSOVER_INDEX] = {"crossover_index", \
                               OPTION_NUMBER, \
                               .low = 0, \
                               .high = 1000, \
                               .preset = (index), \
                               .help = "larger keeps children nearer their parents"}, \
  [GENETIC_MUTATION] = {"mutation", \
                        OPTION_NUMBER, \
                        .low = 0, \
                        .high = 1, \
                        .when_absent = "1 / dim", \
                        .help = "chance that a variable mutates"}, \
  [GENETIC_MUTATION_INDEX] = {"mutation_index", OPTION_NUMBER, \
                              .low = 0,         .high = 1000, \
                              .preset = 20,     .help = "larger makes mutations smaller"}, \
  [GENETIC_COPIES] = { \
      "copies", OPTION_CHOICE, .preset_choice = "mutate", .choices = genetic_copy_rules, \
      .help = "what becomes of a child that equals its parent; the article keeps it"}

typedef struct Genetic Genetic;

/* From `fronts`, lists the survivors as the first `size` of `members`, and sets their standings. */
typedef void (*Selection)(Genetic *genetic);

/* A solver's state begins with this. */
struct Genetic {
  SolverContext *context;
  Selection select;
  size_t size, count; /* the first `count` rows are the population, and the children follow */
  size_t received;    /* scores in this iteration, if it is asynchronous */
  Points x, survivors;
  Outcomes outcomes, survivor_outcomes;
  Score *standings; /* the better wins a tournament */
  Fronts fronts;
  size_t *members; /* room for all parents and children */
  size_t *contestants;
  const double **parents;
  DiscreteVariation discrete;
};

/* False if memory ran out. */
bool genetic_init(Genetic *genetic, SolverContext *context, size_t size, Selection select);

/* What the solver's `create` returns, for these methods. */
void *genetic_solver(Genetic *genetic);

#define GENETIC_METHODS EQUALITIES_METHODS, .front = equalities_front

#endif
