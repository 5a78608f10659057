/* Writes a workbook with libxlsxwriter, which is loaded on first use. Lua chooses the styles and
 * checks the cells. The library writes the file when the workbook is closed, and frees it then. */
#include "bind/values.h"
#include "workbook/library.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <xlsxwriter.h>

#define FUNCTIONS(X) \
  X(lxw_strerror) \
  X(workbook_new) \
  X(workbook_close) \
  X(lxw_workbook_free) \
  X(workbook_add_worksheet) \
  X(workbook_add_format) \
  X(format_set_bold) \
  X(format_set_text_wrap) \
  X(format_set_align) \
  X(format_set_num_format) \
  X(format_set_font_color) \
  X(format_set_bg_color) \
  X(worksheet_set_column) \
  X(worksheet_freeze_panes) \
  X(worksheet_autofilter) \
  X(worksheet_repeat_rows) \
  X(worksheet_set_landscape) \
  X(worksheet_fit_to_pages) \
  X(worksheet_write_string) \
  X(worksheet_write_number) \
  X(worksheet_write_boolean) \
  X(worksheet_write_blank)

typedef struct {
  FUNCTIONS(LIBRARY_DECLARE)
} Library;

static const char WRITER[] = "starling.workbook_writer";

enum { MOST_STYLES = 255 };

typedef struct {
  Library library;
  lxw_workbook *workbook;
  lxw_worksheet *sheet;                /* the last that was added */
  lxw_format *styles[1 + MOST_STYLES]; /* 0 is none */
  size_t style_count;
} Writer;

static bool find_functions(Library *library) {
  void *handle = dlopen("libxlsxwriter.so." LXW_SOVERSION, RTLD_NOW);
  if (!handle)
    return false;

  FUNCTIONS(LIBRARY_FIND)
  return true;
}

static int l_workbook_writer(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  Writer *writer = push_object(L, WRITER, sizeof *writer);
  if (!find_functions(&writer->library))
    return push_failure(L, lua_pushfstring(L,
                                           "it needs libxlsxwriter; install the package "
                                           "libxlsxwriter" LXW_SOVERSION " (%s)",
                                           dlerror()));

  writer->workbook = writer->library.workbook_new(path);
  return writer->workbook ? 1 : push_failure(L, "out of memory");
}

static int collect_writer(lua_State *L) {
  Writer *writer = check_object(L, 1, WRITER);
  if (writer->workbook)
    writer->library.lxw_workbook_free(writer->workbook);
  writer->workbook = NULL;
  return 0;
}

static Writer *check_writer(lua_State *L) {
  Writer *writer = check_object(L, 1, WRITER);
  luaL_argcheck(L, writer->workbook, 1, "the workbook has been collected");
  return writer;
}

static void demand(lua_State *L, const Writer *writer, lxw_error outcome) {
  if (outcome != LXW_NO_ERROR)
    luaL_error(L, "libxlsxwriter: %s", writer->library.lxw_strerror(outcome));
}

static int l_add_style(lua_State *L) {
  Writer *writer = check_writer(L);
  const Library *library = &writer->library;
  luaL_checktype(L, 2, LUA_TTABLE);
  luaL_argcheck(L, writer->style_count < MOST_STYLES, 2, "too many styles");
  lxw_format *style = library->workbook_add_format(writer->workbook);
  if (!style)
    return luaL_error(L, "not enough memory");

  library->format_set_align(style, LXW_ALIGN_VERTICAL_TOP);
  if (get_boolean(L, 2, "is_bold"))
    library->format_set_bold(style);
  if (get_boolean(L, 2, "wraps"))
    library->format_set_text_wrap(style);
  if (get_integer(L, 2, "ink"))
    library->format_set_font_color(style, (lxw_color_t)get_integer(L, 2, "ink"));
  if (get_integer(L, 2, "fill"))
    library->format_set_bg_color(style, (lxw_color_t)get_integer(L, 2, "fill"));
  if (lua_getfield(L, 2, "number_format") == LUA_TSTRING)
    library->format_set_num_format(style, lua_tostring(L, -1));

  writer->styles[++writer->style_count] = style;
  lua_pushinteger(L, (lua_Integer)writer->style_count);
  return 1;
}

