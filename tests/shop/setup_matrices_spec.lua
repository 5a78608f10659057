local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

-- Job 1 has two operations, and job 2 one.
local BODY = "2 2\n2 1 1 3 2 1 4 2 6\n1 2 1 2 2 5\n\n"
local BY_JOB = BODY .. "0 7\n1.5 0\n0 2\n3 0\n"
local BY_OPERATION = BODY .. "9 1 2\n1000000 9 3\n4 5 9\n"
  .. "1000000 1000000 1000000\n1000000 9 6\n1000000 7 9\n"

local function matrices_text(matrices)
  return table.concat(tables.map(matrices, function(matrix)
    return table.concat(tables.map(matrix, function(row) return table.concat(row, " ") end), "\n")
  end), "\n\n") .. "\n"
end

-- Asserts that each entry has the setup that the matrices give after its machine's previous one.
local function assert_setups(schedule, matrices, row_of)
  local entries = tables.map(schedule, function(entry, number)
    return tables.merge(entry, {row = row_of(entry, number)})
  end)
  table.sort(entries, function(a, b) return a.start < b.start end)

  local last = {}
  for _, entry in ipairs(entries) do
    local previous = last[entry.machine]
    local setup = previous and matrices[entry.machine][previous.row][entry.row] or 0
    assert.equal(setup, entry.setup or 0)
    assert.is_true(entry.start >= (previous and previous.finish or 0) + setup)
    last[entry.machine] = entry
  end
end

describe("setup matrices after an fjs body", function()
  it("give the time from row to column, by job or by operation", function()
    check.property(150, function(draw, case)
      local jobs, operations = shops.random(draw, 3, 4), 0
      for _, job in ipairs(jobs) do
        operations = operations + #job
        for _, modes in ipairs(job) do
          for _, mode in ipairs(modes) do
            mode[2] = mode[2] + 1 -- so that the starts tell each machine's sequence
          end
        end
      end

      local is_by_job = case % 2 == 0
      local size = is_by_job and #jobs or operations
      local matrices = draw.list(3, function()
        return draw.list(size, function()
          return draw.list(size, function() return draw.integer(0, 9) end)
        end)
      end)
      local problem = shops.read(shops.text(jobs, 3) .. matrices_text(matrices))
      local schedule = problem:decode(draw.list(problem.dim, function() return math.random() end))
      assert_setups(schedule, matrices, function(entry, number)
        return is_by_job and entry.job or number
      end)
    end)
  end)

  it("follow the machines from 0 where the file counts so, and may have decimals", function()
    local problem = shops.read("2 2\n1 1 0 3\n1 1 0 4\n0 2.5\n7 0\n0 1\n1 0\n")
    local result = st.solve(problem, {solver = "pso", evals = 100, seed = 1})
    assert.same({9.5, 0}, {result.makespan, result.schedule[1].machine})
  end)

  it("ignore what stands for pairs that cannot meet, and warn of a mark on others", function()
    local shop, warnings = shops.parse(BY_OPERATION)
    assert.equal("", warnings)
    assert.equal(shop:hash(), shops.parse((BY_OPERATION:gsub("1000000", "0"))):hash())

    check.contains(select(2, shops.parse((BY_OPERATION:gsub("4 5 9", "4 1000000 9")))),
      "my:7: column 2 has 1000000")
  end)

  it("leave the shop plain if they are all 0", function()
    assert.equal(shops.parse(BODY):hash(), shops.parse(BODY .. ("0 0\n"):rep(4)):hash())
    assert.are_not.equal(shops.parse(BODY):hash(), shops.parse(BY_JOB):hash())
  end)

  it("are refused with the line where neither size fits", function()
    for text, cause in pairs {
      [BODY .. ("1 2 3 4\n"):rep(8)] = ":5: unexpected \"1\" after the last of the 2 jobs; a count "
        .. "before it may be wrong. If setup matrices begin here, each line needs a number for "
        .. "each job (2) or for each operation (3)",
      [BODY .. "0 7 1 0 0 2 3 0\n"] = ":5: unexpected",
      [BODY .. "0 7\n1 0\n"] = ":6: the setup matrices of 2 machines need 2 rows each",
      [BY_JOB .. "1 1\n"] = ":9: the file goes on after the setup matrices of its 2 machines",
      [BY_JOB:gsub("0 2\n", "0 2 1\n")] = ":7: row 1 of setup matrix 2 needs 2 numbers",
      [BY_JOB:gsub("3 0", "-3 0")] = ':8: expected a number, got "-3"',
      -- As many numbers as matrices by job have.
      [BODY .. "9 1 2\n8 9 3\n4 5\n"] = ":7: row 3 of setup matrix 1 needs 3 numbers",
    } do
      check.fails(function() shops.parse(text) end, "my", cause)
    end
  end)

  it("are refused wherever they are cut", function()
    for _, text in ipairs {BY_JOB, BY_OPERATION} do
      for length = #BODY + 1, #text - 2 do
        assert.is_false(pcall(shops.parse, text:sub(1, length)), text:sub(1, length))
      end
    end
  end)

  check.given(check.reference and files.is_folder(check.reference .. "/setups"),
    "STARLING_REFERENCE", it, pending)("are read from all 35 published files", function()
    local folder = check.reference .. "/setups/"
    local names = files.list(folder)
    assert.equal(35, #names)
    for _, name in ipairs(names) do
      local shop, warnings = shops.parse(files.read_text(folder .. name))
      assert.same({true, ""}, {shop.has_setups, warnings}, name)
    end

    local options = {solver = "pso", evals = 2000, seed = 1}
    assert.equal(70, st.solve(folder .. "Fattahi_setup_01.fjs", options).makespan)
    assert.equal(112, st.solve(folder .. "Fattahi_setup_02.fjs", options).makespan)
  end)
end)
