#include "shop/plain/incumbent.h"

#include "shop/keys.h"

static bool is_makespan(const void *subject) {
  const Cost *cost = subject;
  return cost->value >= 0;
}

bool incumbent_check(const SolverContext *context, Error *error) {
  const Decoder *decoder = decoder_of(context->model);
  return (decoder && decoder->shop->is_plain && decoder->goal_count == 1 &&
          decoder->goals[0] == GOAL_MAKESPAN) ||
         error_set(error, "it works only on a shop's makespan; choose auto");
}

bool incumbent_init(Incumbent *best, SolverContext *context) {
  Arena *arena = context->arena;
  const Decoder *model = decoder_of(context->model);
  const Shop *shop = model->shop;
  *best = (Incumbent){.context = context, .shop = shop};

  best->decoder = decoder_create(arena, shop, model->rule, model->ticks_per_unit);
  solution_init_state(&best->solution, arena, shop);
  arena_require(arena, is_makespan, &best->solution.cost);
  arena_keep_indices(arena, &best->is_news, 1, 2);

  best->report_keys = points_alloc(arena, 1, context->domain.dim).data;
  best->member_keys = points_alloc(arena, 1, context->domain.dim).data;
  best->priorities = arena_alloc(arena, shop->operation_count, sizeof(double));
  best->next_operation = arena_alloc(arena, shop->job_count, sizeof(uint32_t));
  return !arena->exhausted;
}

void incumbent_number_operations(const Incumbent *best, uint32_t *jobs) {
  const Shop *shop = best->shop;
  memcpy(best->next_operation, shop->first_operation, shop->job_count * sizeof(uint32_t));
  for (size_t rank = 0; rank < shop->operation_count; rank++)
    jobs[rank] = best->next_operation[jobs[rank]]++;
}

static void read_decoder(Decoder *decoder, Solution *solution) {
  solution->cost.value = decoder_measure(decoder, GOAL_MAKESPAN);
  solution->cost.tie = decoder_measure(decoder, GOAL_TOTAL_WORKLOAD);
  decoder_schedule(decoder, solution->schedule);
}

void incumbent_settle(Incumbent *best, DecodeRule rule, Solution *solution) {
  decoder_place_plain(best->decoder, rule, solution->schedule);
  read_decoder(best->decoder, solution);
}

void incumbent_adopt(Incumbent *best, const double *x, Solution *solution) {
  decoder_decode(best->decoder, x);
  read_decoder(best->decoder, solution);
  incumbent_offer(best, solution);
}

/* Returns the most, or 1 if that is more. */
static double note_work_remaining(const Shop *shop, double *remaining) {
  double most = 1;
  for (size_t job = 0; job < shop->job_count; job++) {
    double work = 0;
    for (size_t op = shop->first_operation[job + 1]; op-- > shop->first_operation[job];) {
      work += (double)shop_shortest_duration(shop, op);
      remaining[op] = work;
    }
    most = fmax(most, work);
  }
  return most;
}

void incumbent_draft(Incumbent *best, double disorder, Solution *solution) {
  const Shop *shop = best->shop;
  Random *random = best->context->random;
  Schedule schedule = solution->schedule;
  double *priorities = best->priorities;

  double most = note_work_remaining(shop, priorities);
  for (size_t op = 0; op < shop->operation_count; op++) {
    double greedy = 1 - priorities[op] / most;
    priorities[op] = (1 - disorder) * greedy + disorder * random_uniform(random);
    size_t preferred = random_below(random, shop_mode_count(shop, op));
    schedule.modes[op] = shop->first_mode[op] + (uint32_t)preferred;
  }

  KeySort *sort = &best->decoder->sort.sort;
  key_sort(sort, priorities);
  for (size_t rank = 0; rank < shop->operation_count; rank++)
    schedule.order[rank] = shop->job_of[sort->sorted[rank].index];
  incumbent_number_operations(best, schedule.order);

  incumbent_settle(best, DECODE_LEAST_WORK, solution);
}

void incumbent_offer(Incumbent *best, const Solution *solution) {
  if (!cost_better(solution->cost, best->solution.cost))
    return;

  best->is_news |= solution->cost.value < best->solution.cost.value;
  solution_copy(best->shop, &best->solution, solution);
}

static double in_units(const Incumbent *best, double makespan) {
  return goal_in_units(GOAL_MAKESPAN, makespan, best->decoder->ticks_per_unit);
}

/* Users get the active schedule of the keys, which may be shorter still: so that is what is
 * reported. */
MoveReport incumbent_report(Incumbent *best, int64_t evals, SolverPhase phase) {
  MoveReport report = {evals, phase};
  if (!best->is_news)
    return report;

  best->is_news = 0;
  keys_from_schedule(best->shop, best->solution.schedule, best->report_keys);
  decoder_decode(best->decoder, best->report_keys);
  report.x = best->report_keys;
  report.value = in_units(best, decoder_measure(best->decoder, GOAL_MAKESPAN));
  return report;
}

Member incumbent_member(const Incumbent *best, const Solution *solution) {
  keys_from_schedule(best->shop, solution->schedule, best->member_keys);
  return (Member){.x = best->member_keys,
                  .score = {in_units(best, solution->cost.value)},
                  .evaluated = isfinite(solution->cost.value)};
}

void incumbent_remember(const Incumbent *best, Member *member) {
  if (!isfinite(best->solution.cost.value))
    return;

  keys_from_schedule(best->shop, best->solution.schedule, best->report_keys);
  member->best_x = best->report_keys;
  member->best_score = (Score){in_units(best, best->solution.cost.value)};
}

size_t incumbent_largest_batch(const SolverContext *context) {
  (void)context;
  return 1;
}
