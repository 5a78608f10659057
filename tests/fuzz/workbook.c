/* libFuzzer's target: the native readers of a workbook. The input is zipped, and then read as each
 * kind of part. The archive is also read with one of its bytes changed. */
#include "workbook/children.h"
#include "workbook/sheet_reader.h"

#include <stdlib.h>
#include <zlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void add(Buffer *zip, const void *bytes, size_t size) {
  Error error;
  if (!buffer_add(zip, bytes, size, &error))
    abort();
}

static void add_word(Buffer *zip, size_t word) {
  uint8_t bytes[] = {(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                     (uint8_t)(word >> 24)};
  add(zip, bytes, sizeof bytes);
}

/* The fields that a member's header shares with its entry in the directory. */
static void add_description(Buffer *zip, const uint8_t *bytes, size_t size) {
  add(zip, "\24\0\0\0\0\0\0\0\41\0", 10);
  add_word(zip, crc32(0, bytes, (uInt)size));
  add_word(zip, size);
  add_word(zip, size);
  add_word(zip, 1);
}

/* An archive with one member, which is called "a" and not compressed. */
static Buffer zip_of(const uint8_t *bytes, size_t size) {
  Buffer zip = {0};
  add(&zip, "PK\3\4", 4);
  add_description(&zip, bytes, size);
  add(&zip, "a", 1);
  add(&zip, bytes, size);

  size_t directory = zip.size;
  add(&zip, "PK\1\2\24\0", 6);
  add_description(&zip, bytes, size);
  add(&zip, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0a", 15);

  size_t end = zip.size;
  add(&zip, "PK\5\6\0\0\0\0\1\0\1\0", 12);
  add_word(&zip, end - directory);
  add_word(&zip, directory);
  add(&zip, "\0\0", 2);
  return zip;
}

static void check_cells(const Sheet *sheet) {
  uint64_t last = 0;
  for (size_t k = 0; k < sheet_count(sheet); k++) {
    Cell cell = sheet_cells(sheet)[k];
    uint64_t place = (uint64_t)cell.row << 16 | cell.column;
    bool is_inside =
        cell.row >= 1 && cell.row <= SHEET_ROWS && cell.column >= 1 && cell.column <= SHEET_COLUMNS;
    if (!is_inside || place <= last || cell.size == 0 || cell.start + cell.size > sheet->text.size)
      abort();
    last = place;
  }
}

static void read_parts(const Zipped *zipped, size_t variant) {
  static const uint8_t shows[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  Error error;
  Buffer children = {0};
  children_read(zipped, 0, "sheetData", &children, &error);
  buffer_release(&children);

  SharedTexts shared = {0};
  shared_texts_read(&shared, zipped, 0, &error);
  SheetContext context = {&shared, shows, sizeof shows, variant & 1, variant & 2, variant & 4};
  Sheet sheet = {0};
  if (sheet_read(&sheet, zipped, 0, &context, &error))
    check_cells(&sheet);
  sheet_release(&sheet);
  shared_texts_release(&shared);
}

static bool read_archive(Buffer zip) {
  Error error;
  Zipped *zipped = zipped_open(zip.bytes, zip.size, 1 << 20, &error);
  if (!zipped)
    return false;

  if (zipped_count(zipped) > 0)
    read_parts(zipped, zip.size);
  zipped_close(zipped);
  return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Buffer zip = zip_of(bytes, size);
  if (!read_archive(zip))
    abort();

  uLong choice = crc32(1, bytes, (uInt)size);
  zip.bytes[zip.size - 1 - choice % 96] = (char)(choice >> 24);
  read_archive(zip);
  buffer_release(&zip);
  return 0;
}
