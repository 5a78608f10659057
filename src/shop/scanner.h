/* Splits the text of a shop file into exact decimal numbers, and keeps count of lines. */
#ifndef STARLING_SHOP_SCANNER_H
#define STARLING_SHOP_SCANNER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  const char *next, *end;
  size_t line;
  bool commas_separate; /* otherwise a comma is a decimal mark */
} Scanner;

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_OTHER } TokenKind;

/* A number is digits / 10^decimals, with no needless decimals. */
typedef struct {
  TokenKind kind;
  const char *text;
  int length; /* of as much of the text as suits a message */
  size_t line;
  int64_t digits;
  int decimals;
} Token;

/* Starts at the first line that begins with a number: those above it are a title. */
Scanner scanner_open(const char *text, size_t size);

Token scanner_next(Scanner *scanner);

#endif