/* The ranges of the filter and the printed headings name their sheet. The library would leave a
 * name such as M1 or 2027 without quotes there, where it reads as a cell or a number. */
static void quote_name(lua_State *L, lxw_worksheet *sheet, const char *name) {
  char *quoted = strdup(lua_pushfstring(L, "'%s'", luaL_gsub(L, name, "'", "''")));
  if (!quoted)
    luaL_error(L, "not enough memory");
  free((void *)sheet->quoted_name);
  sheet->quoted_name = quoted;
}

/* The first row has the headings. They stay in view, and are printed on every page. */
static int l_add_sheet(lua_State *L) {
  Writer *writer = check_writer(L);
  const Library *library = &writer->library;
  const char *name = luaL_checkstring(L, 2);
  luaL_checktype(L, 3, LUA_TTABLE);
  size_t columns = lua_rawlen(L, 3), rows = check_size(L, 4, 0, LXW_ROW_MAX - 1);
  luaL_argcheck(L, columns <= LXW_COL_MAX, 3, "too many columns");
  const double *widths = push_number_buffer(L, 3, columns);

  lxw_worksheet *sheet = library->workbook_add_worksheet(writer->workbook, name);
  luaL_argcheck(L, sheet, 2, "not a name for a sheet");
  writer->sheet = sheet;
  quote_name(L, sheet, name);
  for (size_t column = 0; column < columns; column++)
    demand(L, writer,
           library->worksheet_set_column(sheet, (lxw_col_t)column, (lxw_col_t)column,
                                         widths[column], NULL));

  library->worksheet_set_landscape(sheet);
  library->worksheet_fit_to_pages(sheet, 1, 0);
  library->worksheet_freeze_panes(sheet, 1, 0);
  demand(L, writer, library->worksheet_repeat_rows(sheet, 0, 0));
  if (columns > 0)
    demand(L, writer,
           library->worksheet_autofilter(sheet, 0, 0, (lxw_row_t)rows, (lxw_col_t)(columns - 1)));
  return 0;
}

static int l_put(lua_State *L) {
  const Writer *writer = check_writer(L);
  const Library *library = &writer->library;
  lxw_worksheet *sheet = writer->sheet;
  luaL_argcheck(L, sheet, 1, "there is no sheet");
  lxw_row_t row = (lxw_row_t)check_size(L, 2, 1, LXW_ROW_MAX) - 1;
  lxw_col_t column = (lxw_col_t)(check_size(L, 3, 1, LXW_COL_MAX) - 1);
  lxw_format *style = writer->styles[check_size(L, 5, 0, writer->style_count)];

  lxw_error outcome;
  if (lua_type(L, 4) == LUA_TSTRING)
    outcome = library->worksheet_write_string(sheet, row, column, lua_tostring(L, 4), style);
  else if (lua_type(L, 4) == LUA_TNUMBER)
    outcome = library->worksheet_write_number(sheet, row, column, lua_tonumber(L, 4), style);
  else if (lua_isboolean(L, 4))
    outcome = library->worksheet_write_boolean(sheet, row, column, lua_toboolean(L, 4), style);
  else
    outcome = library->worksheet_write_blank(sheet, row, column, style);
  demand(L, writer, outcome);
  return 0;
}

static int l_close(lua_State *L) {
  Writer *writer = check_writer(L);

  /* The library prints numbers with printf, which would follow a script's os.setlocale. */
  locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
  if (!plain)
    return push_failure(L, "out of memory");
  locale_t outer = uselocale(plain);
  lxw_error outcome = writer->library.workbook_close(writer->workbook);
  writer->workbook = NULL;
  uselocale(outer);
  freelocale(plain);

  if (outcome != LXW_NO_ERROR)
    return push_failure(L, writer->library.lxw_strerror(outcome));
  lua_pushboolean(L, true);
  return 1;
}

void bind_workbook_writer(lua_State *L) {
  static const luaL_Reg methods[] = {{"add_style", l_add_style},
                                     {"add_sheet", l_add_sheet},
                                     {"put", l_put},
                                     {"close", l_close},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"workbook_writer", l_workbook_writer}, {NULL, NULL}};
  define_class(L, WRITER, methods, collect_writer);
  luaL_setfuncs(L, functions, 0);
}
