-- The names of months and weekdays in English, German, French and Spanish, with their short forms.
local date_names = {}

local MONTHS = {
  "january jan januar janner jaenner janvier janv enero ene",
  "february feb februar fevrier fevr fev febrero",
  "march mar marz maerz mrz mars marzo",
  "april apr avril avr abril abr",
  "may mai mayo",
  "june jun juni juin junio",
  "july jul juli juillet juil julio",
  "august aug aout agosto ago",
  "september sep sept septembre septiembre setiembre",
  "october oct oktober okt octobre octubre",
  "november nov novembre noviembre",
  "december dec dezember dez decembre diciembre dic",
}

local WEEKDAYS = {
  "monday mon montag mo lundi lun lunes",
  "tuesday tue tues tu dienstag di mardi mar martes",
  "wednesday wed we mittwoch mi mercredi mer miercoles mie",
  "thursday thu thur thurs th donnerstag do jeudi jeu jueves jue",
  "friday fri freitag fr vendredi ven viernes vie",
  "saturday sat samstag sonnabend sa samedi sam sabado sab",
  "sunday sun su sonntag so dimanche dim domingo dom",
}

local UNACCENTED = {["ä"] = "a", ["Ä"] = "a", ["á"] = "a", ["Á"] = "a", ["é"] = "e", ["É"] = "e",
  ["û"] = "u", ["Û"] = "u"}

local function numbered(lines)
  local numbers = {}
  for number, line in ipairs(lines) do
    for name in line:gmatch("%S+") do
      numbers[name] = number
    end
  end
  return numbers
end

---By folded name, from 1 for January.
---@type table<string, integer>
date_names.months = numbered(MONTHS)

---By folded name, from 1 for Monday.
---@type table<string, integer>
date_names.weekdays = numbered(WEEKDAYS)

---In lower case, and without the accents that these names have.
---@param text string
---@return string
function date_names.fold(text)
  return (text:lower():gsub("\xC3.", UNACCENTED))
end

return date_names
