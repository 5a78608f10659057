/* Quick counts of a shop's text, so that one past the limits is refused before it is read. They
   check nothing, and where a text is unusual they count too few. */
#ifndef STARLING_SHOP_SIZES_H
#define STARLING_SHOP_SIZES_H

#include <stddef.h>

typedef struct {
  size_t operations, modes;
} JsonSize;

JsonSize shop_json_size(const char *text, size_t size);

typedef struct {
  size_t rows;  /* that are not empty */
  size_t times; /* cells in the columns of machines that are not 0 */
  size_t steps; /* different pairs of job and operation; 0 unless `rows` passes the limit */
} SheetSize;

/* `roles` has a letter for each column: 'j' for the job, 'o' for the operation, 'm' for a machine's
   times, and any other for the rest. */
SheetSize shop_sheet_size(const char *rows, size_t size, char delimiter, const char *roles);

/* The words that begin with a digit, outside comments. */
size_t shop_count_numbers(const char *text, size_t size);

#endif
