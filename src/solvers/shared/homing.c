#include "solvers/shared/homing.h"

#include "solvers/shared/dense.h"

enum { ANCHORS = 64, MOST_STEPS = 24, MOST_SETBACKS = 2 };

/* In all the Jacobians, and in one product of a Jacobian with itself. */
static const double MOST_NUMBERS = 2e7, MOST_PRODUCTS = 1e7;

/* A step that leaves more than this share of the remoteness is a setback. */
static const double GOOD_STEP = 0.6;

/* What each evaluation but a probe adds to the credit, and how many Jacobians' worth is kept. */
static const double CREDIT = 0.25, MOST_SAVED = 20;

static bool can_afford(const SolverContext *context, size_t track_count) {
  double equalities = (double)context->terms.counts.equalities;
  double entries = equalities * (double)simd_padded(context->domain.dim);
  return entries * (double)(track_count + ANCHORS) <= MOST_NUMBERS &&
         entries * equalities <= MOST_PRODUCTS;
}

static void declare_track(Track *track, Arena *arena, size_t equalities, size_t dim) {
  track->tangent = tangent_state(arena, equalities, dim);
  arena_keep_indices(arena, &track->stage, 1, TRACK_STAGES);
  arena_keep_indices(arena, &track->probes, 1, dim + 1);
  arena_keep_indices(arena, &track->probes_sent, 1, dim + 1);
  arena_keep(arena, &track->probes_back, sizeof track->probes_back);
  arena_keep(arena, &track->progress, sizeof track->progress);
}

bool homing_init(Homing *homing, const SolverContext *context, size_t track_count) {
  Arena *arena = context->arena;
  size_t equalities = context->terms.counts.equalities;
  size_t dim = context->domain.dim;
  if (equalities == 0 || context->domain.choice_keys > 0 || !can_afford(context, track_count))
    return false;

  geometry_init(&homing->geometry, context, equalities);
  if (homing->geometry.reals == 0)
    return false;

  homing->tracks = arena_alloc(arena, track_count, sizeof(Track));
  homing->anchors = arena_alloc(arena, ANCHORS, sizeof(Tangent));
  for (size_t i = 0; !arena->exhausted && i < track_count; i++)
    declare_track(&homing->tracks[i], arena, equalities, dim);
  for (size_t i = 0; !arena->exhausted && i < ANCHORS; i++)
    homing->anchors[i] = tangent_state(arena, equalities, dim);

  arena_keep_indices(arena, &homing->anchor_count, 1, ANCHORS + 1);
  arena_keep_indices(arena, &homing->next_anchor, 1, ANCHORS);
  arena_keep_indices(arena, &homing->has_arrived, 1, 2);
  arena_keep(arena, &homing->credit, sizeof homing->credit);
  return !arena->exhausted;
}

static Tangent nearest_anchor(const Homing *homing, const double *x) {
  size_t nearest = tangent_nearest(&homing->geometry, homing->anchors, homing->anchor_count, x);
  return homing->anchors[nearest];
}

static void add_anchor(Homing *homing, Tangent tangent) {
  tangent_copy(homing->anchors[homing->next_anchor], tangent);
  homing->next_anchor = (homing->next_anchor + 1) % ANCHORS;
  homing->anchor_count += homing->anchor_count < ANCHORS;
}

void homing_aim(Homing *homing, double *x) {
  if (homing->anchor_count > 0)
    tangent_project(&homing->geometry, nearest_anchor(homing, x), x);
}

static bool all_finite(const Homing *homing, const double *values) {
  for (size_t k = 0; k < homing->geometry.rows.count; k++)
    if (!isfinite(values[k]))
      return false;
  return true;
}

static double most_credit(const Homing *homing) {
  return MOST_SAVED * (double)homing->geometry.reals;
}

static void earn_credit(Homing *homing) {
  homing->credit = fmin(homing->credit + CREDIT, most_credit(homing));
}

bool homing_misses(Homing *homing, const double *values) {
  earn_credit(homing);
  return all_finite(homing, values) && !geometry_holds(&homing->geometry, values);
}

static void move_tangent(Tangent tangent, const double *x, const double *values) {
  memcpy(tangent.x, x, tangent.slopes.dim * sizeof *x);
  memcpy(tangent.values, values, tangent.slopes.count * sizeof *values);
}

void homing_begin(Track *track, const double *x, const double *values) {
  move_tangent(track->tangent, x, values);
  track->stage = TRACK_NEW;
  track->progress.steps = 0;
}

