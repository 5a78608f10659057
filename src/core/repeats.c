#include "core/repeats.h"

enum { MOST_CANDIDATES = 8, EVALS_PER_CANDIDATE = 3, MOST_EVALS = 1000, MOST_MEMBERS = 1024 };
enum { FAVOURITE };

static const double SHARE_OF_BUDGET = 0.1, SHARE_FOR_RACE = 0.6;

/* The favourite sums up many evaluations, so a rival must beat it by this many standard errors. */
static const double HEAD_START = 2.5;

/* Welford's running mean and sum of squared deviations. */
typedef struct {
  double count, mean, squares, violation;
} Sample;

typedef struct {
  Points candidates;
  Sample samples[MOST_CANDIDATES];
  size_t runners[MOST_CANDIDATES]; /* those still in the race, best first */
  size_t runner_count;
  size_t has_favourite;
  double evals_per_round;
  double slack;     /* of the equalities */
  Terms mean_terms; /* a row for each candidate */
  Terms latest_terms;
  double *free_point;
  Score *scores;
  size_t *ranking, *scratch;
} Repeats;

static void *create(Arena *arena, const Space *space) {
  Repeats *repeats = arena_alloc(arena, 1, sizeof *repeats);
  if (!repeats)
    return NULL;

  repeats->candidates = points_state(arena, MOST_CANDIDATES, space->dim);
  repeats->free_point = points_alloc(arena, 1, space->domain.dim).data;
  repeats->scores = arena_alloc(arena, MOST_MEMBERS, sizeof(Score));
  repeats->ranking = arena_alloc(arena, MOST_MEMBERS, sizeof(size_t));
  repeats->scratch = arena_alloc(arena, MOST_MEMBERS, sizeof(size_t));

  arena_keep(arena, repeats->samples, sizeof repeats->samples);
  arena_keep(arena, &repeats->slack, sizeof repeats->slack);
  arena_keep(arena, &repeats->evals_per_round, sizeof repeats->evals_per_round);
  arena_keep_indices(arena, repeats->runners, MOST_CANDIDATES, MOST_CANDIDATES);
  arena_keep_indices(arena, &repeats->runner_count, 1, MOST_CANDIDATES + 1);
  arena_keep_indices(arena, &repeats->has_favourite, 1, 2);
  return repeats;
}

static void reserve_terms(void *closing, Arena *arena, TermCounts counts) {
  Repeats *repeats = closing;
  size_t width = terms_width(counts);
  repeats->mean_terms =
      (Terms){counts, arena_state(arena, MOST_CANDIDATES, width * sizeof(double))};
  repeats->latest_terms = (Terms){counts, arena_alloc(arena, width, sizeof(double))};
}

static int64_t least(const void *closing) {
  (void)closing;
  return 2;
}

static int64_t cost(const void *closing, int64_t total) {
  double share = fmin(SHARE_OF_BUDGET * (double)total, MOST_EVALS);
  return (int64_t)fmax(share, (double)least(closing));
}

/* The next row of `candidates` joins the race, unless it is there already. */
static void enter(Repeats *repeats) {
  Points candidates = repeats->candidates;
  size_t count = repeats->runner_count;
  for (size_t i = 0; i < count; i++)
    if (!memcmp(points_row(candidates, i), points_row(candidates, count),
                candidates.dim * sizeof(double)))
      return;

  repeats->runners[repeats->runner_count++] = count;
}

static void enter_free_point(Repeats *repeats, const Space *space, const double *free_point) {
  space_complete(space, free_point, points_row(repeats->candidates, repeats->runner_count));
  enter(repeats);
}

static const double *remembered_point(Standing standing, size_t index, Score *score) {
  Member member;
  if (!standing.solver_class->member(standing.solver, index, &member))
    return NULL;

  *score = member.best_x ? member.best_score : member.evaluated ? member.score : SCORE_FAILED;
  return member.best_x ? member.best_x : member.x;
}

/* Returns how many members have a value. */
static size_t rank_members(Repeats *repeats, Standing standing) {
  size_t count = 0;
  while (count < MOST_MEMBERS && remembered_point(standing, count, &repeats->scores[count]))
    count++;
  score_rank(repeats->ranking, repeats->scratch, count, repeats->scores, 0);

  while (count > 0 && score_failed(repeats->scores[repeats->ranking[count - 1]]))
    count--;
  return count;
}

static void find_centroid(Repeats *repeats, Standing standing, size_t count) {
  size_t dim = standing.space->domain.dim;
  memset(repeats->free_point, 0, dim * sizeof(double));
  for (size_t rank = 0; rank < count; rank++) {
    Score score;
    const double *x = remembered_point(standing, repeats->ranking[rank], &score);
    for (size_t d = 0; d < dim; d++)
      repeats->free_point[d] += x[d] / (double)count;
  }
}

/* The best sample and the solver's advice; without that, the middle of the better members, and the
 * best members. */
static void choose_candidates(Repeats *repeats, Standing standing, size_t wanted, bool fits_two) {
  const SolverClass *solver_class = standing.solver_class;
  repeats->runner_count = 0;
  repeats->has_favourite = fits_two && solver_class->recommend &&
                           solver_class->recommend(standing.solver, repeats->free_point);
  if (repeats->has_favourite)
    enter_free_point(repeats, standing.space, repeats->free_point);

  points_set(repeats->candidates, repeats->runner_count, standing.best_x);
  enter(repeats);
  if (repeats->has_favourite)
    return;

  size_t members = rank_members(repeats, standing);
  if (members > 2 && repeats->runner_count < wanted) {
    find_centroid(repeats, standing, (members + 1) / 2);
    enter_free_point(repeats, standing.space, repeats->free_point);
  }

  for (size_t rank = 0; rank < members && repeats->runner_count < wanted; rank++) {
    Score score;
    const double *x = remembered_point(standing, repeats->ranking[rank], &score);
    enter_free_point(repeats, standing.space, x);
  }
}

