/* The `fjs` format: a line with the counts of jobs and machines and perhaps a third number; then
 * per job its count of operations, and per operation a count of machine-duration pairs. */
#ifndef STARLING_SHOP_FJS_H
#define STARLING_SHOP_FJS_H

#include "shop/shop.h"

typedef enum { FJS_MALFORMED, FJS_TOO_LARGE, FJS_MORE_LINES } FjsRefusal;

typedef struct {
  FjsRefusal refusal; /* why the text was refused, if it was */
  size_t next_line;   /* for FJS_MORE_LINES, the first after the jobs; it may begin their setups */
  int decimals;       /* times in the shop are the file's, times 10 to this power */
  int first_machine;  /* the file's number for machine 0: 0 or 1 */
  size_t repeats;     /* machines listed twice for one operation; the shorter duration stands */
  size_t first_repeat_line;
  size_t declared_machines; /* the shop stops at the last that is used */
} FjsNotes;

/* `text` is UTF-8 with \n line ends. Errors begin "LINE: ". Nothing is allocated until the whole
 * text has borne out its counts. */
bool fjs_read(const char *text, size_t size, Arena *arena, Shop *shop, FjsNotes *notes,
              Error *error);

#endif
