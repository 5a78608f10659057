#include "workbook/sheet_reader.h"

#include "workbook/xml.h"

#include <locale.h>
#include <string.h>

typedef enum {
  STORED_NUMBER,
  STORED_SHARED,
  STORED_INLINE,
  STORED_STRING,
  STORED_BOOLEAN,
  STORED_ERROR,
  STORED_DATE,
  STORED_UNKNOWN,
} Storage;

static const char *const STORAGE_NAMES[] = {"n", "s", "inlineStr", "str", "b", "e", "d"};

typedef struct {
  Sheet *sheet;
  const SheetContext *context;
  bool is_in_data, is_in_cell, is_in_value;
  Cell cell; /* the current one; between cells it has the last place */
  Storage storage;
  unsigned shows;
  bool has_value;
  Buffer value;
  RichText rich;
} Reading;

static bool is_named(const char *name, const char *wanted) {
  return name[0] == wanted[0] && strcmp(name, wanted) == 0;
}

/* Returns what follows the digits; NULL if there are none, or they come to more than `most`. */
static const char *read_count(const char *text, size_t most, size_t *count) {
  const char *at = text;
  for (*count = 0; *at >= '0' && *at <= '9'; at++) {
    *count = 10 * *count + (size_t)(*at - '0');
    if (*count > most)
      return NULL;
  }
  return at > text ? at : NULL;
}

static bool is_count(const char *text, size_t most, size_t *count) {
  const char *rest = read_count(text, most, count);
  return rest && !*rest;
}

/* Reads a place such as C7. Returns what follows it, or NULL. */
static const char *read_place(const char *text, Cell *place) {
  size_t column = 0, row;
  for (; *text >= 'A' && *text <= 'Z' && column <= SHEET_COLUMNS; text++)
    column = 26 * column + (size_t)(*text - 'A' + 1);

  const char *rest = read_count(text, SHEET_ROWS, &row);
  if (!rest || row == 0 || column == 0 || column > SHEET_COLUMNS)
    return NULL;
  place->row = (uint32_t)row;
  place->column = (uint16_t)column;
  return rest;
}

static bool refuse(const Reading *reading, const char *cause, Error *error) {
  return error_set(error, "it is damaged: %s, near row %u", cause, reading->cell.row);
}

static bool is_true(const char *text) {
  return text && (is_named(text, "1") || is_named(text, "true"));
}

/* A row or a cell that does not give its place follows the one before. */
static bool open_row(Reading *reading, const char **attributes, Error *error) {
  const char *stated = xml_attribute(attributes, "r");
  size_t row = reading->cell.row + 1;
  if ((stated && !is_count(stated, SHEET_ROWS, &row)) || row == 0 || row > SHEET_ROWS)
    return refuse(reading, "a row has an impossible number", error);

  bool is_hidden = is_true(xml_attribute(attributes, "hidden"));
  reading->cell = (Cell){.row = (uint32_t)row, .is_hidden = is_hidden};
  reading->is_in_cell = false;
  return true;
}

static bool place_cell(Cell *cell, const char *stated) {
  if (!stated)
    return ++cell->column <= SHEET_COLUMNS && cell->row > 0;

  const char *rest = read_place(stated, cell);
  return rest && !*rest;
}

static Storage storage_named(const char *name) {
  Storage storage = STORED_NUMBER;
  while (name && storage < STORED_UNKNOWN && !is_named(name, STORAGE_NAMES[storage]))
    storage++;
  return storage;
}

static bool open_cell(Reading *reading, const char **attributes, Error *error) {
  if (!place_cell(&reading->cell, xml_attribute(attributes, "r")))
    return refuse(reading, "a cell has an impossible place", error);

  /* Without its style, a date would pass for a number. Only the first style may go unlisted. */
  const SheetContext *context = reading->context;
  const char *stated = xml_attribute(attributes, "s");
  size_t style = 0, last_style = context->style_count > 0 ? context->style_count - 1 : 0;
  if (stated && !is_count(stated, last_style, &style))
    return refuse(reading, "a cell has an unknown style", error);

  reading->shows = style < context->style_count ? context->shows[style] : 0;
  reading->storage = storage_named(xml_attribute(attributes, "t"));
  reading->is_in_cell = true;
  reading->has_value = false;
  reading->cell.is_formula = false;
  buffer_cut(&reading->value, 0);
  return true;
}

static bool add_merge(Reading *reading, const char **attributes, Error *error) {
  const char *range = xml_attribute(attributes, "ref");
  Cell first, last;
  const char *rest = range ? read_place(range, &first) : NULL;
  if (!rest || *rest != ':' || !read_place(rest + 1, &last) || last.row <= first.row)
    return true;

  Merge merge = {.top = first.row, .bottom = last.row, .column = first.column};
  return buffer_add(&reading->sheet->merges, &merge, sizeof merge, error);
}

