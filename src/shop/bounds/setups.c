#include "shop/bounds/setups.h"

#include "shop/timing.h"

/* So many pairs of families are looked up, and one more for each changeover. */
enum { AFFORDABLE_PAIRS = 200000 };

typedef struct {
  uint32_t op, mode;
} Candidate;

/* What one machine may see of a family. */
typedef struct {
  uint32_t members;
  Time own_setup;   /* the least of theirs */
  Time changeover;  /* the least from another family */
  bool may_use_own; /* after some other family, no changeover applies */
} Family;

typedef struct {
  const Shop *shop;
  LeastSetup *setups;
  Family *families;
  uint32_t *present; /* the families of the machine at hand */
  size_t present_count;
  size_t pairs_left;
  Time least_changeover; /* in the whole shop */
} Survey;

/* Sorts the modes by machine, without frozen work, and notes where each machine's begin. */
static void list_candidates(const Shop *shop, Candidate *candidates, uint32_t *first) {
  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
      first[shop->modes[mode].machine]++;
  }
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    first[machine + 1] += first[machine];

  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
      candidates[--first[shop->modes[mode].machine]] = (Candidate){op, mode};
  }
}

static void gather_families(Survey *survey, const Candidate *candidates, size_t count) {
  for (size_t k = 0; k < survey->present_count; k++)
    survey->families[survey->present[k]].members = 0;
  survey->present_count = 0;

  for (size_t k = 0; k < count; k++) {
    const ShopOperation *operation = &survey->shop->operations[candidates[k].op];
    Family *family = &survey->families[operation->family];
    if (family->members == 0) {
      *family = (Family){0, SHOP_HORIZON, survey->least_changeover, true};
      survey->present[survey->present_count++] = operation->family;
    }
    family->members++;
    family->own_setup = time_earlier(family->own_setup, operation->setup);
  }
}

/* Replaces what holds for any family by what holds for this one. */
static void look_up_changeovers(const Survey *survey, uint32_t machine, uint32_t to) {
  Family *family = &survey->families[to];
  family->changeover = SHOP_HORIZON;
  family->may_use_own = false;

  for (size_t k = 0; k < survey->present_count; k++) {
    uint32_t from = survey->present[k];
    if (from == to)
      continue;

    Time changeover = changeovers_between(&survey->shop->changeovers, machine, from, to);
    if (changeover == NO_CHANGEOVER)
      family->may_use_own = true;
    else
      family->changeover = time_earlier(family->changeover, changeover);
  }
}

static Time after_other_family(const Family *family, Time own_setup) {
  return family->may_use_own ? time_earlier(family->changeover, own_setup) : family->changeover;
}

static LeastSetup least_setup(const Survey *survey, uint32_t machine, uint32_t op) {
  const Shop *shop = survey->shop;
  const ShopOperation *operation = &shop->operations[op];
  const Family *family = &survey->families[operation->family];
  Time first = shop_setup(shop, machine, shop->machines[machine].opening.family, op);
  Time within = shop_setup(shop, machine, operation->family, op);

  if (survey->present_count == 1 && family->members == 1)
    return (LeastSetup){first, first, first};
  if (survey->present_count == 1 || operation->family == NO_FAMILY)
    return (LeastSetup){first, within, within};

  Time later = after_other_family(family, operation->setup);
  if (family->members > 1)
    later = time_earlier(later, within);
  Time entry = after_other_family(family, family->own_setup);
  return (LeastSetup){first, later, time_later(later, entry)};
}

static void survey_machine(Survey *survey, uint32_t machine, const Candidate *candidates,
                           size_t count) {
  gather_families(survey, candidates, count);

  size_t pairs = survey->present_count * survey->present_count;
  if (pairs <= survey->pairs_left) {
    survey->pairs_left -= pairs;
    for (size_t k = 0; k < survey->present_count; k++)
      look_up_changeovers(survey, machine, survey->present[k]);
  }

  for (size_t k = 0; k < count; k++)
    survey->setups[candidates[k].mode] = least_setup(survey, machine, candidates[k].op);
}

