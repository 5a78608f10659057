-- One of the discrete problems with a single list, as a program for a peer. It prints the list's
-- type and size, and the sign of its objective. For each line of values it then prints f and the
-- violation.
-- Usage: discrete_program.lua PROBLEM INSTANCE
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local problems = require "discrete_problems"

local definition = problems.make(arg[1], tonumber(arg[2]))
local problem = st.problem(definition)

io.stdout:setvbuf("line")
print(definition.variables[1].type, problem.dim, definition.maximize and -1 or 1)
for line in io.lines() do
  local x = {}
  for word in line:gmatch("%S+") do
    x[#x + 1] = tonumber(word)
  end
  print(problem:evaluate(x), problem:violation(x))
end
