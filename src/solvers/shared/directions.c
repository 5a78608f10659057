#include "solvers/shared/directions.h"

#include "core/pareto.h"
#include "core/random.h"

#include <string.h>

enum { TRIES_PER_GAP = 30 };

static const double INNER_SIZE = 0.5;

typedef struct {
  size_t divisions, count;
} Lattice;

typedef struct {
  Lattice outer, inner;
} Layers;

/* With no room for the corners, it is empty. */
static Lattice finest_lattice(size_t objectives, size_t most) {
  Lattice lattice = {0};
  size_t count = objectives;
  while (count <= most && lattice.divisions < most) {
    lattice = (Lattice){lattice.divisions + 1, count};
    count = count * (lattice.divisions + objectives) / (lattice.divisions + 1);
  }
  return lattice;
}

static Layers plan_layers(size_t objectives, size_t most) {
  Layers layers = {.outer = finest_lattice(objectives, most)};
  if (layers.outer.divisions < objectives)
    layers.inner = finest_lattice(objectives, most - layers.outer.count);
  return layers;
}

size_t directions_in_lattices(size_t objectives, size_t most) {
  Layers layers = plan_layers(objectives, most);
  return layers.outer.count + layers.inner.count;
}

/* Steps to the next way of sharing out the divisions. The last way gives them all to the end. */
static void next_shares(size_t *shares, size_t objectives) {
  size_t first = 0;
  while (shares[first] == 0)
    first++;
  if (first + 1 == objectives)
    return;

  size_t rest = shares[first] - 1;
  shares[first] = 0;
  shares[first + 1]++;
  shares[0] = rest;
}

/* The lattice is shrunk about the simplex's centre to `size`. */
static void lay_lattice(double *rows, Lattice lattice, size_t objectives, double size) {
  size_t shares[MOST_OBJECTIVES] = {lattice.divisions};
  for (size_t i = 0; i < lattice.count; i++) {
    for (size_t k = 0; k < objectives; k++) {
      double share = (double)shares[k] / (double)lattice.divisions;
      rows[i * objectives + k] = size * share + (1 - size) / (double)objectives;
    }
    next_shares(shares, objectives);
  }
}

static void draw_on_simplex(Random *random, double *row, size_t objectives) {
  double sum = 0;
  for (size_t k = 0; k < objectives; k++) {
    row[k] = -log1p(-random_uniform(random));
    sum += row[k];
  }
  for (size_t k = 0; k < objectives; k++)
    row[k] /= sum;
}

/* The squared distance to the nearest of the rows. It gives up once that is at most `beaten`. */
static double clearance(const double *point, const double *rows, size_t count, size_t objectives,
                        double beaten) {
  double least = INFINITY;
  for (size_t i = 0; i < count && least > beaten; i++) {
    double squares = 0;
    for (size_t k = 0; k < objectives; k++) {
      double gap = point[k] - rows[i * objectives + k];
      squares += gap * gap;
    }
    least = squares < least ? squares : least;
  }
  return least;
}

/* Adds a row: of some random points, the one that is farthest from the `count` rows so far. */
static void fill_gap(Random *random, double *rows, size_t count, size_t objectives) {
  double widest = -1;
  for (int tries = 0; tries < TRIES_PER_GAP; tries++) {
    double point[MOST_OBJECTIVES];
    draw_on_simplex(random, point, objectives);
    double gap = clearance(point, rows, count, objectives, widest);
    if (gap > widest) {
      widest = gap;
      memcpy(rows + count * objectives, point, objectives * sizeof *point);
    }
  }
}

static void make_unit(double *row, size_t objectives) {
  double squares = 0;
  for (size_t k = 0; k < objectives; k++)
    squares += row[k] * row[k];
  for (size_t k = 0; k < objectives; k++)
    row[k] /= sqrt(squares);
}

void directions_spread(double *directions, size_t count, size_t objectives) {
  Layers layers = plan_layers(objectives, count);
  lay_lattice(directions, layers.outer, objectives, 1);
  lay_lattice(directions + layers.outer.count * objectives, layers.inner, objectives, INNER_SIZE);

  Random random;
  random_seed(&random, 0);
  for (size_t i = layers.outer.count + layers.inner.count; i < count; i++)
    fill_gap(&random, directions, i, objectives);

  for (size_t i = 0; i < count; i++)
    make_unit(directions + i * objectives, objectives);
}
