#include "shop/scanner.h"

#include <string.h>

enum { LONGEST_QUOTE = 24 };
static const int64_t MOST_DIGITS = INT64_C(100000000000000000);

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool separates(const Scanner *scanner, char c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == ';' || c == '"' ||
         (c == ',' && scanner->commas_separate);
}

static void skip_line(Scanner *scanner) {
  const char *end = memchr(scanner->next, '\n', (size_t)(scanner->end - scanner->next));
  scanner->next = end ? end : scanner->end;
}

static void skip_blanks(Scanner *scanner) {
  while (scanner->next < scanner->end) {
    if (*scanner->next == '#')
      skip_line(scanner);
    else if (separates(scanner, *scanner->next))
      scanner->line += *scanner->next++ == '\n';
    else
      return;
  }
}

static bool parse_number(const char *at, const char *end, Token *token) {
  const char *mark = at;
  while (mark < end && is_digit(*mark))
    mark++;
  if (mark < end && ((*mark != '.' && *mark != ',') || end - at == 1))
    return false;
  while (end - mark > 1 && end[-1] == '0')
    end--;
  for (; at < end; at++) {
    if (at == mark)
      continue;
    if (!is_digit(*at) || token->digits >= MOST_DIGITS)
      return false;
    token->digits = token->digits * 10 + (*at - '0');
    token->decimals += at > mark;
  }
  return true;
}

Token scanner_next(Scanner *scanner) {
  size_t previous_line = scanner->line;
  skip_blanks(scanner);
  Token token = {TOKEN_END, scanner->next, .line = previous_line};
  while (scanner->next < scanner->end && !separates(scanner, *scanner->next) &&
         *scanner->next != '#')
    scanner->next++;
  ptrdiff_t length = scanner->next - token.text;
  if (length == 0)
    return token;
  token.line = scanner->line;
  token.length = length < LONGEST_QUOTE ? (int)length : LONGEST_QUOTE;
  token.kind = parse_number(token.text, scanner->next, &token) ? TOKEN_NUMBER : TOKEN_OTHER;
  return token;
}

Scanner scanner_open(const char *text, size_t size) {
  Scanner scanner = {text, text + size, 1, true};
  for (;; skip_line(&scanner)) {
    Scanner ahead = scanner;
    Token first = scanner_next(&ahead);
    if (first.kind == TOKEN_END)
      return ahead;
    scanner.next = first.text;
    scanner.line = first.line;
    if (is_digit(*first.text)) {
      /* A file starts with a whole number, so a comma straight after it is a separator. */
      scanner.commas_separate = ahead.next < ahead.end && *ahead.next == ',';
      return scanner;
    }
  }
}
