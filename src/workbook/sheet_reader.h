/* Reads a worksheet's XML (ECMA-376, part 1, 18.3). Its `dimension` is often wrong, and not used.
 */
#ifndef STARLING_WORKBOOK_SHEET_READER_H
#define STARLING_WORKBOOK_SHEET_READER_H

#include "workbook/sheet.h"
#include "workbook/texts.h"

/* What the rest of a workbook says about its cells. */
typedef struct {
  const SharedTexts *shared;
  const uint8_t *shows; /* by style: what its number format shows */
  size_t style_count;
  bool is_1904, is_exact; /* as in a Notation */
  bool wants_calculation; /* it asks to be calculated when it is opened */
} SheetContext;

/* The sheet must be released also after a failure. */
bool sheet_read(Sheet *sheet, const Zipped *zipped, size_t member, const SheetContext *context,
                Error *error);

#endif
