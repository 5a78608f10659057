#include "shop/sizes.h"

#include "shop/shop.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *at, *end;
} Text;

/* JSON */

typedef enum { JOBS, OPERATIONS, MODES, LEVELS } Level;

static const char *const LIST_KEYS[LEVELS] = {"\"jobs\"", "\"operations\"", "\"machines\""};

static bool is_separator(char letter) {
  return (unsigned char)letter <= ' ' || letter == ',' || letter == ':';
}

/* The first letter of the next token, or 0 at the end. */
static char peek(Text *text) {
  while (text->at < text->end && is_separator(*text->at))
    text->at++;
  if (text->at == text->end)
    return 0;
  return *text->at;
}

static bool opens(char letter) { return letter == '[' || letter == '{'; }

static bool closes(char letter) { return letter == ']' || letter == '}'; }

static void skip_token(Text *text) {
  char first = *text->at++;
  if (first == '"') {
    while (text->at < text->end && *text->at != '"')
      text->at += *text->at == '\\' && text->at + 1 < text->end ? 2 : 1;
    if (text->at < text->end)
      text->at++;
  } else if (!opens(first) && !closes(first)) {
    while (text->at < text->end && !is_separator(*text->at) && !closes(*text->at))
      text->at++;
  }
}

static void skip_value(Text *text) {
  long depth = 0;
  for (char letter = peek(text); letter; letter = peek(text)) {
    depth += opens(letter) - closes(letter);
    skip_token(text);
    if (depth <= 0)
      return;
  }
}

/* False once it has passed the bracket that ends the array or object. */
static bool has_member(Text *text) {
  char letter = peek(text);
  if (closes(letter))
    text->at++;
  return letter && !closes(letter);
}

static bool takes_key(Text *text, const char *wanted) {
  const char *key = text->at;
  skip_value(text);
  size_t length = strlen(wanted);
  return (size_t)(text->at - key) == length && memcmp(key, wanted, length) == 0;
}

/* A list is an array, by itself or under its key in an object. */
static void count_list(Text *text, Level level, size_t counts[LEVELS]) {
  char first = peek(text);
  if (level == LEVELS || !opens(first)) {
    skip_value(text);
    return;
  }

  text->at++;
  while (has_member(text)) {
    if (first == '[') {
      counts[level]++;
      count_list(text, (Level)(level + 1), counts);
    } else if (takes_key(text, LIST_KEYS[level]) && peek(text) == '[') {
      count_list(text, level, counts);
    } else {
      skip_value(text);
    }
  }
}

JsonSize shop_json_size(const char *text, size_t size) {
  size_t counts[LEVELS] = {0};
  count_list(&(Text){text, text + size}, JOBS, counts);
  return (JsonSize){counts[OPERATIONS], counts[MODES]};
}

/* Sheets */

enum { SLOT_BITS = 21, SLOTS = 1 << SLOT_BITS };
_Static_assert(SLOTS > 2 * SHOP_MOST_OPERATIONS, "the table of steps stays half empty");

static const uint64_t MIXER = 0x9E3779B97F4A7C15U;

static Text next_cell(Text *text, char delimiter) {
  const char *first = text->at;
  while (text->at < text->end && *text->at == ' ')
    text->at++;

  bool may_quote = text->at < text->end && *text->at == '"';
  bool is_quoted = false;
  for (; text->at < text->end; text->at++) {
    if (may_quote && *text->at == '"')
      is_quoted = !is_quoted;
    else if (!is_quoted && (*text->at == delimiter || *text->at == '\n'))
      break;
  }
  return (Text){first, text->at};
}

static bool has_between(Text cell, unsigned char lowest, unsigned char highest) {
  for (; cell.at < cell.end; cell.at++)
    if ((unsigned char)*cell.at >= lowest && (unsigned char)*cell.at <= highest)
      return true;
  return false;
}

/* Equal for names that differ only in case, spacing, quotes or a ".0". Of an accented letter, which
   may be written in two ways, nothing counts. */
static uint64_t name_hash(Text cell) {
  uint64_t hash = 0;
  uint64_t before = 0;
  bool is_in_zeros = false;
  for (; cell.at < cell.end; cell.at++) {
    unsigned char letter = (unsigned char)*cell.at;
    is_in_zeros = letter == '.' || (is_in_zeros && letter == '0');
    if (letter == 0xCC) {
      hash = before;
    } else if (letter > '"' && letter < 0x80 && !is_in_zeros) {
      before = hash;
      hash = (hash + (letter | 0x20U)) * MIXER;
      hash ^= hash >> 32;
    }
  }
  return hash;
}

static bool add_step(uint64_t *slots, uint64_t job, uint64_t operation) {
  uint64_t step = ((job * MIXER + operation) * MIXER) | 1;
  size_t slot = step >> (64 - SLOT_BITS);
  while (slots[slot] && slots[slot] != step)
    slot = (slot + 1) % SLOTS;

  bool is_new = !slots[slot];
  slots[slot] = step;
  return is_new;
}

/* An empty job or operation is that of the row above. Steps are counted only with `slots`. */
static SheetSize count_rows(Text text, char delimiter, const char *roles, uint64_t *slots) {
  SheetSize size = {0};
  uint64_t job = 0;
  uint64_t operation = 0;
  while (text.at < text.end && size.steps <= SHOP_MOST_OPERATIONS) {
    bool may_be_comment = *text.at == '#';
    bool is_filled = false;
    bool goes_on = true;
    for (const char *role = roles; goes_on; role += *role != 0) {
      Text cell = next_cell(&text, delimiter);
      goes_on = text.at < text.end && *text.at++ == delimiter;
      if (!has_between(cell, '#', 0xFF))
        continue;

      is_filled = true;
      if (*role == 'm')
        size.times += has_between(cell, '1', '9');
      else if (slots && *role == 'j')
        job = name_hash(cell);
      else if (slots && *role == 'o')
        operation = name_hash(cell);
    }
    is_filled = is_filled && !may_be_comment;
    size.rows += is_filled;
    size.steps += slots && is_filled && add_step(slots, job, operation);
  }
  return size;
}

SheetSize shop_sheet_size(const char *rows, size_t size, char delimiter, const char *roles) {
  Text text = {rows, rows + size};
  SheetSize counted = count_rows(text, delimiter, roles, NULL);
  uint64_t *slots = counted.rows > SHOP_MOST_OPERATIONS ? calloc(SLOTS, sizeof *slots) : NULL;
  if (slots)
    counted.steps = count_rows(text, delimiter, roles, slots).steps;
  free(slots);
  return counted;
}

/* Lines of numbers */

size_t shop_count_numbers(const char *text, size_t size) {
  size_t count = 0;
  bool is_comment = false;
  bool is_in_word = false;
  for (size_t at = 0; at < size; at++) {
    char letter = text[at];
    is_comment = letter == '#' || (is_comment && letter != '\n');
    count += !is_comment && !is_in_word && letter >= '0' && letter <= '9';
    is_in_word = (unsigned char)letter > ' ' && letter != ';';
  }
  return count;
}
