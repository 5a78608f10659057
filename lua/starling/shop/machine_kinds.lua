-- What the names of machines say about them: "Oven 1" and "Oven 2" do the same work, "Cut" and
-- "Paint" do not, and "M1" and "M2" may or may not.
local tables = require "starling.support.tables"
local headings = require "starling.shop.headings"
local names = require "starling.shop.names"

local machine_kinds = {}

local LONGEST_CODE = 2 -- letters, as in WC1

-- "Oven" of "Oven 1", "Oven-B" or "Oven 2 (min)".
local function stem_of(name)
  local text = tostring(name):gsub("%s?%b()$", ""):gsub("%s?%b[]$", "")
  local stem = text:match("^(%D*)%d") or text:match("^(.*)[ _-]%a$") or text:match("^%a$") and ""
  return stem and names.likeness(stem) or names.likeness(text)
end

---@param machines Name[]
---@return "alike"|"different"|nil nil if the names do not tell
function machine_kinds.compare(machines)
  local stem = stem_of(machines[1])
  for _, machine in ipairs(machines) do
    if stem_of(machine) ~= stem then return "different" end
  end

  if tables.position(headings.whole.operation, stem) then return "different" end
  local is_plain = #stem <= LONGEST_CODE or tables.position(headings.whole.machine, stem)
    or tables.position(headings.any_machine, stem)
  return not is_plain and "alike" or nil
end

---Whether a heading such as "Saw hours" names a machine.
---@param heading string
---@return boolean
function machine_kinds.is_named_in(heading)
  for word in heading:gmatch("[%a\128-\255]+") do
    if tables.position(headings.machines, names.likeness(word)) then return true end
  end
  return false
end

return machine_kinds
