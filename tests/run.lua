-- Runs busted inside the host: the `busted` command may belong to another version of Lua.
package.path = "./?.lua;" .. package.path
require("tests.support.sandbox").executable = require("starling.support.files").absolute(arg[-1])
require "busted.runner" {standalone = false, output = "tests/support/report.lua"}
