/* Brings points onto a problem's equalities by Broyden's method, with their whole variables held.
 *
 * The Jacobians of recent successes are kept as anchors. A new point is projected with the nearest
 * one before it is evaluated, which is all that a linear equality needs. If it misses, it gets a
 * track: it inherits that Jacobian, and each further step improves on it. Finite differences make
 * the first Jacobian, and a new one where steps fail, for a bounded share of the evaluations. */
#ifndef STARLING_SOLVERS_SHARED_HOMING_H
#define STARLING_SOLVERS_SHARED_HOMING_H

#include "solvers/shared/tangents.h"

typedef enum {
  TRACK_IDLE,
  TRACK_NEW,     /* it has no Jacobian yet */
  TRACK_PROBING, /* for finite differences */
  TRACK_READY,   /* for a step */
  TRACK_STEPPED, /* and awaits the values there */
  TRACK_STAGES
} TrackStage;

typedef struct {
  Tangent tangent; /* at its nearest point so far */
  size_t stage;
  size_t probes, probes_sent, probes_back;
  struct {
    size_t steps, setbacks;
    double damping; /* the share of Newton's step that it takes */
  } progress;
} Track;

typedef struct {
  Geometry geometry;
  Track *tracks;
  Tangent *anchors;
  size_t anchor_count, next_anchor;
  size_t has_arrived; /* a flag: some step has reached the equalities */
  double credit;      /* evaluations that finite differences may spend */
} Homing;

/* A track's point is the probe of a variable, or else this. */
static inline size_t homing_step(const Homing *homing) {
  return homing->geometry.context->domain.dim;
}

/* For the equalities among the context's terms. False if there is nothing that it could do, or if
 * their Jacobians would be too large. */
bool homing_init(Homing *homing, const SolverContext *context, size_t track_count);

/* Moves a point that has not been evaluated yet. */
void homing_aim(Homing *homing, double *x);

/* Notes the equalities' values at such a point. True if a track could bring it nearer. */
bool homing_misses(Homing *homing, const double *values);

void homing_begin(Track *track, const double *x, const double *values);

/* Writes the track's next point and what it is for. False if it has none at present. */
bool homing_offer(Homing *homing, Track *track, double *x, size_t *purpose);
void homing_take(Homing *homing, Track *track, size_t purpose, const double *x,
                 const double *values);

#endif
