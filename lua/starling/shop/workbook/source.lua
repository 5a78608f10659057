-- The sheets of an XLSX file, or the CSV files of a folder, and whether they are Starling's own.
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local vocabulary = require "starling.shop.workbook.vocabulary"
local tabular = require "starling.tabular"
local Workbook = require "starling.tabular.workbook"
local worksheet = require "starling.tabular.worksheet"

---@class SheetSource
---@field name string
---@field label string for messages: a sheet's name, or a file's
---@field kind BookSheetKind?
---@field open fun(): Grid
---@field is_empty fun(): boolean

local source = {}

local SIGNATURE_BYTES = 4
local TABLE_EXTENSIONS = {csv = true, tsv = true}

local function sheets_of_folder(path, encoding)
  return tables.map(files.list(path), function(file)
    local name, extension = file:match("^([^.~].*)%.(%a+)$")
    if not (name and TABLE_EXTENSIONS[extension:lower()]) then return nil end

    local file_path = path:gsub("/+$", "") .. "/" .. file
    return {name = name, label = file, kind = vocabulary.sheet_called(name),
      open = function() return tabular.open_grid(file_path, {encoding = encoding}) end,
      is_empty = function() return false end}
  end)
end

local function sheets_of_file(path)
  local book = Workbook.open(files.read(path), path)
  return tables.map(book.sheets, function(sheet, position)
    return {name = sheet.name, label = sheet.name, kind = vocabulary.sheet_called(sheet.name),
      open = function() return worksheet.open(book, {sheet = position}) end,
      is_empty = function() return not book:cells(sheet):row(0) end}
  end)
end

-- A pipe can be read only once, so it is left alone.
local function is_archive(path)
  local file <close> = files.is_plain(path) and io.open(path, "rb")
  return file and text.is_archive(file:read(SIGNATURE_BYTES) or "")
end

---A file whose only sheet with cells is not called Routings is a plain sheet, and no such workbook.
---@param path string
---@param encoding string? of a folder's files
---@return SheetSource[]? sheets nil if it is not meant as Starling's workbook
function source.open(path, encoding)
  if files.is_folder(path) then
    local sheets = sheets_of_folder(path, encoding)
    return tables.pluck(sheets, "kind")[1] and sheets or nil
  end
  if not is_archive(path) then return nil end

  local sheets = sheets_of_file(path)
  if not tables.pluck(sheets, "kind")[1] then return nil end

  local filled = 0
  for _, sheet in ipairs(sheets) do
    if sheet.name:lower() == "routings" then return sheets end
    if not sheet.is_empty() then filled = filled + 1 end
  end
  return filled > 1 and sheets or nil
end

return source
