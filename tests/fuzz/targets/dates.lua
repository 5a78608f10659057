-- Dates and times. Each is refused with a cause, or reads back the same from how it is written.
local dates = require "starling.support.dates"
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local TEXTS = {
  "2027-02-05T14:30:07.25+01:00", "05.02.2027 14.30 Uhr", "05/02/27 2:30 PM", "Feb 5th, 2027",
  "Fr, 5. März 2027 24:00", "viernes, 5 de febrero de 2027", "5 févr. 2027 14h30", "05FEB2027",
  "2028-02-29 23:59:59", "6:00", "12 a.m.",
}

return {cases = 3000, attempt = function(path)
  local text = mutate.bytes(mutate.pick(TEXTS))
  seeds.put(path, text)

  local seconds, flaw = dates.parse_time(text)
  trial.demand(flaw or seconds >= 0 and seconds <= dates.DAY, "a time is outside the day")

  local moment, cause = dates.parse(text, dates.order_of {text, mutate.pick(TEXTS)})
  if not moment then return trial.demand(type(cause) == "string", "no cause is given") end
  trial.demand(moment >= dates.moment(10000, 1, 1) or dates.parse(dates.format(moment)) == moment,
    "a date does not read back")
end}
