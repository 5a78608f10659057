-- The one place where the bytes of a user's text file become UTF-8 with \n line ends.
local core = require "starling.core"

local text = {}

local marks = {
  {"\xEF\xBB\xBF", "UTF-8"},
  {"\xFF\xFE\0\0", "UTF-32LE"},
  {"\0\0\xFE\xFF", "UTF-32BE"},
  {"\xFF\xFE", "UTF-16LE"},
  {"\xFE\xFF", "UTF-16BE"},
}

local function detect(bytes)
  for _, mark in ipairs(marks) do
    if bytes:sub(1, #mark[1]) == mark[1] then return mark[2], bytes:sub(#mark[1] + 1) end
  end
  if bytes:find("^[^%z]%z[^%z]%z") then return "UTF-16LE", bytes end
  if bytes:find("^%z[^%z]%z[^%z]") then return "UTF-16BE", bytes end
  return "UTF-8", bytes
end

---The text if it is UTF-8; else its reading in the Western code page.
---@param bytes string
---@return string
function text.valid(bytes)
  return utf8.len(bytes) and bytes or core.to_utf8(bytes, "CP1252") or core.to_utf8(bytes, "LATIN1")
end

---@param bytes string
---@return string? decoded
---@return string? cause why it is not text
function text.decode(bytes)
  if bytes:find("^PK\3\4") or bytes:find("^\xD0\xCF\x11\xE0") then
    return nil, "this is a workbook or an archive; save it as CSV"
  end
  local encoding, body = detect(bytes)
  local decoded = encoding == "UTF-8" and text.valid(body) or core.to_utf8(body, encoding)
  if not decoded then return nil, "this is damaged " .. encoding .. " text" end
  if decoded:find("\0", 1, true) then return nil, "this is not a text file" end
  if decoded:find("\r", 1, true) then decoded = decoded:gsub("\r\r?\n", "\n"):gsub("\r", "\n") end
  if decoded:find("\u{A0}", 1, true) then decoded = decoded:gsub("\u{A0}", " ") end
  return decoded:sub(-1) == "\x1A" and decoded:sub(1, -2) or decoded -- DOS's end-of-file mark
end

return text
