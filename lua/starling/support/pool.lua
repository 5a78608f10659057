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
    core.flush() -- a worker is killed when it is no longer needed
    send(parent, succeeded and {result = outcome} or {failure = outcome})
  end
end

---Workers are forked when they are first needed. The caller must close the pool.
---@param size integer
---@param work fun(task: any): any runs in a worker
---@return Pool
function Pool.new(size, work)
  return setmetatable({size = size, work = work, workers = {}, queues = {}}, Pool)
end

local function start_worker(pool, position)
  local worker, cause = core.fork(function(parent) serve(parent, pool.work) end)
  pool.workers[position] = worker or errors.fail("cannot start a worker: %s", cause)
  for _, task in ipairs(pool.queues[position]) do
    send(worker, {task = task})
  end
end

---Gives the task to the least busy worker, unless each has enough already.
---@param task any plain data
---@param enough number? how many tasks a worker may hold; 1 by default
---@return boolean taken
function Pool:offer(task, enough)
  local position, least = #self.queues + 1, #self.queues < self.size and 0.5 or math.huge
  for index, queue in ipairs(self.queues) do
    if #queue < least then position, least = index, #queue end
  end
  if least >= math.max(enough or 1, 1) then return false end
  self.queues[position] = self.queues[position] or {}
  if not self.workers[position] then start_worker(self, position) end
  table.insert(self.queues[position], task)
  send(self.workers[position], {task = task}) -- if it has died, `collect` says so
  return true
end

local function busy_positions(pool)
  return tables.map(pool.queues, function(queue, position)
    return queue[1] ~= nil and position or nil
  end)
end

---@return boolean
function Pool:is_busy()
  return #busy_positions(self) > 0
end

---Waits a while for a task to end. A worker that dies fails its task, and another takes its place.
---@param seconds number
---@return any task nil if none ended in time
---@return {result: any, failure: string?}? outcome
function Pool:collect(seconds)
  local busy = busy_positions(self)
  local position = busy[core.poll(tables.map(busy, function(at)
    return self.workers[at]
  end), seconds)]
  if not position then return nil end
  local worker, queue = self.workers[position], self.queues[position]
  local outcome, task = receive(worker), table.remove(queue, 1)
  if outcome then return task, outcome end
  local ending = worker:wait() or "exit status 0"
  worker:close()
  self.workers[position] = nil
  if #queue > 0 then start_worker(self, position) end
  return task, {failure = "the worker died: " .. ending}
end

function Pool:close()
  for position, worker in pairs(self.workers) do
    -- An idle worker's programs see their input end, and can finish what they are writing.
    if self.queues[position][1] then worker:dismiss() end
    worker:close()
  end
  self.workers, self.queues = {}, {}
end

return Pool
