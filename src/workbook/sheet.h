/* The cells of a worksheet that are not empty, in the order of reading. */
#ifndef STARLING_WORKBOOK_SHEET_H
#define STARLING_WORKBOOK_SHEET_H

#include "workbook/buffer.h"
#include "workbook/cell_values.h"

#include <stdint.h>

enum {
  SHEET_ROWS = 1 << 20,
  SHEET_COLUMNS = 1 << 14,
  SHEET_MOST_CELLS = 20000000, /* with the empty ones that have another to their right */
  SHEET_MOST_TEXT = 256 << 20, /* with a shared string counted each time */
};

typedef struct {
  uint32_t row;    /* from 1 */
  uint16_t column; /* from 1 */
  uint8_t kind;    /* a CellKind */
  bool is_hidden : 1, is_formula : 1, is_zero : 1;
  uint32_t start, size; /* in the sheet's text */
} Cell;

/* The first column of merged cells. */
typedef struct {
  uint32_t top, bottom;
  uint16_t column;
} Merge;

typedef struct {
  Buffer cells, merges, text;
} Sheet;

static inline Cell *sheet_cells(const Sheet *sheet) { return (Cell *)sheet->cells.bytes; }

static inline size_t sheet_count(const Sheet *sheet) { return sheet->cells.size / sizeof(Cell); }

/* Sets the cell's `start` and `size`. */
bool sheet_add(Sheet *sheet, Cell cell, const char *text, size_t size, Error *error);

/* Puts the cells in order, and repeats a merged cell in each row that it spans and that has
 * other cells. */
bool sheet_finish(Sheet *sheet, Error *error);

/* Takes formulas for uncalculated if all of them are 0, as programs write that cannot calculate. */
void sheet_doubt_zeros(Sheet *sheet);

void sheet_release(Sheet *sheet);

#endif
