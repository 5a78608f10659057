-- The sheets of Starling's workbook and their columns, with the other names that they may have:
-- in lower case, without accents, spaces or punctuation. Earlier names win.
local tables = require "starling.support.tables"
local headings = require "starling.shop.headings"
local names = require "starling.shop.names"

---@class BookColumn
---@field role string
---@field words string[]
---@field holds "duration"|"number"|"instant"|nil
---@field is_required boolean?

---@alias BookSheetKind {name: string, words: string[], columns: BookColumn[]}

local vocabulary = {}

local function words(text, ...)
  local list = tables.collect(text:gmatch("%S+"))
  for _, more in ipairs {...} do
    tables.extend(list, more)
  end
  return list
end

local function required(role, list, holds)
  return {role = role, words = list, holds = holds, is_required = true}
end

local function optional(role, list, holds)
  return {role = role, words = list, holds = holds}
end

local released = headings.whole

local PRODUCT = words [[product part item article sku routing produkt artikel teil produit piece
  producto articulo pieza material]]
local ORDER = tables.map(released.job, function(word)
  return not tables.position(PRODUCT, word) and word or nil
end)
local SETUP = words([[setup setuptime changeover changeovertime rustzeit ruestzeit reglage
  tempsdereglage preparacion tiempodepreparacion]], released.setup)
local FAMILY = words "family setupfamily setupgroup familie rustfamilie rustgruppe famille familia"
local AFTER = words [[after predecessor dependson nach vorganger vorgaenger apres predecesseur
  despues despuesde predecesor]]
local SHIFT = words "shift schicht equipe turno"
local FROM = words("from von de du desde", released.start)
local TO = words("to until bis a au hasta", released.finish)

---A heading that contains one of these, even in brackets, is a time per piece.
vocabulary.PER_PIECE = words [[perpiece perunit perpart peritem perpc unittime piecetime cycletime
  stuckzeit stueckzeit jestuck prostuck jestueck prostueck parpiece tempsunitaire porpieza
  porunidad tiempounitario]]

---@type BookSheetKind[]
vocabulary.sheets = {
  {name = "Routings", words = words [[routings routing routes arbeitsplane arbeitsplaene arbeitsplan
    gammes rutas]], columns = {
    required("product", words("", PRODUCT, ORDER)),
    required("operation", released.operation),
    required("machine", released.machine),
    optional("per_piece", vocabulary.PER_PIECE, "duration"),
    optional("duration", words("durationperorder timeperorder perorder", released.duration),
      "duration"),
    optional("setup", SETUP, "duration"),
    optional("family", FAMILY),
    optional("wait", words "wait waittime waitingtime wartezeit liegezeit attente espera",
      "duration"),
    optional("after", AFTER),
    optional("pause", words "pause maypause unterbrechbar pausa"),
    optional("description", words("", released.description, released.operation)),
  }},
  {name = "Orders", words = words [[orders order workorders productionorders auftrage auftraege
    commandes ordres pedidos ordenes]], columns = {
    required("order", ORDER),
    required("product", PRODUCT),
    optional("quantity", words([[quantity qty orderquantity orderqty lotsize batchsize menge
      stuckzahl stueckzahl quantite cantidad]], released.quantity), "number"),
    optional("release", released.release, "instant"),
    optional("due", released.due, "instant"),
    optional("weight", words "weight gewichtung ponderation ponderacion", "number"),
    optional("after", AFTER),
  }},
  {name = "Machines", words = words "machines machine maschinen maquinas", columns = {
    required("machine", released.machine),
    optional("group", words "group machinegroup gruppe maschinengruppe groupe grupo"),
    optional("shift", words("schichten", SHIFT)),
    optional("family", FAMILY),
    optional("efficiency", words [[efficiency effizienz leistungsgrad efficacite rendement
      eficiencia]], "number"),
  }},
  {name = "Changeovers", words = words [[changeovers changeover rustzeiten ruestzeiten changements
    cambios]], columns = {
    required("from", words("fromfamily", FROM)),
    required("to", words("tofamily nach vers", TO)),
    required("duration", words("", released.duration, SETUP), "duration"),
    optional("machine", released.machine),
  }},
  {name = "Shifts", words = words "shifts shift schichten equipes turnos", columns = {
    required("shift", words("", SHIFT, {"name"})),
    required("days", words "days day weekdays tage wochentage jours dias"),
    required("from", FROM),
    required("to", TO),
  }},
  {name = "Closed", words = words "closed geschlossen fermetures cierres cerrado", columns = {
    required("from", FROM, "instant"),
    required("to", TO, "instant"),
    optional("machine", released.machine),
  }},
  {name = "Settings", words = words "settings setting einstellungen parametres ajustes", columns = {
    required("setting", words "setting einstellung parametre ajuste name key"),
    required("value", words "value wert valeur valor"),
  }},
}

-- Sheets and columns that say nothing about how work may be planned.
local REMARKS = words [[note comment remark description reason customer client name guide help
  readme explanation price plan schedule notiz notizen bemerkung bemerkungen kommentar beschreibung
  bezeichnung grund kunde hilfe anleitung preis remarque commentaire designation libelle motif aide
  prix nota comentario descripcion motivo cliente ayuda precio]]

---@param name string of a sheet or a column
---@return boolean
function vocabulary.is_remark(name)
  local word = names.likeness((name:gsub("[%d%s_-]+$", "")))
  return (tables.position(REMARKS, word) or tables.position(REMARKS, word:match("^(.*)s$"))) ~= nil
end

---@param name string
---@return BookSheetKind?
function vocabulary.sheet_called(name)
  local word = names.likeness(name)
  for _, kind in ipairs(vocabulary.sheets) do
    if tables.position(kind.words, word) then return kind end
  end
end

return vocabulary