LeastSetup *least_setups_create(Arena *arena, const Shop *shop) {
  const Changeovers *changeovers = &shop->changeovers;
  Survey survey = {shop, .pairs_left = AFFORDABLE_PAIRS + changeovers->count};
  survey.setups = arena_alloc(arena, shop->mode_count, sizeof(LeastSetup));
  survey.families = arena_alloc(arena, changeovers->families + 1, sizeof(Family));
  survey.present = arena_alloc(arena, changeovers->families + 1, sizeof(uint32_t));
  Candidate *candidates = arena_alloc(arena, shop->mode_count, sizeof *candidates);
  uint32_t *first = arena_alloc(arena, shop->machine_count + 1, sizeof *first);
  if (arena->exhausted)
    return NULL;

  survey.least_changeover = SHOP_HORIZON;
  for (size_t k = 0; k < changeovers->count; k++)
    survey.least_changeover =
        time_earlier(survey.least_changeover, changeovers->listed[k].duration);

  list_candidates(shop, candidates, first);
  for (uint32_t machine = 0; machine < shop->machine_count; machine++)
    survey_machine(&survey, machine, candidates + first[machine],
                   first[machine + 1] - first[machine]);
  return survey.setups;
}

/* Each of the three at its least, on whichever machine. */
static LeastSetup over_modes(const Shop *shop, const LeastSetup *setups, uint32_t op) {
  LeastSetup least = {SHOP_HORIZON, SHOP_HORIZON, SHOP_HORIZON};
  for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
    least.first = time_earlier(least.first, setups[mode].first);
    least.later = time_earlier(least.later, setups[mode].later);
    least.entry = time_earlier(least.entry, setups[mode].entry);
  }
  return least;
}

/* Charges each operation as if it followed another, and each family for one entry. Returns the sum,
 * and notes what each entry adds. */
static Time charge(const Shop *shop, const LeastSetup *setups, Time *entries) {
  for (size_t family = 0; family <= shop->changeovers.families; family++)
    entries[family] = SHOP_HORIZON;

  Time total = 0;
  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    LeastSetup least = over_modes(shop, setups, op);
    Time *entry = &entries[shop->operations[op].family];
    *entry = time_earlier(*entry, least.entry - least.later);
    total += least.later;
  }

  for (size_t family = 0; family <= shop->changeovers.families; family++)
    total += entries[family] < SHOP_HORIZON ? entries[family] : 0;
  return total;
}

typedef struct {
  Time most; /* that its first operation may have been overcharged */
  bool is_surely_used;
} Refund;

static void note_refunds(const Shop *shop, const LeastSetup *setups, const Time *entries,
                         Refund *refunds) {
  for (size_t machine = 0; machine < shop->machine_count; machine++)
    refunds[machine].most = -SHOP_HORIZON;

  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    uint32_t op = shop->order[rank];
    Time charged = over_modes(shop, setups, op).later + entries[shop->operations[op].family];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++) {
      Refund *refund = &refunds[shop->modes[mode].machine];
      refund->most = time_later(refund->most, charged - setups[mode].first);
      refund->is_surely_used |= shop_mode_count(shop, op) == 1;
    }
  }
}

/* With many machines, any operation may come first on one. */
static Time sum_of_least(const Shop *shop, const LeastSetup *setups) {
  Time total = 0;
  for (size_t rank = shop->frozen_count; rank < shop->operation_count; rank++) {
    LeastSetup least = over_modes(shop, setups, shop->order[rank]);
    total += time_earlier(least.first, least.later);
  }
  return total;
}

Time total_setup_bound(Arena *arena, const Shop *shop) {
  if (!shop->has_setups)
    return 0;

  const LeastSetup *setups = least_setups_create(arena, shop);
  Time *entries = arena_alloc(arena, shop->changeovers.families + 1, sizeof *entries);
  Refund *refunds = arena_alloc(arena, shop->machine_count, sizeof *refunds);
  if (arena->exhausted)
    return -1;

  Time total = charge(shop, setups, entries);
  note_refunds(shop, setups, entries, refunds);

  /* Stopping far below 0 keeps the sum from overflowing. */
  for (size_t machine = 0; machine < shop->machine_count && total > -SHOP_HORIZON; machine++) {
    Refund refund = refunds[machine];
    total -= refund.is_surely_used ? refund.most : time_later(0, refund.most);
  }
  return time_later(total, sum_of_least(shop, setups));
}
