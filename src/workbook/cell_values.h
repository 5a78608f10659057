/* The text of a cell that holds a number, a date or a time. A workbook keeps all three as numbers,
 * the last two in days, and only a cell's number format tells them apart. Call these in the C
 * locale. */
#ifndef STARLING_WORKBOOK_CELL_VALUES_H
#define STARLING_WORKBOOK_CELL_VALUES_H

#include <stdbool.h>

typedef enum {
  CELL_TEXT,
  CELL_NUMBER,
  CELL_DATE,
  CELL_TIME,
  CELL_BOOLEAN,
  CELL_ERROR,
  CELL_UNCALCULATED, /* a formula without its value */
} CellKind;

/* What a number format shows, as bits. lua/starling/tabular/number_formats.lua has the same. */
enum { SHOWS_DAY = 1, SHOWS_CLOCK = 2, SHOWS_ELAPSED = 4, SHOWS_FRACTION = 8 };

typedef struct {
  unsigned shows;
  bool is_1904;  /* days are counted from 1904, and not from 1900 */
  bool is_exact; /* numbers keep all their digits, and not the 15 that a spreadsheet shows */
} Notation;

typedef struct {
  CellKind kind;
  char text[48];
} CellValue;

/* Each is false if the text is no such value. */
bool cell_value_of_number(const char *text, Notation notation, CellValue *value);
bool cell_value_of_iso_date(const char *text, Notation notation, CellValue *value);

#endif
