/* A solver declares its options here; checking, help and completion follow from the declaration. */
#ifndef STARLING_CORE_OPTION_H
#define STARLING_CORE_OPTION_H

#include <stdbool.h>

typedef enum {
  OPTION_COUNT,
  OPTION_NUMBER, /* may also be one of `choices`, or a Lua function of the share spent */
  OPTION_FLAG,
  OPTION_CHOICE,
  OPTION_RANGE
} OptionKind;

typedef struct {
  const char *name;
  OptionKind kind;
  double low, high;           /* the allowed range of a count or a number */
  double preset;              /* the default, unless one of the next two is set */
  const char *preset_choice;  /* the default, by name */
  const char *when_absent;    /* there is no default: this says what happens instead */
  const char *const *choices; /* ends with NULL */
  bool fixed;                 /* cannot change once the run has started */
  const char *help;
} Option;

enum { SETTING_IS_NUMBER = -1 };

/* The checked value of an option. */
typedef struct {
  bool present;
  int choice;    /* an index into `choices`, or SETTING_IS_NUMBER */
  double number; /* a count, a number, a flag as 0 or 1, or the low end of a range */
  double high;   /* the high end of a range */
} Setting;

static inline double setting_or(Setting setting, double fallback) {
  return setting.present ? setting.number : fallback;
}

#endif
