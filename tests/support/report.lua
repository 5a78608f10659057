-- Busted's plain output, and then one line that is easy to find in a log.
return function(options)
  local handler = require "busted.outputHandlers.plainTerminal"(options)
  require("busted").subscribe({"exit"}, function()
    print(("%d passed, %d failed, %d skipped"):format(
      handler.successesCount, handler.failuresCount + handler.errorsCount, handler.pendingsCount))
    require("tests.support.sandbox").clean()
    return nil, true
  end)
  return handler
end
