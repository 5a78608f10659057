/* The step that a quadratic model of f recommends, within the walls and the linearised conditions;
 * and the *merit* that judges it, which is f plus a weight times each condition's excess.
 *
 * The model comes as *directions*: rows that are conjugate under its Hessian, each with
 * curvature 1. A *move* says how much of each to take. */
#ifndef STARLING_SOLVERS_GRADIENT_SUBPROBLEM_H
#define STARLING_SOLVERS_GRADIENT_SUBPROBLEM_H

#include "solvers/gradient/differences.h"
#include "solvers/shared/quadratic_program.h"

/* A move, and the changes that it should make: first to the variables, then to the conditions. */
typedef struct {
  double *move, *changes;
} Step;

typedef struct {
  const SolverContext *context;
  const Site *centre;
  const Differences *differences;
  size_t constraints, conditions; /* the constraints come first, and then the equalities */

  double *scales;      /* of the variables */
  double steepest;     /* the longest scaled gradient of this descent */
  double *steepness;   /* the length of each condition's scaled gradient */
  double *margins;     /* how far inside each condition it aims */
  double *weights;     /* of the merit */
  double *multipliers; /* of the variables' walls, and then of the conditions */
  Points effects;      /* a row per direction: its changes */
  double *aim;         /* the best move if nothing were in the way */
  Step full;           /* the solution */
  size_t is_elastic;   /* 1 if the linearised conditions cannot all be met */

  Points turned_slopes;
  QuadraticProgram program;
} Subproblem;

void subproblem_init(Subproblem *subproblem, const SolverContext *context, const Site *centre,
                     const Differences *differences);
void subproblem_reserve(Subproblem *subproblem, size_t constraints, size_t equalities);
Step subproblem_step_state(const Subproblem *subproblem);

/* Takes the scales from the centre, and forgets the weights. */
void subproblem_reset(Subproblem *subproblem);

/* The length of the scaled gradient of a value: 0 is f, and the conditions follow. */
double subproblem_steepness(const Subproblem *subproblem, size_t value);

/* Takes in new slopes. Under a screen, it aims so far inside that probes stay feasible. */
void subproblem_linearise(Subproblem *subproblem);

/* Takes in a model, and sets the aim. */
void subproblem_shape(Subproblem *subproblem, Points directions);

/* Finds the full step, and raises the weights until the merit falls along it. */
bool subproblem_solve(Subproblem *subproblem);

/* A multiple of the full step, bent so that it keeps to the walls. Both of these may be NULL:
 * `errors` are what the conditions will have beyond their linear changes, and are made up for;
 * `detour` is added to the move. */
bool subproblem_step(Subproblem *subproblem, double length, const double *errors,
                     const double *detour, Step step);

/* The point to which a step leads. False if that is the centre. */
bool subproblem_point(const Subproblem *subproblem, Step step, double *x);

double subproblem_excess(const Subproblem *subproblem, size_t condition, double value);
double subproblem_merit(const Subproblem *subproblem, const double *values);

/* How far the merit would fall if f and the conditions were linear. */
double subproblem_promise(const Subproblem *subproblem, Step step);

/* Replaces the errors that a step allowed for by those that it had. Returns how far the merit
 * should fall if the difference were made up for. */
double subproblem_errors(const Subproblem *subproblem, Step step, const double *values,
                         double *errors);

/* Adds to the errors, so that a correction lands inside the constraints that these values break. */
void subproblem_overshoot(const Subproblem *subproblem, const double *values, double *errors);

#endif
