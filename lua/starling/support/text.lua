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

-- Returns the encoding that the bytes show, if any; the text without its mark; and if it had one.
local function detect(bytes)
  for _, mark in ipairs(marks) do
    if bytes:sub(1, #mark[1]) == mark[1] then return mark[2], bytes:sub(#mark[1] + 1), true end
  end
  if bytes:find("^[^%z]%z[^%z]%z") then return "UTF-16LE", bytes end
  if bytes:find("^%z[^%z]%z[^%z]") then return "UTF-16BE", bytes end
  return nil, bytes
end

local function with_newlines(source)
  if not source:find("\r", 1, true) then return source end
  return (source:gsub("\r\r?\n", "\n"):gsub("\r", "\n"))
end

local function line_at(bytes, position)
  return select(2, with_newlines(bytes:sub(1, position)):gsub("\n", "")) + 1
end

---The text if it is UTF-8; else its reading in the Western code page.
---@param bytes string
---@return string
function text.valid(bytes)
  return utf8.len(bytes) and bytes or core.to_utf8(bytes, "CP1252") or core.to_utf8(bytes, "LATIN1")
end

---Whether the bytes are a zip archive, as XLSX and ODS are, or an old workbook.
---@param bytes string
---@return boolean
function text.is_archive(bytes)
  return (bytes:find("^PK\3\4") or bytes:find("^\xD0\xCF\x11\xE0")) ~= nil
end

---Where text of single bytes is not UTF-8, and whether other letters in it are.
---@param bytes string
---@return integer? foreign the first line with letters that are not UTF-8
---@return integer? native the first line with letters beyond ASCII that are, if there are both
---@return boolean? is_mostly_utf8 too much so for a code page that looks like UTF-8 by chance
function text.mixture(bytes)
  local _, invalid = utf8.len(bytes)
  if not invalid or bytes:find("\0", 1, true) then return nil end

  local native, lead = nil, 0
  for at, letters in bytes:gmatch("()([\128-\255]+)") do
    local is_utf8 = utf8.len(letters) ~= nil
    if is_utf8 then native = native or at end
    lead = lead + (is_utf8 and 1 or -1)
  end
  return line_at(bytes, invalid), native and line_at(bytes, native), lead >= 0
end

local function first_invalid_line(bytes, encoding)
  if encoding:find("^[Uu][Tt][Ff]%-?[13]") then return nil end -- its lines do not end in one byte
  local line = 0
  for piece in with_newlines(bytes):gmatch("[^\n]*") do
    line = line + 1
    if piece:find("[\128-\255]") and not core.to_utf8(piece, encoding) then return line end
  end
end

local function convert(bytes, named)
  local shown, body, is_marked = detect(bytes)
  if named and not is_marked then
    -- iconv takes suffixes after a slash, which would drop letters.
    if not (named:find("^[%w_.:-]+$") and core.to_utf8("", named)) then
      return nil, ("unknown encoding '%s'; 'iconv -l' lists them"):format(named)
    end
    local decoded = core.to_utf8(body, named)
    if decoded then return decoded end
    return nil, ("this is not %s text"):format(named), first_invalid_line(body, named)
  end

  if (shown or "UTF-8") == "UTF-8" then
    local decoded = text.valid(body)
    return decoded, decoded ~= body and "CP1252" or nil
  end
  local decoded = core.to_utf8(body, shown)
  if not decoded then return nil, "this is damaged " .. shown .. " text" end
  return decoded, not is_marked and shown or nil
end

---@param bytes string
---@param encoding string? for bytes without a byte-order mark
---@return string? decoded
---@return string? remark the encoding, if it had to be assumed; or why this is not text
---@return integer? line of that cause
function text.decode(bytes, encoding)
  if text.is_archive(bytes) then return nil, "this is a workbook or an archive; save it as CSV" end
  local decoded, remark, line = convert(bytes, encoding)
  if not decoded then return nil, remark, line end
  if decoded:find("\0", 1, true) then return nil, "this is not a text file" end

  decoded = with_newlines(decoded)
  if decoded:find("\u{A0}", 1, true) then decoded = decoded:gsub("\u{A0}", " ") end
  if decoded:sub(-1) == "\x1A" then decoded = decoded:sub(1, -2) end -- DOS's end-of-file mark
  return decoded, remark
end

return text
