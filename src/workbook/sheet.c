#include "workbook/sheet.h"

#include <stdlib.h>

static bool refuse_size(Error *error) {
  return error_set(error, "it passes the limit of 20,000,000 cells or %d MB of text",
                   SHEET_MOST_TEXT >> 20);
}

bool sheet_add(Sheet *sheet, Cell cell, const char *text, size_t size, Error *error) {
  if (sheet_count(sheet) >= SHEET_MOST_CELLS || sheet->text.size + size > SHEET_MOST_TEXT)
    return refuse_size(error);

  cell.start = (uint32_t)sheet->text.size;
  cell.size = (uint32_t)size;
  return buffer_add(&sheet->text, text, size, error) &&
         buffer_add(&sheet->cells, &cell, sizeof cell, error);
}

static uint64_t place_of(const Cell *cell) { return (uint64_t)cell->row << 16 | cell->column; }

static int compare_places(const void *first, const void *second) {
  uint64_t a = place_of(first), b = place_of(second);
  return (a > b) - (a < b);
}

/* The first cell that does not come after the one before it, or NULL. */
static const Cell *first_misplaced(const Sheet *sheet) {
  const Cell *cells = sheet_cells(sheet);
  for (size_t k = 1; k < sheet_count(sheet); k++)
    if (place_of(&cells[k]) <= place_of(&cells[k - 1]))
      return &cells[k];
  return NULL;
}

static bool put_in_order(Sheet *sheet, Error *error) {
  if (!first_misplaced(sheet))
    return true;

  qsort(sheet_cells(sheet), sheet_count(sheet), sizeof(Cell), compare_places);
  const Cell *repeated = first_misplaced(sheet);
  return !repeated || error_set(error, "it is damaged: row %u has a cell twice", repeated->row);
}

/* Among the first `count` cells, the first that is not before the place. */
static size_t seek(const Sheet *sheet, size_t count, uint32_t row, uint16_t column) {
  uint64_t place = place_of(&(Cell){.row = row, .column = column});
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (place_of(&sheet_cells(sheet)[middle]) < place)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static Cell *find(const Sheet *sheet, size_t count, uint32_t row, uint16_t column) {
  size_t at = seek(sheet, count, row, column);
  Cell *cell = at < count ? &sheet_cells(sheet)[at] : NULL;
  return cell && cell->row == row && cell->column == column ? cell : NULL;
}

/* The first `count` cells are the sheet's own, in order. Copies go after them. */
static bool repeat_merged(Sheet *sheet, size_t count, Merge merge, size_t *copies, Error *error) {
  const Cell *top = find(sheet, count, merge.top, merge.column);
  if (!top)
    return true;

  Cell copy = *top;
  for (;;) {
    size_t below = seek(sheet, count, copy.row + 1, 0);
    if (below == count || sheet_cells(sheet)[below].row > merge.bottom)
      return true;
    if (++*copies + count > SHEET_MOST_CELLS)
      return refuse_size(error);

    copy.row = sheet_cells(sheet)[below].row;
    copy.is_hidden = sheet_cells(sheet)[below].is_hidden;
    Cell *covered = find(sheet, count, copy.row, copy.column);
    if (covered)
      *covered = copy;
    else if (!buffer_add(&sheet->cells, &copy, sizeof copy, error))
      return false;
  }
}

static bool check_size(const Sheet *sheet, Error *error) {
  const Cell *cells = sheet_cells(sheet);
  size_t count = sheet_count(sheet), spanned = 0, text = 0;
  for (size_t k = 0; k < count; k++) {
    text += cells[k].size;
    if (k + 1 == count || cells[k + 1].row != cells[k].row)
      spanned += cells[k].column;
  }
  return (spanned <= SHEET_MOST_CELLS && text <= SHEET_MOST_TEXT) || refuse_size(error);
}

bool sheet_finish(Sheet *sheet, Error *error) {
  if (!put_in_order(sheet, error))
    return false;

  const Merge *merges = (const Merge *)sheet->merges.bytes;
  size_t count = sheet_count(sheet), copies = 0;
  for (size_t k = 0; k < sheet->merges.size / sizeof *merges; k++)
    if (!repeat_merged(sheet, count, merges[k], &copies, error))
      return false;
  return put_in_order(sheet, error) && check_size(sheet, error);
}

void sheet_doubt_zeros(Sheet *sheet) {
  Cell *cells = sheet_cells(sheet);
  for (size_t k = 0; k < sheet_count(sheet); k++)
    if (cells[k].is_formula && !cells[k].is_zero)
      return;

  for (size_t k = 0; k < sheet_count(sheet); k++)
    if (cells[k].is_formula)
      cells[k].kind = CELL_UNCALCULATED;
}

void sheet_release(Sheet *sheet) {
  buffer_release(&sheet->cells);
  buffer_release(&sheet->merges);
  buffer_release(&sheet->text);
}