static void start_afresh(Track *track) {
  track->stage = TRACK_READY;
  track->progress.setbacks = 0;
  track->progress.damping = 1;
}

static void begin_probing(Homing *homing, Track *track, size_t probes) {
  track->stage = TRACK_PROBING;
  track->probes = probes;
  track->probes_sent = 0;
  track->probes_back = 0;
  homing->credit -= (double)probes;
}

/* The first Jacobian also has the whole variables' slopes. It uses up all credit, so that the other
 * tracks wait for it. */
static void find_jacobian(Homing *homing, Track *track) {
  Tangent own = track->tangent;
  if (homing->anchor_count > 0) {
    Tangent anchor = nearest_anchor(homing, own.x);
    dense_copy(anchor.slopes, own.slopes);
    tangent_learn(&homing->geometry, own, anchor.x, anchor.values);
    start_afresh(track);
  } else if (homing->credit >= 0) {
    homing->credit = 0;
    begin_probing(homing, track, homing->geometry.sloped);
  }
}

/* Walls or whole variables are probably in the way. But a slope may be 0 only where it was
 * measured, so now and then they are measured again. */
static void give_up(Homing *homing, Track *track) {
  track->stage = TRACK_IDLE;
  if (homing->credit >= most_credit(homing)) {
    homing->credit = 0;
    begin_probing(homing, track, homing->geometry.reals);
  }
}

static bool make_step(Homing *homing, Track *track, double *x) {
  Tangent own = track->tangent;
  memcpy(x, own.x, own.slopes.dim * sizeof *x);
  if (!tangent_project(&homing->geometry, own, x)) {
    give_up(homing, track);
    return false;
  }

  double damping = track->progress.damping;
  for (size_t d = 0; damping < 1 && d < own.slopes.dim; d++)
    x[d] = own.x[d] + damping * (x[d] - own.x[d]);
  track->stage = TRACK_STEPPED;
  return true;
}

bool homing_offer(Homing *homing, Track *track, double *x, size_t *purpose) {
  if (track->stage == TRACK_NEW)
    find_jacobian(homing, track);

  if (track->stage == TRACK_READY && make_step(homing, track, x)) {
    *purpose = homing_step(homing);
    return true;
  }
  if (track->stage != TRACK_PROBING || track->probes_sent >= track->probes)
    return false;

  *purpose = homing->geometry.variables[track->probes_sent++];
  tangent_probe(&homing->geometry, track->tangent, *purpose, x);
  return true;
}

static void take_probe(Homing *homing, Track *track, size_t d, const double *x,
                       const double *values) {
  tangent_take_probe(&homing->geometry, track->tangent, d, x, values);
  if (++track->probes_back < track->probes)
    return;

  add_anchor(homing, track->tangent);
  start_afresh(track);
}

/* Learns from a step, and follows it if it led nearer. */
static void follow_step(Homing *homing, Track *track, const double *x, const double *values) {
  Geometry *geometry = &homing->geometry;
  Tangent own = track->tangent;
  double before = tangent_remoteness(geometry, own, own.values);
  double after = INFINITY;
  if (all_finite(homing, values)) {
    after = geometry_holds(geometry, values) ? 0 : tangent_remoteness(geometry, own, values);
    tangent_learn(geometry, own, x, values);
  }

  if (after < before)
    move_tangent(own, x, values);
  track->progress.damping = after < before ? 1 : track->progress.damping / 2;
  track->progress.setbacks += !(after < GOOD_STEP * before);
  track->progress.steps++;
}

static void take_step(Homing *homing, Track *track, const double *x, const double *values) {
  earn_credit(homing);
  follow_step(homing, track, x, values);

  track->stage = TRACK_IDLE;
  if (geometry_holds(&homing->geometry, values)) {
    homing->has_arrived = 1;
    add_anchor(homing, track->tangent);
    return;
  }

  bool goes_on = track->progress.steps < MOST_STEPS;
  if (goes_on && track->progress.setbacks < MOST_SETBACKS)
    track->stage = TRACK_READY;
  else if (goes_on && homing->credit >= 0)
    begin_probing(homing, track, homing->geometry.reals);
}

void homing_take(Homing *homing, Track *track, size_t purpose, const double *x,
                 const double *values) {
  if (purpose == homing_step(homing) && track->stage == TRACK_STEPPED)
    take_step(homing, track, x, values);
  else if (purpose < homing_step(homing) && track->stage == TRACK_PROBING)
    take_probe(homing, track, purpose, x, values);
}
