-- Workbooks made from their XML, so that a test decides every byte.
local tables = require "starling.support.tables"

local xlsx = {}

local CRC = {}
for byte = 0, 255 do
  local value = byte
  for _ = 1, 8 do
    value = value >> 1 ~ (value & 1) * 0xEDB88320
  end
  CRC[byte] = value
end

local function checksum(bytes)
  local value = 0xFFFFFFFF
  for at = 1, #bytes do
    value = CRC[(value ~ bytes:byte(at)) & 0xFF] ~ value >> 8
  end
  return value ~ 0xFFFFFFFF
end

-- A deflate stream whose blocks are not compressed.
local function deflated(bytes)
  local blocks = {}
  for at = 1, #bytes, 0xFFFF do
    local block = bytes:sub(at, at + 0xFFFE)
    table.insert(blocks, ("<BI2I2"):pack(0, #block, #block ~ 0xFFFF) .. block)
  end
  return table.concat(blocks) .. "\1\0\0\xFF\xFF"
end

-- A zip archive of parts by name. `stated` may give a false `size`, `checksum` or `flags` by name.
function xlsx.zip(parts, stated)
  local members, directory, offset = {}, {}, 0
  for index, name in ipairs(tables.keys(parts)) do
    local bytes, lie = parts[name], stated and stated[name] or {}
    local packed = deflated(bytes)
    local header = ("<I2I2I2I4I4I4I4I2I2"):pack(20, lie.flags or 0, 8, 0x210000,
      lie.checksum or checksum(bytes), #packed, lie.size or #bytes, #name, 0)
    members[index] = "PK\3\4" .. header .. name .. packed
    directory[index] = "PK\1\2\20\0" .. header .. ("<I2I2I2I4I4"):pack(0, 0, 0, 0, offset) .. name
    offset = offset + #members[index]
  end

  local listing = table.concat(directory)
  return table.concat(members) .. listing
    .. ("<c4I4I2I2I4I4I2"):pack("PK\5\6", 0, #members, #members, #listing, offset, 0)
end

local function link(id, kind, target)
  return ('<Relationship Id="%s" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/%s" '
    .. 'Target="%s"/>'):format(id, kind, target)
end

local function styles(formats)
  local own, used = {}, {'<xf numFmtId="0"/>'}
  for index, code in ipairs(formats) do
    local id = math.type(code) and code or 163 + index
    if id ~= code then
      table.insert(own, ("<numFmt numFmtId='%d' formatCode='%s'/>"):format(id, code))
    end
    table.insert(used, ('<xf numFmtId="%d"><alignment/></xf>'):format(id))
  end
  return ('<styleSheet><numFmts>%s</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>'
    .. "<cellXfs>%s</cellXfs></styleSheet>"):format(table.concat(own), table.concat(used))
end

-- A book lists sheets, each with the XML of its `rows` and perhaps a `name`, a `state` and XML for
-- `after` them. It may have shared `strings`, number `formats` for styles 1 on, and `settings`.
function xlsx.parts(book)
  local parts, sheets = {}, {}
  local links = {link("a", "styles", "../xl/styles.xml"), link("b", "sharedStrings", "/xl/S.xml")}
  for index, sheet in ipairs(book) do
    sheets[index] = ('<sheet name="%s" sheetId="9" state="%s" r:id="r%d"/>'):format(
      sheet.name or "Data", sheet.state or "visible", index)
    table.insert(links, link("r" .. index, "worksheet", index .. ".xml"))
    parts["xl/" .. index .. ".xml"] = ('<worksheet><dimension ref="A1"/><sheetData>%s</sheetData>'
      .. "%s</worksheet>"):format(sheet.rows or "", sheet.after or "")
  end

  local strings = tables.map(book.strings or {}, function(xml) return "<si>" .. xml .. "</si>" end)
  parts["xl/s.xml"] = "<sst>" .. table.concat(strings) .. "</sst>"
  parts["xl/styles.xml"] = styles(book.formats or {})
  parts["xl/workbook.xml"] = ("<workbook>%s<sheets>%s</sheets></workbook>"):format(
    book.settings or "", table.concat(sheets))
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" .. table.concat(links)
    .. "</Relationships>"
  parts["_rels/.rels"] = "<Relationships>" .. link("a", "officeDocument", "xl/workbook.xml")
    .. "</Relationships>"
  return parts
end

-- The XML of rows without references. A cell is a number, a text, or XML that begins with "<c".
function xlsx.rows(rows)
  local function cell(value)
    if type(value) == "number" then return ("<c><v>%.17g</v></c>"):format(value) end
    return value:find("^<c") and value or ('<c t="inlineStr"><is><t>%s</t></is></c>'):format(value)
  end
  return table.concat(tables.map(rows, function(row)
    return "<row>" .. table.concat(tables.map(row, cell)) .. "</row>"
  end))
end

return xlsx