static size_t open_round(Repeats *repeats, int64_t left) {
  size_t count = repeats->runner_count;
  if (count > 1) {
    double each = fmax(floor(fmin(repeats->evals_per_round, (double)left) / (double)count), 1);
    return count * (size_t)each;
  }

  repeats->samples[repeats->runners[0]] = (Sample){0};
  return left > 0 ? (size_t)left : 0;
}

/* Advice has never been evaluated, and may be infeasible. So it wins only by a race. */
static size_t begin(void *closing, Standing standing, int64_t left) {
  Repeats *repeats = closing;
  double race = SHARE_FOR_RACE * (double)left;
  bool fits_two = left >= 2 + least(closing);
  size_t wanted = (size_t)fmin(race / EVALS_PER_CANDIDATE, MOST_CANDIDATES);
  choose_candidates(repeats, standing, wanted, fits_two);

  repeats->slack = standing.slack;
  memset(repeats->samples, 0, sizeof repeats->samples);
  repeats->evals_per_round = race / fmax(ceil(log2((double)repeats->runner_count)), 1);
  return open_round(repeats, left);
}

static size_t runner_at(const Repeats *repeats, size_t index) {
  return repeats->runners[repeats->runner_count ? index % repeats->runner_count : 0];
}

static void point(const void *closing, size_t index, double *x) {
  const Repeats *repeats = closing;
  const double *candidate = points_row(repeats->candidates, runner_at(repeats, index));
  memcpy(x, candidate, repeats->candidates.dim * sizeof *x);
}

static void average_terms(Repeats *repeats, size_t candidate, Terms terms, double count) {
  if (!repeats->mean_terms.rows || !repeats->latest_terms.rows)
    return;

  terms_copy(repeats->latest_terms, terms);
  for (size_t k = 0; k < terms_width(repeats->mean_terms.counts); k++) {
    double *mean = &terms_row(repeats->mean_terms, candidate)[k];
    double latest = repeats->latest_terms.rows[k];
    *mean = count > 1 ? *mean + (latest - *mean) / count : latest;
  }
}

static void take(void *closing, size_t index, Score score, Terms terms) {
  Repeats *repeats = closing;
  if (!isfinite(score.f))
    return;

  size_t candidate = runner_at(repeats, index);
  Sample *sample = &repeats->samples[candidate];
  double deviation = score.f - sample->mean;
  sample->count++;
  sample->mean += deviation / sample->count;
  sample->squares += deviation * (score.f - sample->mean);
  sample->violation += (score.violation - sample->violation) / sample->count;
  average_terms(repeats, candidate, terms, sample->count);
}

static double standard_error(Sample sample) {
  return sample.count > 1 ? sqrt(sample.squares / (sample.count - 1) / sample.count) : NAN;
}

/* A noisy constraint holds if its mean does. Without its own values, the mean violation must do. */
static double violation_of(const Repeats *repeats, size_t candidate) {
  Terms means = terms_from(repeats->mean_terms, candidate);
  bool is_known = means.rows && means.counts.constraints + means.counts.equalities > 0;
  double violation = is_known ? terms_violation(means, repeats->slack) : NAN;
  return isnan(violation) ? repeats->samples[candidate].violation : violation;
}

static Score standing_in_race(const Repeats *repeats, size_t candidate) {
  Sample sample = repeats->samples[candidate];
  double head_start = 0;
  if (repeats->has_favourite && candidate == FAVOURITE)
    head_start = sample.count > 1 ? HEAD_START * M_SQRT2 * standard_error(sample) : INFINITY;

  Score score = {sample.mean - head_start, violation_of(repeats, candidate)};
  return sample.count > 0 && !isunordered(score.f, score.violation) ? score : SCORE_FAILED;
}

static size_t end_round(void *closing, int64_t left) {
  Repeats *repeats = closing;
  if (repeats->runner_count <= 1)
    return 0;

  for (size_t candidate = 0; candidate < MOST_CANDIDATES; candidate++)
    repeats->scores[candidate] = standing_in_race(repeats, candidate);
  score_sort(repeats->runners, repeats->scratch, repeats->runner_count, repeats->scores, 0);

  size_t half = (repeats->runner_count + 1) / 2;
  repeats->runner_count = left - (int64_t)half < least(closing) ? 1 : half;
  return open_round(repeats, left);
}

Estimate repeats_estimate(const void *closing) {
  const Repeats *repeats = closing;
  Sample sample = repeats->samples[repeats->runners[0]];
  if (repeats->runner_count != 1 || !(sample.count >= 1 && sample.count < 0x1p62))
    return (Estimate){0};

  return (Estimate){.x = points_row(repeats->candidates, repeats->runners[0]),
                    .mean = {sample.mean, violation_of(repeats, repeats->runners[0])},
                    .standard_error = standard_error(sample),
                    .repeats = (int64_t)sample.count,
                    .terms = terms_from(repeats->mean_terms, repeats->runners[0])};
}

const ClosingClass repeats_closing = {.create = create,
                                      .reserve_terms = reserve_terms,
                                      .cost = cost,
                                      .least = least,
                                      .begin = begin,
                                      .end_round = end_round,
                                      .point = point,
                                      .take = take};
