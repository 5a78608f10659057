-- A progress line on standard error. It appears only on a terminal, and only on long work.
local core = require "starling.core"
local format = require "starling.support.format"

---@class Progress
local Progress = {}
Progress.__index = Progress

local QUIET_SECONDS, BAR_WIDTH = 0.4, 16

local owner -- work inside other work draws no line of its own

---Nil where no line can be drawn. The caller must close it.
---@return Progress?
function Progress.open()
  if owner or not core.terminal(2) or os.getenv("TERM") == "dumb" then return nil end
  owner = setmetatable({opened = core.clock()}, Progress)
  return owner
end

---@param share number from 0 to 1
---@param detail string
function Progress:show(share, detail)
  local now = core.clock()
  self.first = self.first or {share = share, time = now}
  if now - self.opened < QUIET_SECONDS then return end
  local filled = math.floor(share * BAR_WIDTH + 0.5)
  local line = ("%s%s %3.0f%%  %s"):format(("█"):rep(filled), ("░"):rep(BAR_WIDTH - filled),
    100 * share // 1, detail)
  if share > self.first.share then
    local left = (now - self.first.time) * (1 - share) / (share - self.first.share)
    line = ("%s, %s left"):format(line, format.duration(math.ceil(left)))
  end
  -- The cursor waits at the start, so that anything else that prints overwrites the line.
  io.stderr:write("\r" .. format.clip(format.printable(line), (core.terminal(2) or 80) - 1)
    .. "\27[K\r")
  self.drawn = true
end

---Removes the line until the next `show`.
function Progress:clear()
  if self.drawn then io.stderr:write("\r\27[K") end
  self.drawn = false
end

function Progress:close()
  self:clear()
  owner = nil
end

Progress.__close = Progress.close

return Progress
