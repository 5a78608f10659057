-- NIST's fits at the default budget: with `residuals` and no bounds from both of their starts, and
-- as a plain objective in a box of 1e6 either way from the nearer one. See also nist_scipy.py.
-- Usage: starling scripts/bench/nist.lua [residuals|plain|both [SOLVER [SEEDS [PATTERN]]]]
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local read_fits = require "nist_fits"

local DIGITS, ERROR_DIGITS, MOST_DIGITS, BOUND = 6, 3, 11, 1e6

local form, solver = arg[1] or "both", arg[2] or "auto"
local seeds, pattern = math.tointeger(arg[3] or 5), arg[4] or "."

local folder = os.getenv("STARLING_REFERENCE")
if not folder then return print("NIST is skipped: STARLING_REFERENCE is not set") end

local fits = {}
for _, fit in ipairs(read_fits(folder)) do
  fits[#fits + 1] = fit.name:find(pattern) and fit or nil
end

local function digits(value, certified)
  local error = math.abs((value or 0) / certified - 1)
  return error < 1 and math.min(-math.log(error, 10), MOST_DIGITS) or 0
end

-- Terms of one form may change places or signs, so the lists are compared in order of size.
local function least_digits(values, certified)
  local function by_size(list)
    local sizes = {}
    for index = 1, #certified do
      local value = list and list[index] or 0
      sizes[index] = value == value and math.abs(value) or 0
    end
    table.sort(sizes)
    return sizes
  end

  local least, wanted = MOST_DIGITS, by_size(certified)
  for index, value in ipairs(by_size(values)) do
    least = math.min(least, digits(value, wanted[index]))
  end
  return least
end

-- Its sum of squares is at the level of rounding, and so are the standard errors made from that.
local function is_exact(fit) return fit.name == "Lanczos1" end

local function fit_digits(fit, result)
  return is_exact(fit) and least_digits(result.x, fit.parameters) or digits(result.f, fit.squares)
end

local function target_of(fit)
  return is_exact(fit) and 1e-22 or fit.squares * (1 + 10^-DIGITS / 2)
end

local function evals_to_target(fit, result)
  for _, record in ipairs(result.history) do
    if record.f <= target_of(fit) then return record.evals end
  end
  return math.huge
end

local function with_residuals()
  print("With residuals: digits of the sum of squares, digits of the standard errors, evaluations")
  print(("%-9s %22s %22s"):format("", "from the farther start", "from the nearer start"))

  local solved, with_errors = {0, 0}, {0, 0}
  for _, fit in ipairs(fits) do
    io.write(("%-9s"):format(fit.name))
    for index, start in ipairs(fit.starts) do
      local result = st.solve({guess = start, residuals = fit.residuals},
        {solver = solver, seed = 1})
      local reached = fit_digits(fit, result)
      local of_errors = least_digits(result.standard_errors, fit.standard_errors)
      solved[index] = solved[index] + (reached >= DIGITS and 1 or 0)
      with_errors[index] = with_errors[index] + (of_errors >= ERROR_DIGITS and 1 or 0)
      io.write(("%9.1f %5.1f %7.0f"):format(reached, of_errors, evals_to_target(fit, result)))
    end
    print()
  end
  print(("%-9s%9d %5d %17d %5d   of %d"):format("right", solved[1], with_errors[1], solved[2],
    with_errors[2], #fits))
end

local function as_plain_objective()
  print("As a plain objective: runs that are right, and the evaluations that each took")
  local total = 0
  for _, fit in ipairs(fits) do
    local problem = st.problem {dim = #fit.parameters, bounds = {-BOUND, BOUND},
      objective = function(b)
        local residuals = fit.residuals(b)
        return (residuals * residuals):sum()
      end}

    local solved, counts = 0, {}
    for seed = 1, seeds do
      local result = st.solve(problem,
        {solver = solver, seed = seed, start = {fit.starts[2]}, target = target_of(fit)})
      solved = solved + (fit_digits(fit, result) >= DIGITS and 1 or 0)
      counts[seed] = ("%7.0f"):format(evals_to_target(fit, result))
    end
    total = total + solved
    print(("%-9s %3d %s"):format(fit.name, solved, table.concat(counts)))
  end
  print(("%-9s %3d of %d"):format("right", total, seeds * #fits))
end

if form ~= "plain" then with_residuals() end
if form ~= "residuals" then as_plain_objective() end
