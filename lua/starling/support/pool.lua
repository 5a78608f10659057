-- Forked workers. They inherit every closure, and exchange plain data with their parent.
local core = require "starling.core"
local errors = require "starling.support.errors"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"

---@class Pool
local Pool = {}
Pool.__index = Pool

local function send(process, value)
  return process:write(("<s8"):pack(serial.encode(value)))
end

local function read_exactly(process, size)
  local pieces = {}
  while size > 0 do
    local piece = process:read(size)
    if not piece then return nil end
    pieces[#pieces + 1], size = piece, size - #piece
  end
  return table.concat(pieces)
end

local function receive(process)
  local header = read_exactly(process, 8)
  local bytes = header and read_exactly(process, (("<I8"):unpack(header)))
  return bytes and serial.decode(bytes)
end

local function serve(parent, work)
  for request in receive, parent do
    local succeeded, outcome = core.interruptible(work, request.task)
    io.stdout:flush()
    send(parent, succeeded and {result = outcome} or {failure = outcome})
  end
end

---Workers are forked when they are first needed. The caller must close the pool.
---@param size integer
---@param work fun(task: any): any runs in a worker
---@return Pool
function Pool.new(size, work)
  return setmetatable({size = size, work = work, idle = {}, busy = {}, tasks = {}}, Pool)
end

---@return boolean
function Pool:has_room()
  return #self.busy < self.size
end

---@return boolean
function Pool:is_busy()
  return #self.busy > 0
end

---@param task any plain data
function Pool:submit(task)
  local worker, cause = table.remove(self.idle)
  if not worker then
    worker, cause = core.fork(function(parent) serve(parent, self.work) end)
  end
  self.busy[#self.busy + 1] = worker or errors.fail("cannot start a worker: %s", cause)
  self.tasks[worker] = task
  send(worker, {task = task}) -- if it has died, `collect` says so
end

---Waits a while for a task to end.
---@param seconds number
---@return any task nil if none ended in time
---@return {result: any, failure: string?}? outcome
function Pool:collect(seconds)
  local position = core.poll(self.busy, seconds)
  if not position then return nil end
  local worker = self.busy[position]
  local task, outcome = self.tasks[worker], receive(worker)
  table.remove(self.busy, position)
  self.tasks[worker] = nil
  if outcome then
    self.idle[#self.idle + 1] = worker
    return task, outcome
  end
  local ending = worker:wait() or "exit status 0"
  worker:close()
  return task, {failure = "the worker died: " .. ending}
end

function Pool:close()
  for _, worker in ipairs(tables.extend(self.idle, self.busy)) do
    worker:close()
  end
  self.idle, self.busy, self.tasks = {}, {}, {}
end

return Pool
