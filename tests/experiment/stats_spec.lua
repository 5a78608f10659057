local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local stats = st.stats

local function series(count, term)
  return tables.map(tables.filled(true, count), function(_, index) return term(index) end)
end

local function two_sided(values, observed)
  local below = #tables.map(values, function(value) return value <= observed or nil end)
  local above = #tables.map(values, function(value) return value >= observed or nil end)
  return math.min(1, 2 * math.min(below, above) / #values)
end

local function pairs_above(a, b)
  local count = 0
  for _, x in ipairs(a) do
    for _, y in ipairs(b) do
      count = count + (x > y and 1 or x == y and 0.5 or 0)
    end
  end
  return count
end

describe("statistics", function()
  it("describe a sample", function()
    local sample = {4, 1, 2, 9}
    assert.same({4, 3, 1.75},
      {stats.mean(sample), stats.median(sample), stats.quantile(sample, 0.25)})
    check.close(math.sqrt(38 / 3), stats.std(sample))
    assert.same({0.1, 0}, {stats.mean({0.1, 0.1, 0.1}), stats.std({0.1, 0.1, 0.1})})
    check.close(1, stats.std({1e-200, 2e-200, 3e-200}) * 1e200)
  end)

  it("give the signed-rank p of all sign changes, with ties and zeros", function()
    check.property(60, function(draw)
      local d = draw.list(draw.integer(8), function() return draw.integer(-3, 3) end)
      local function positive(flips)
        local kept = tables.map(d, function(value, index)
          return value ~= 0 and value * (1 - 2 * (flips >> index - 1 & 1)) or nil
        end)
        -- Twice the sum of the positive ranks, counted as positive Walsh averages.
        return pairs_above(kept, tables.map(kept, function(value) return -value end))
          + pairs_above(kept, {0})
      end
      check.close(two_sided(series(1 << #d, positive), positive(0)),
        stats.signed_rank(d, tables.filled(0, #d)).p)
    end)
  end)

  it("give the rank-sum p of all splits, with ties", function()
    check.property(60, function(draw)
      local all = draw.list(draw.integer(2, 9), function() return draw.integer(5) end)
      local size = draw.integer(#all - 1)
      local function split(chosen)
        local sides = {[0] = {}, {}}
        for index, value in ipairs(all) do
          table.insert(sides[chosen >> index - 1 & 1], value)
        end
        return sides[1], sides[0]
      end
      local every = series(1 << #all, function(chosen)
        return #split(chosen) == size and pairs_above(split(chosen)) or nil
      end)
      local test = stats.rank_sum(split((1 << size) - 1))
      assert.same({pairs_above(split((1 << size) - 1)), "exact"}, {test.statistic, test.method})
      check.close(two_sided(every, test.statistic), test.p)
    end)
  end)

  it("agree with values from SciPy on larger samples", function()
    local a, b = series(30, function(i) return i * i % 17 end),
      series(30, function(i) return i * 7 % 13 end)
    check.close(0.04390204663077782, stats.signed_rank(a, b).p)
    check.close(0.05201551691527932, stats.rank_sum(a, b).p)
    check.close(0.00019660298800217287, stats.friedman(series(30, function(i)
      return {a[i], b[i], i % 9, 7}
    end)).p)
  end)

  it("give p = 1 for equal samples of any size", function()
    for _, size in ipairs {1, 5, 70} do
      for _, sample in ipairs {tables.filled(math.huge, size), series(size, math.sin)} do
        assert.same({1, 1, 1}, {
          stats.signed_rank(sample, sample).p,
          stats.rank_sum(sample, sample).p,
          stats.friedman(tables.map(sample, function(value) return {value, value} end)).p,
        })
      end
    end
  end)

  it("correct by Holm's steps", function()
    assert.same({0.1875, 0.0625, 0.1875, 0.75}, stats.holm({0.078125, 0.015625, 0.0625, 0.75}))
    assert.same({{}, {1, 1}}, {stats.holm({}), stats.holm({0.6, 0.6})})
  end)

  it("refuse what they cannot rank", function()
    check.fails(function() stats.rank_sum({1, 0 / 0}, {1}) end, "a[2] must be a number; got nan")
    check.fails(function() stats.signed_rank({1}, {1, 2}) end, "paired")
    check.fails(function() stats.friedman({{1, 2}, {1}}) end, "rows[2] must have 2 values")
  end)
end)

describe("a comparison", function()
  -- Results whose stored values are replaced by known ones.
  local function rigged(problem, values, more)
    local results = st.experiment(tables.merge({solvers = {"pso", "tspso"}, problems = {problem},
      runs = 6, evals = 10}, more))
    for position, cell in ipairs(results._cells) do
      results._store:_query("UPDATE runs SET f = :base + :step * run WHERE key = :key",
        {key = cell.key, base = values[position], step = values.step})
    end
    return results
  end

  it("follows the problem's direction", function()
    for maximize, wins in pairs {[true] = 1, [false] = 0} do
      local results = rigged({bounds = {{0, 1}}, objective = function() return 0 end,
        maximize = maximize}, {0, 10, step = 1})
      local rival, row = results:compare().solvers[2], results:summary()[2]
      assert.same({wins, 0, 1 - wins, 2 - wins}, {rival.wins, rival.ties, rival.losses, rival.rank})
      assert.same({13.5, 13.5, maximize and 16 or 11, maximize, 10},
        {row.mean, row.median, row.best, row.leads, row.evals})
      assert.equal(1 - wins, results:compare({baseline = "tspso"}).solvers[1].wins)
    end
  end)

  it("counts CEC errors below 1e-8 as 0", function()
    local comparison = rigged({"cec2013/f1", instance = 1}, {-1400, -1400 + 5e-9, step = 1e-10})
      :compare()
    assert.same({1, 1.5, {}}, {comparison.solvers[2].ties, comparison.solvers[2].rank,
      comparison.warnings})
  end)

  it("warns when the evaluations differ, and gives the rate of success", function()
    local results = st.experiment {
      solvers = {"pso", "tspso"},
      problems = {{"sphere", dim = 2}},
      runs = 2,
      iterations = 30,
      target = 1e-9,
    }
    check.contains(results:compare(), "Warning: The solvers' evaluations differ",
      "mean evaluations")
    assert.same({0, 1}, tables.pluck(results:summary(), "success"))
  end)
end)
