/* What a driver knows beside its scores: the terms, the points seen, and what the closing found. */
#include "bind/run/driver.h"
#include "core/repeats.h"
#include "core/slopes.h"

static int l_term_counts(lua_State *L) {
  Terms best = driver_check(L, 1)->terms.best;
  if (!best.rows)
    return 0;
  push_term_counts(L, best.counts);
  return 1;
}

static int l_expect_terms(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  driver_expect_terms(driver, read_term_counts(L, 2));
  account_arena(L, &driver->arena);
  return 0;
}

static int l_best_terms(lua_State *L) {
  const TermStore *store = &driver_check(L, 1)->terms;
  if (!store->best.rows || !store->sizes)
    return 0;

  lua_newtable(L);
  set_terms(L, store->best);
  set_numbers(L, "sizes", store->sizes, store->best.counts.constraints);
  return 1;
}

static int l_restore_best_terms(lua_State *L) {
  Driver *driver = driver_check(L, 1);
  Terms terms = push_terms_of_field(L, 2);
  driver_expect_terms(driver, terms.counts);
  account_arena(L, &driver->arena);
  if (!driver->terms.best.rows)
    return 0;

  terms_copy(driver->terms.best, terms);
  lua_getfield(L, 2, "sizes");
  read_numbers(L, -1, driver->terms.sizes, driver->terms.best.counts.constraints);
  return 0;
}

static int l_seen(lua_State *L) {
  const Seen *seen = &driver_check(L, 1)->sieve.seen;
  if (seen->count == 0)
    return 0;
  lua_pushlstring(L, (const char *)seen->entries, seen->count * seen_entry_bytes(seen));
  return 1;
}

static int l_restore_seen(lua_State *L) {
  Sieve *sieve = &driver_check(L, 1)->sieve;
  size_t size;
  const char *bytes = luaL_checklstring(L, 2, &size);
  lua_pushboolean(L, !sieve->remembers || seen_load(&sieve->seen, bytes, size));
  return 1;
}

static int push_estimate(lua_State *L, const Driver *driver) {
  Estimate estimate = repeats_estimate(driver->closing.state);
  if (estimate.repeats == 0)
    return 0;

  lua_newtable(L);
  set_numbers(L, "x", estimate.x, driver->space.dim);
  set_number(L, "f", driver->signs[0] * estimate.mean.f);
  set_number(L, "violation", estimate.mean.violation);
  set_integer(L, "repeats", estimate.repeats);
  set_terms(L, estimate.terms);
  if (!isnan(estimate.standard_error))
    set_number(L, "standard_error", estimate.standard_error);
  return 1;
}

static int push_covariance(lua_State *L, const Driver *driver) {
  static const char *const verdicts[] = {"found", "rough", "undetermined", "too large"};
  size_t dim = driver->space.dim;
  Covariance covariance = slopes_covariance(driver->closing.state, push_arena(L));

  lua_newtable(L);
  set_string(L, "verdict", verdicts[covariance.verdict]);
  set_integer(L, "variable", (lua_Integer)covariance.variable + 1);
  set_number(L, "distance", covariance.distance);
  if (!covariance.matrix)
    return 1;

  lua_createtable(L, (int)dim, 0);
  for (size_t row = 0; row < dim; row++) {
    push_numbers(L, covariance.matrix + row * dim, dim);
    lua_rawseti(L, -2, (lua_Integer)row + 1);
  }
  lua_setfield(L, -2, "covariance");
  return 1;
}

static int l_findings(lua_State *L) {
  const Driver *driver = driver_check(L, 1);
  const Closing *closing = &driver->closing;
  if (closing->kind == &repeats_closing && closing->stage != CLOSING_WAITS)
    return push_estimate(L, driver);
  if (closing->kind == &slopes_closing && closing->stage == CLOSING_DONE)
    return push_covariance(L, driver);
  return 0;
}

const luaL_Reg driver_findings_methods[] = {{"term_counts", l_term_counts},
                                            {"expect_terms", l_expect_terms},
                                            {"best_terms", l_best_terms},
                                            {"restore_best_terms", l_restore_best_terms},
                                            {"seen", l_seen},
                                            {"restore_seen", l_restore_seen},
                                            {"findings", l_findings},
                                            {NULL, NULL}};
