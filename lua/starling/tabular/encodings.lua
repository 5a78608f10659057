-- Decodes a file whose letters matter: an assumed encoding is told, and a mixture is refused.
local errors = require "starling.support.errors"
local text = require "starling.support.text"

local encodings = {}

local ADVICE = 'give its encoding, as in encoding = "CP1251" or --encoding CP1251'

---@type Option
encodings.option = {name = "encoding", kind = "text", absent = "UTF-8, UTF-16 or else CP1252",
  help = 'of a file without a byte-order mark, such as "CP1251"'}

---@param bytes string
---@param path string
---@param encoding string?
---@param advice string? where no option gives the encoding: what to do instead
---@return string text UTF-8, with \n line ends
function encodings.decode(bytes, path, encoding, advice)
  local foreign, native, is_mostly_utf8 = text.mixture(bytes)
  if native and (is_mostly_utf8 or not encoding) then
    errors.fail("%s:%d: the file mixes encodings: there is UTF-8 on line %d, and something else "
      .. "here; save all of it as UTF-8%s", path, foreign, native,
      (is_mostly_utf8 or advice) and "" or ", or give its one 'encoding'")
  end

  local source, remark, line = text.decode(bytes, encoding)
  if not source then errors.fail("%s%s: %s", path, line and ":" .. line or "", remark) end
  if remark then
    errors.warn("%s:%d: this is not UTF-8, so the file is read as %s; if letters look wrong, %s",
      path, foreign or 1, remark, advice or ADVICE)
  end
  return source
end

return encodings
