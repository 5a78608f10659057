-- In a checkout: luarocks --lua-version 5.4 make
rockspec_format = "3.0"
package = "starling"
version = "scm-1"
source = {url = "file://."}
description = {summary = "An optimisation workbench: solvers, experiments and job shops"}
supported_platforms = {"linux"}
dependencies = {"lua ~> 5.4", "luafilesystem >= 1.8", "dkjson >= 2.5"}
external_dependencies = {
  EXPAT = {header = "expat.h"},
  LAPACKE = {header = "lapacke.h"},
  SLEEF = {library = "sleef"}, -- Debian keeps its header where LuaRocks does not look
  SQLITE = {header = "sqlite3.h", library = "sqlite3"},
  XLSXWRITER = {header = "xlsxwriter.h"},
  ZIP = {header = "zip.h"},
}
build = {
  type = "make",
  build_target = "module",
  build_variables = {
    BUILD = "build/rock",
    CFLAGS = "$(CFLAGS)",
    LUA_CFLAGS = "-I$(LUA_INCDIR)",
    CPPFLAGS = "-I$(LAPACKE_INCDIR) -I$(SLEEF_INCDIR) -I$(SQLITE_INCDIR) -I$(EXPAT_INCDIR) "
      .. "-I$(XLSXWRITER_INCDIR) -I$(ZIP_INCDIR)",
    LDFLAGS = "-L$(SLEEF_LIBDIR) -L$(SQLITE_LIBDIR)",
  },
  install_pass = false,
  install = {lib = {starling = "build/rock/starling.so"}},
}
