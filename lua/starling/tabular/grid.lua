-- A grid is the rows of a file, before any of them is taken for headings or any cell for a number.
local errors = require "starling.support.errors"
local format = require "starling.support.format"

---@class GridRow
---@field cells string[] trimmed, without empty ones at the end
---@field line integer
---@field count integer of its cells, with those empty ones
---@field is_comment boolean? its cells are then what follows the comment's sign

---@class Grid
---@field origin string for messages
---@field rows fun(): (fun(): GridRow?) goes through those that are not empty, from the first
---@field delimiter string? of a text file
local Grid = {}
Grid.__index = Grid

---@param fields Grid
---@return Grid
function Grid.new(fields)
  return setmetatable(fields, Grid)
end

local function placed(grid, line, message, ...)
  return ("%s:%d: %s"):format(grid.origin, line, format.printable(message:format(...)))
end

---@param line integer
---@param message string
---@param ... any
function Grid:fail(line, message, ...)
  errors.fail("%s", placed(self, line, message, ...))
end

---@param line integer
---@param message string
---@param ... any
function Grid:warn(line, message, ...)
  errors.warn("%s", placed(self, line, message, ...))
end

return Grid
