#include "workbook/cell_values.h"

#include "core/numeral.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char DIGITS[] = "0123456789";
static const int64_t DAY = 86400000; /* in milliseconds */

enum {
  SHOWN_DIGITS = 15,
  WHOLE_DIGITS = 18,       /* fit into an integer of Lua's */
  DAY_OF_1970 = 25569,     /* counted from 1899-12-30, as all days here are */
  DAY_OF_1904 = 1462,      /* 1904-01-01 */
  FALSE_LEAP_DAY = 60,     /* Excel has a 29 February 1900 */
  FIRST_DAY = -328716,     /* 1000-01-01 */
  LAST_DAY = 2958465,      /* 9999-12-31 */
  LONGEST_DURATION = 10000 /* a larger number of days that is shown as a clock is a date */
};

static bool set_value(CellValue *value, CellKind kind, const char *text) {
  value->kind = kind;
  *stpncpy(value->text, text, sizeof value->text - 1) = '\0';
  return true;
}

/* Whether it is written as it would be written again, which most numbers are. */
static bool is_plain(const char *text) {
  const char *digits = text + (*text == '-');
  size_t whole = strspn(digits, DIGITS);
  if (whole == 0 || (digits[0] == '0' && whole > 1))
    return false;
  if (digits[whole] != '.')
    return digits[whole] == '\0' && whole <= WHOLE_DIGITS;

  const char *fraction = digits + whole + 1;
  size_t decimals = strspn(fraction, DIGITS);
  return decimals > 0 && fraction[decimals] == '\0' && fraction[decimals - 1] != '0' &&
         whole + decimals <= SHOWN_DIGITS;
}

static int64_t milliseconds_of(double days, Notation notation) {
  int64_t step = notation.shows & SHOWS_FRACTION ? 1 : 1000;
  return step * llround(days * (double)DAY / (double)step);
}

/* With at least two digits. Returns the end. This is several times as fast as printf. */
static char *put_count(char *to, int64_t count) {
  int digits = 2;
  for (int64_t rest = count / 100; rest > 0; rest /= 10)
    digits++;

  for (int place = digits - 1; place >= 0; place--, count /= 10)
    to[place] = DIGITS[count % 10];
  to[digits] = '\0';
  return to + digits;
}

/* Seconds and their fraction are written only where there are any. */
static void put_clock(char *to, int64_t milliseconds) {
  to = put_count(to, milliseconds / 3600000);
  to = put_count(stpcpy(to, ":"), milliseconds / 60000 % 60);
  if (milliseconds % 60000 != 0)
    to = put_count(stpcpy(to, ":"), milliseconds / 1000 % 60);
  if (milliseconds % 1000 == 0)
    return;

  *to++ = '.';
  for (int64_t rest = milliseconds % 1000; rest > 0; rest = rest % 100 * 10)
    *to++ = DIGITS[rest / 100];
  *to = '\0';
}

static bool set_time(CellValue *value, double days, Notation notation) {
  int64_t milliseconds = milliseconds_of(days, notation);
  value->kind = CELL_TIME;
  put_clock(stpcpy(value->text, milliseconds < 0 ? "-" : ""), llabs(milliseconds));
  return true;
}

static bool set_date(CellValue *value, double days, Notation notation) {
  int64_t milliseconds = milliseconds_of(days - FIRST_DAY, notation);
  int64_t day = milliseconds / DAY + FIRST_DAY;
  if (milliseconds < 0 || day > LAST_DAY)
    return set_value(value, CELL_ERROR, "#DATE!");

  time_t midnight = (time_t)(day - DAY_OF_1970) * 86400;
  struct tm civil;
  gmtime_r(&midnight, &civil);
  value->kind = CELL_DATE;
  char *to = put_count(value->text, civil.tm_year + 1900);
  to = put_count(stpcpy(to, "-"), civil.tm_mon + 1);
  to = put_count(stpcpy(to, "-"), civil.tm_mday);
  if (milliseconds % DAY != 0 || (notation.shows & SHOWS_CLOCK))
    put_clock(stpcpy(to, " "), milliseconds % DAY);
  return true;
}

static bool set_days(CellValue *value, double days, Notation notation) {
  if (fabs(days) > LAST_DAY + 1)
    return set_value(value, CELL_ERROR, "#DATE!");

  bool has_day = notation.shows & SHOWS_DAY ? days < 0 || days >= 1 : days >= LONGEST_DURATION;
  if (!has_day || (notation.shows & SHOWS_ELAPSED))
    return set_time(value, days, notation);

  if (notation.is_1904)
    return set_date(value, days + DAY_OF_1904, notation);
  if (floor(days) == FALSE_LEAP_DAY)
    return set_value(value, CELL_ERROR, "#DATE!");
  return set_date(value, days > 0 && days < FALSE_LEAP_DAY ? days + 1 : days, notation);
}

bool cell_value_of_number(const char *text, Notation notation, CellValue *value) {
  if (!notation.shows && is_plain(text))
    return set_value(value, CELL_NUMBER, text);

  char *end;
  double number = strtod(text, &end);
  if (end == text || *end || strpbrk(text, "xX"))
    return false;
  if (!isfinite(number))
    return set_value(value, CELL_ERROR, "#NUM!");
  if (notation.shows)
    return set_days(value, number, notation);

  value->kind = CELL_NUMBER;
  snprintf(value->text, sizeof value->text, "%.*g", SHOWN_DIGITS, number);
  if (!notation.is_exact || strtod(value->text, NULL) == number)
    return true;

  bool fits = strlen(text) < sizeof value->text;
  return set_value(value, CELL_NUMBER, fits ? text : format_number(number).text);
}

/* Returns what follows the time, or NULL. */
static const char *read_iso_clock(const char *text, double *days) {
  struct tm clock = {0};
  const char *rest = strptime(text, "%H:%M", &clock);
  if (!rest)
    return NULL;

  double seconds = 0;
  if (*rest == ':') {
    seconds = strtod(rest + 1, NULL);
    rest += 1 + strspn(rest + 1, "0123456789.");
  }
  *days = (3600 * clock.tm_hour + 60 * clock.tm_min + seconds) / 86400;
  return seconds >= 0 && seconds < 61 ? rest : NULL;
}

bool cell_value_of_iso_date(const char *text, Notation notation, CellValue *value) {
  struct tm civil = {0};
  const char *after_day = strptime(text, "%Y-%m-%d", &civil);
  const char *rest = after_day ? after_day : text;

  /* Some writers end every time in Z. Spreadsheets show it as it stands. */
  double time = 0;
  if (*rest)
    rest = read_iso_clock(rest + (*rest == 'T'), &time);
  if (!rest || (*rest && strcmp(rest, "Z") != 0))
    return false;
  if (!after_day)
    return set_time(value, time, notation);

  int stated_day = civil.tm_mday;
  double day = (double)timegm(&civil) / 86400 + DAY_OF_1970;
  if (civil.tm_mday != stated_day)
    return false;
  if ((notation.shows & SHOWS_DAY) || !notation.shows || day >= LONGEST_DURATION)
    return set_date(value, day + time, notation);
  return set_time(value, day + time - (notation.is_1904 ? DAY_OF_1904 : 0), notation);
}