static bool add_cell(Reading *reading, CellKind kind, const char *text, Error *error) {
  reading->cell.kind = (uint8_t)kind;
  return sheet_add(reading->sheet, reading->cell, text, strlen(text), error);
}

static bool add_shared(Reading *reading, const char *text, Error *error) {
  size_t index, size;
  const char *shared = is_count(text, UINT32_MAX, &index)
                           ? shared_texts_get(reading->context->shared, index, &size)
                           : NULL;
  if (!shared)
    return refuse(reading, "a cell's text is missing", error);

  reading->cell.kind = CELL_TEXT;
  return size == 0 || sheet_add(reading->sheet, reading->cell, shared, size, error);
}

static bool add_value(Reading *reading, const char *text, Error *error) {
  Notation notation = {reading->shows, reading->context->is_1904, reading->context->is_exact};
  CellValue value;
  switch (reading->storage) {
  case STORED_NUMBER:
    if (cell_value_of_number(text, notation, &value))
      return add_cell(reading, value.kind, value.text, error);
    break;
  case STORED_DATE:
    if (cell_value_of_iso_date(text, notation, &value))
      return add_cell(reading, value.kind, value.text, error);
    break;
  case STORED_BOOLEAN:
    if (is_true(text) || is_named(text, "0") || is_named(text, "false"))
      return add_cell(reading, CELL_BOOLEAN, is_true(text) ? "TRUE" : "FALSE", error);
    break;
  case STORED_SHARED:
    return add_shared(reading, text, error);
  case STORED_INLINE:
  case STORED_STRING:
    return add_cell(reading, CELL_TEXT, text, error);
  case STORED_ERROR:
    return add_cell(reading, CELL_ERROR, text, error);
  case STORED_UNKNOWN:
    break;
  }
  return refuse(reading, "a cell's value does not fit its type", error);
}

static bool close_cell(Reading *reading, Error *error) {
  reading->is_in_cell = false;
  text_clean(&reading->value, 0);
  reading->cell.is_zero = reading->value.size == 1 && reading->value.bytes[0] == '0';
  if (reading->value.size > 0)
    return add_value(reading, reading->value.bytes, error);

  /* Only a formula for text can have an empty value. */
  bool is_text = reading->storage == STORED_STRING || reading->storage == STORED_INLINE;
  if (reading->cell.is_formula && !(is_text && reading->has_value))
    return add_cell(reading, CELL_UNCALCULATED, "=", error);
  return true;
}

static void open_in_cell(Reading *reading, const char *name) {
  if (is_named(name, "v")) {
    reading->is_in_value = true;
    reading->has_value = true;
    buffer_cut(&reading->value, 0);
  } else if (is_named(name, "is")) {
    reading->storage = STORED_INLINE;
    reading->has_value = true;
    buffer_cut(&reading->value, 0);
  } else if (is_named(name, "f")) {
    reading->cell.is_formula = true;
  } else {
    rich_text_follow(&reading->rich, name, true);
  }
}

static bool on_open(void *context, const char *name, const char **attributes, Error *error) {
  Reading *reading = context;
  if (!reading->is_in_data) {
    reading->is_in_data = is_named(name, "sheetData");
    return !is_named(name, "mergeCell") || add_merge(reading, attributes, error);
  }

  if (is_named(name, "c"))
    return open_cell(reading, attributes, error);
  if (is_named(name, "row"))
    return open_row(reading, attributes, error);
  if (reading->is_in_cell)
    open_in_cell(reading, name);
  return true;
}

static bool on_close(void *context, const char *name, Error *error) {
  Reading *reading = context;
  if (is_named(name, "v"))
    reading->is_in_value = false;
  else if (is_named(name, "c"))
    return !reading->is_in_cell || close_cell(reading, error);
  else if (is_named(name, "sheetData"))
    reading->is_in_data = false;
  else
    rich_text_follow(&reading->rich, name, false);
  return true;
}

static bool on_text(void *context, const char *bytes, size_t size, Error *error) {
  Reading *reading = context;
  bool is_wanted = reading->is_in_value || reading->rich.is_in_run;
  return !is_wanted || buffer_add(&reading->value, bytes, size, error);
}

bool sheet_read(Sheet *sheet, const Zipped *zipped, size_t member, const SheetContext *context,
                Error *error) {
  static const XmlHandlers handlers = {on_open, on_close, on_text};
  locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
  if (!plain)
    return error_set(error, "out of memory");

  Reading reading = {.sheet = sheet, .context = context};
  locale_t outer = uselocale(plain);
  bool succeeded = xml_read(zipped, member, &handlers, &reading, error);
  uselocale(outer);
  freelocale(plain);
  buffer_release(&reading.value);

  if (succeeded && context->wants_calculation)
    sheet_doubt_zeros(sheet);
  return succeeded && sheet_finish(sheet, error);
}
