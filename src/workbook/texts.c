#include "workbook/texts.h"

#include "workbook/xml.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE_SIZE = sizeof "_x000D_" - 1, REPLACEMENT = 0xFFFD };

void rich_text_follow(RichText *rich, const char *name, bool opens) {
  if (strcmp(name, "t") == 0)
    rich->is_in_run = opens && !rich->is_in_hint;
  else if (strcmp(name, "rPh") == 0)
    rich->is_in_hint = opens;
}

/* The UTF-16 unit that is escaped here, or 0. So an escaped zero stays as it is written. */
static unsigned escaped_unit(const char *at) {
  if (at[0] != '_' || at[1] != 'x' || strspn(at + 2, "0123456789abcdefABCDEF") != 4 || at[6] != '_')
    return 0;

  char digits[] = {at[2], at[3], at[4], at[5], '\0'};
  return (unsigned)strtoul(digits, NULL, 16);
}

static char *put_utf8(char *to, unsigned code) {
  static const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
  int followers = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *to++ = (char)(leads[followers] | code >> 6 * followers);
  while (followers-- > 0)
    *to++ = (char)(0x80 | (code >> 6 * followers & 0x3F));
  return to;
}

/* The text only shrinks, so this works in place. */
static void decode_escapes(char *text) {
  char *to = text;
  for (const char *from = text; *from;) {
    unsigned code = escaped_unit(from);
    if (!code) {
      *to++ = *from++;
      continue;
    }

    from += ESCAPE_SIZE;
    unsigned low = code >> 10 == 0xD800 >> 10 ? escaped_unit(from) : 0;
    if (low >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
      from += ESCAPE_SIZE;
    } else if (code >= 0xD800 && code <= 0xDFFF) {
      code = REPLACEMENT;
    }
    to = put_utf8(to, code);
  }
  *to = '\0';
}

static bool is_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

static char *tidy_spaces(char *text) {
  char *to = text;
  for (const char *from = text; *from; from++) {
    char byte = *from;
    if (byte == '\r' && from[1] == '\n')
      continue;

    if (byte == '\r') {
      byte = '\n';
    } else if (byte == '\xC2' && from[1] == '\xA0') {
      byte = ' ';
      from++;
    }
    if (to > text || !is_space(byte))
      *to++ = byte;
  }

  while (to > text && is_space(to[-1]))
    to--;
  return to;
}

void text_clean(Buffer *text, size_t from) {
  if (from == text->size)
    return;
  decode_escapes(text->bytes + from);
  buffer_cut(text, (size_t)(tidy_spaces(text->bytes + from) - text->bytes));
}

typedef struct {
  SharedTexts *shared;
  RichText rich;
  size_t start; /* of the current string */
} Reading;

static bool on_open(void *context, const char *name, const char **attributes, Error *error) {
  (void)attributes, (void)error;
  rich_text_follow(&((Reading *)context)->rich, name, true);
  return true;
}

static bool on_close(void *context, const char *name, Error *error) {
  Reading *reading = context;
  rich_text_follow(&reading->rich, name, false);
  if (strcmp(name, "si") != 0)
    return true;

  text_clean(&reading->shared->text, reading->start);
  reading->start = reading->shared->text.size;
  return buffer_add(&reading->shared->ends, &reading->start, sizeof reading->start, error);
}

static bool on_text(void *context, const char *bytes, size_t size, Error *error) {
  Reading *reading = context;
  return !reading->rich.is_in_run || buffer_add(&reading->shared->text, bytes, size, error);
}

bool shared_texts_read(SharedTexts *shared, const Zipped *zipped, size_t member, Error *error) {
  static const XmlHandlers handlers = {on_open, on_close, on_text};
  shared_texts_release(shared);
  Reading reading = {.shared = shared};
  return xml_read(zipped, member, &handlers, &reading, error);
}

const char *shared_texts_get(const SharedTexts *shared, size_t index, size_t *size) {
  const size_t *ends = (const size_t *)shared->ends.bytes;
  if (index >= shared->ends.size / sizeof *ends)
    return NULL;

  size_t start = index > 0 ? ends[index - 1] : 0;
  *size = ends[index] - start;
  return *size > 0 ? shared->text.bytes + start : "";
}

void shared_texts_release(SharedTexts *shared) {
  buffer_release(&shared->text);
  buffer_release(&shared->ends);
}
