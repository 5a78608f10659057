-- An XLSX file: a zip archive of XML parts, which name each other in lists of relationships.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local text = require "starling.support.text"
local number_formats = require "starling.tabular.number_formats"

---@class SheetEntry
---@field name string
---@field is_hidden boolean
---@field member integer

---@class Workbook
---@field path string
---@field sheets SheetEntry[] those with cells, so not charts
---@field private zipped core.Zipped
---@field private members table<string, integer> by name in lower case
---@field private parts table<string, string> the name of a part by its type, such as "styles"
---@field private settings table<string, boolean>
---@field private unpacked table<integer, core.Sheet>
---@field private shows string? what each style shows, once a sheet has been read
local Workbook = {}
Workbook.__index = Workbook

local ENCRYPTED_STREAM = ("EncryptedPackage"):gsub(".", "%0\0")

local function is_true(attribute)
  return attribute == "1" or attribute == "true"
end

function Workbook:_fail(message, ...)
  errors.fail("%s: %s", self.path, format.printable(text.valid(message:format(...))))
end

function Workbook:_demand(result, cause)
  return result or self:_fail("cannot read the workbook: %s", cause)
end

function Workbook:_member(part)
  return self:_demand(self.members[part], ("it is damaged: %s is missing"):format(part))
end

function Workbook:_children(part, parent)
  return self:_demand(self.zipped:children(self:_member(part), parent))
end

local function resolved(folder, target)
  target = target:gsub("\\", "/"):lower()
  local steps = {}
  for step in (target:find("^/") and target or folder .. target):gmatch("[^/]+") do
    if step == ".." then
      table.remove(steps)
    elseif step ~= "." then
      table.insert(steps, step)
    end
  end
  return table.concat(steps, "/")
end

-- What a part refers to: the part and type of each id, and the first part of each type.
function Workbook:_relationships(part)
  local folder = part:match("^.*/") or ""
  local listing = ("%s_rels/%s.rels"):format(folder, part:sub(#folder + 1))
  local by_id, by_type = {}, {}
  for _, link in ipairs(self:_children(listing, "Relationships")) do
    if link.Id and link.Type and link.Target and link.TargetMode ~= "External" then
      local kind, target = link.Type:match("^.*/(.*)") or "", resolved(folder, link.Target)
      by_id[link.Id] = {kind = kind, part = target}
      by_type[kind] = by_type[kind] or target
    end
  end
  return by_id, by_type
end

function Workbook:_main_part()
  if self.members["content.xml"] and self.members.mimetype then
    self:_fail("this is an OpenDocument file, such as .ods; save it as XLSX")
  elseif not self.members["_rels/.rels"] then
    self:_fail("this is a zip archive, and no workbook; unpack it, or save it as XLSX")
  end

  local _, parts = self:_relationships("")
  local main = parts.officeDocument or ""
  if main:find("%.bin$") then self:_fail("this is a binary workbook (.xlsb); save it as XLSX") end
  if main == "" or main:find("^word/") or main:find("^ppt/") then
    self:_fail("this is a document, and no workbook; save its table as XLSX")
  end
  return main
end

local function unescaped(name)
  return (name:gsub("_x(%x%x%x%x)_", function(digits)
    local letter = utf8.char(tonumber(digits, 16))
    return utf8.len(letter) and letter
  end))
end

function Workbook:_list_sheets(main, links)
  local taken = {}
  for _, sheet in ipairs(self:_children(main, "sheets")) do
    local link = links[sheet.id]
    self:_demand(link and sheet.name and not taken[link.part], "its list of sheets is damaged")
    taken[link.part] = true

    if link.kind == "worksheet" then
      table.insert(self.sheets, {name = unescaped(sheet.name), member = self:_member(link.part),
        is_hidden = (sheet.state or "visible") ~= "visible"})
    end
  end
  if not self.sheets[1] then self:_fail("the workbook has no sheet of cells") end
end

function Workbook:_read_settings(main)
  for _, element in ipairs(self:_children(main, "workbook")) do
    if element[1] == "workbookPr" then
      self.settings.is_1904 = is_true(element.date1904)
    elseif element[1] == "calcPr" then
      self.settings.wants_calculation = is_true(element.fullCalcOnLoad)
    end
  end
end

---@param bytes string for which `text.is_archive` holds
---@param path string
---@return Workbook
function Workbook.open(bytes, path)
  local self = setmetatable({path = path, sheets = {}, members = {}, settings = {}}, Workbook)
  self.unpacked = setmetatable({}, {__mode = "v"})
  if not bytes:find("^PK") then
    self:_fail(bytes:find(ENCRYPTED_STREAM, 1, true)
      and "the workbook is encrypted; save it as XLSX without a password"
      or "this is an old workbook (.xls); save it as XLSX")
  end

  self.zipped = self:_demand(core.zipped(bytes, files.LARGEST))
  for member, name in ipairs(self.zipped:names()) do
    self.members[resolved("", name)] = member
  end

  local main = self:_main_part()
  local links, parts = self:_relationships(main)
  self.parts = parts
  self:_list_sheets(main, links)
  self:_read_settings(main)
  return self
end

function Workbook:_read_shared_parts()
  local styles, strings = self.parts.styles, self.members[self.parts.sharedStrings]
  if strings then self:_demand(self.zipped:share_texts(strings)) end
  self.shows = styles and number_formats.shown_by_styles(self:_children(styles, "numFmts"),
    self:_children(styles, "cellXfs")) or ""
end

---@param sheet SheetEntry
---@param is_exact boolean? numbers keep all their digits, and not the 15 that a spreadsheet shows
---@return core.Sheet
function Workbook:cells(sheet, is_exact)
  if not self.shows then self:_read_shared_parts() end
  self.settings.is_exact = is_exact

  -- A sheet is often looked at before it is read, and is unpacked once if memory allows.
  local key = is_exact and -sheet.member or sheet.member
  local cells, cause = self.unpacked[key], nil
  if not cells then cells, cause = self.zipped:sheet(sheet.member, self.shows, self.settings) end
  self.unpacked[key] = cells
  return cells or self:_fail("cannot read the sheet %s: %s", errors.describe(sheet.name), cause)
end

return Workbook
