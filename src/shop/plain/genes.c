#include "shop/plain/genes.h"

bool genes_init(Genes *genes, const Incumbent *best) {
  Arena *arena = best->context->arena;
  size_t count = best->shop->operation_count;
  genes->best = best;
  genes->in_first_set = arena_alloc(arena, best->shop->job_count, sizeof(bool));
  genes->children[0] = arena_alloc(arena, count, sizeof(uint32_t));
  genes->children[1] = arena_alloc(arena, count, sizeof(uint32_t));
  genes->shuffled = arena_alloc(arena, count, sizeof(size_t));
  return !arena->exhausted;
}

static bool toss(Random *random) { return random_bits(random) >> 63; }

static void shuffle_operations(Genes *genes) {
  size_t count = genes->best->shop->operation_count;
  for (size_t op = 0; op < count; op++)
    genes->shuffled[op] = op;
  random_shuffle(genes->best->context->random, genes->shuffled, count);
}

void genes_draw(Genes *genes, Schedule schedule) {
  const Shop *shop = genes->best->shop;
  shuffle_operations(genes);
  for (size_t rank = 0; rank < shop->operation_count; rank++)
    schedule.order[rank] = shop->job_of[genes->shuffled[rank]];
  incumbent_number_operations(genes->best, schedule.order);

  for (size_t op = 0; op < shop->operation_count; op++) {
    size_t position = random_below(genes->best->context->random, shop_mode_count(shop, op));
    schedule.modes[op] = shop->first_mode[op] + (uint32_t)position;
  }
}

/* Into two sets, of which neither is empty. */
static void split_jobs(Genes *genes) {
  size_t jobs = genes->best->shop->job_count;
  size_t in_first = 0;
  while (jobs > 1 && (in_first == 0 || in_first == jobs)) {
    in_first = 0;
    for (size_t job = 0; job < jobs; job++) {
      genes->in_first_set[job] = toss(genes->best->context->random);
      in_first += genes->in_first_set[job];
    }
  }
}

/* Keeps one parent's operations of one set of jobs, and fills the gaps in the other's order. */
static void fill_gaps(const Genes *genes, const uint32_t *kept, const uint32_t *filler,
                      bool keeps_first_set, uint32_t *child) {
  const Shop *shop = genes->best->shop;
  for (size_t rank = 0; rank < shop->operation_count; rank++) {
    if (genes->in_first_set[shop->job_of[kept[rank]]] == keeps_first_set) {
      child[rank] = kept[rank];
      continue;
    }

    while (genes->in_first_set[shop->job_of[*filler]] == keeps_first_set)
      filler++;
    child[rank] = *filler++;
  }
}

/* The second child keeps the same set as the first (POX), or the other one (JBX). */
static void cross_orders(Genes *genes, uint32_t *first, uint32_t *second) {
  split_jobs(genes);
  bool is_pox = toss(genes->best->context->random);
  fill_gaps(genes, first, second, true, genes->children[0]);
  fill_gaps(genes, second, first, is_pox, genes->children[1]);

  size_t bytes = genes->best->shop->operation_count * sizeof *first;
  memcpy(first, genes->children[0], bytes);
  memcpy(second, genes->children[1], bytes);
}

static void swap(uint32_t *a, uint32_t *b) {
  uint32_t held = *a;
  *a = *b;
  *b = held;
}

/* They exchange the stretch between two cuts. */
static void cross_machines(Genes *genes, uint32_t *first, uint32_t *second) {
  Random *random = genes->best->context->random;
  size_t a = random_below(random, genes->best->shop->operation_count);
  size_t b = random_below(random, genes->best->shop->operation_count);
  size_t from = a < b ? a : b;
  size_t to = a < b ? b : a;

  for (size_t op = from; op <= to; op++)
    swap(&first[op], &second[op]);
}

void genes_cross(Genes *genes, Schedule first, Schedule second) {
  cross_orders(genes, first.order, second.order);
  cross_machines(genes, first.modes, second.modes);
}

static void swap_two(Random *random, uint32_t *jobs, size_t count) {
  size_t a = random_below(random, count);
  size_t b = random_below(random, count);
  swap(&jobs[a], &jobs[b]);
}

/* The three places hold different jobs. */
static void rearrange_three(Random *random, uint32_t *jobs, size_t count) {
  size_t places[3];
  size_t held[3];
  do {
    for (size_t k = 0; k < 3; k++) {
      places[k] = random_below(random, count);
      held[k] = jobs[places[k]];
    }
  } while (held[0] == held[1] || held[1] == held[2] || held[0] == held[2]);

  random_shuffle(random, held, 3);
  for (size_t k = 0; k < 3; k++)
    jobs[places[k]] = (uint32_t)held[k];
}

/* It is the string of jobs that mutates, so that each job's operations stay in order. */
static void mutate_order(Genes *genes, uint32_t *order) {
  const Shop *shop = genes->best->shop;
  Random *random = genes->best->context->random;
  for (size_t rank = 0; rank < shop->operation_count; rank++)
    order[rank] = shop->job_of[order[rank]];

  if (toss(random) && shop->job_count >= 3)
    rearrange_three(random, order, shop->operation_count);
  else
    swap_two(random, order, shop->operation_count);
  incumbent_number_operations(genes->best, order);
}

/* Half of the operations take another machine, if they have one. */
static void mutate_machines(Genes *genes, uint32_t *modes) {
  const Shop *shop = genes->best->shop;
  shuffle_operations(genes);

  for (size_t k = 0; k < shop->operation_count / 2; k++) {
    size_t op = genes->shuffled[k];
    uint32_t first = shop->first_mode[op];
    uint32_t count = shop_mode_count(shop, op);
    uint32_t step = 1 + (uint32_t)random_below(genes->best->context->random, count - 1);
    modes[op] = first + (modes[op] - first + step) % count;
  }
}

void genes_mutate(Genes *genes, Schedule schedule) {
  mutate_order(genes, schedule.order);
  mutate_machines(genes, schedule.modes);
}
