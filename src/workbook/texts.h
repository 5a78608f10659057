/* The text of cells: rich text, its escapes, and the table of strings that sheets share. */
#ifndef STARLING_WORKBOOK_TEXTS_H
#define STARLING_WORKBOOK_TEXTS_H

#include "workbook/buffer.h"
#include "workbook/zipped.h"

/* Follows the elements of a string, whose runs are joined. Phonetic hints are no part of it. */
typedef struct {
  bool is_in_run, is_in_hint;
} RichText;

void rich_text_follow(RichText *rich, const char *name, bool opens);

/* Decodes escapes such as _x000D_ from a position on. Then the text is made as that of a CSV cell
 * is: trimmed, with \n line ends, and with plain spaces for those that do not break. */
void text_clean(Buffer *text, size_t from);

typedef struct {
  Buffer text;
  Buffer ends; /* of size_t: where each string ends in the text */
} SharedTexts;

bool shared_texts_read(SharedTexts *shared, const Zipped *zipped, size_t member, Error *error);

/* NULL if there is no such string. */
const char *shared_texts_get(const SharedTexts *shared, size_t index, size_t *size);

void shared_texts_release(SharedTexts *shared);

#endif
