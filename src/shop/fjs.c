/* Two passes over the same grammar: the first checks and counts, the second fills the shop. */
#include "shop/fjs.h"

#include "shop/preparation.h"
#include "shop/scanner.h"

#include <stdio.h>

enum { MOST_DECIMALS = 9 };

typedef struct {
  Scanner scanner;
  Token token; /* the last one read */
  Error *error;
  Shop *shop;
  FjsNotes *notes;
  bool filling;
  size_t job, position;        /* where the reader is, from 1 */
  size_t operations, modes;    /* read so far */
  size_t zero_line, last_line; /* first mention of machine 0, and of machine machine_count */
  size_t highest_machine;
  uint32_t *mode_of_machine; /* its latest mode, plus 1 */
} Reader;

static bool refuse(const Reader *reader, const char *expected) {
  const Token *token = &reader->token;
  char place[64] = "";
  if (reader->position)
    snprintf(place, sizeof place, " for operation %zu of job %zu", reader->position, reader->job);
  else if (reader->job)
    snprintf(place, sizeof place, " for job %zu of %zu", reader->job, reader->shop->job_count);
  if (token->kind == TOKEN_END)
    return error_set(reader->error, "%zu: expected %s%s, but the file ends", token->line, expected,
                     place);
  return error_set(reader->error, "%zu: expected %s%s, got \"%.*s\"", token->line, expected, place,
                   token->length, token->text);
}

static bool refuse_size(const Reader *reader, int limit, const char *what) {
  reader->notes->refusal = FJS_TOO_LARGE;
  return error_set(reader->error, "%zu: the shop passes the limit of %d,%03d,%03d %s",
                   reader->token.line, limit / 1000000, limit / 1000 % 1000, limit % 1000, what);
}

static bool read_count(Reader *reader, const char *what, size_t low, size_t high, size_t *count) {
  Token token = reader->token = scanner_next(&reader->scanner);
  *count = (size_t)token.digits;
  if (token.kind == TOKEN_NUMBER && token.decimals == 0 && *count >= low && *count <= high)
    return true;
  char expected[96];
  snprintf(expected, sizeof expected, "%s (%zu to %zu)", what, low, high);
  return refuse(reader, expected);
}

static bool next_is_on_line(const Reader *reader, size_t line) {
  Scanner ahead = reader->scanner;
  Token token = scanner_next(&ahead);
  return token.kind != TOKEN_END && token.line == line;
}

static bool read_header(Reader *reader) {
  Shop *shop = reader->shop;
  if (!read_count(reader, "the number of jobs", 1, SHOP_MOST_OPERATIONS, &shop->job_count) ||
      !read_count(reader, "the number of machines", 1, SHOP_MOST_MACHINES, &shop->machine_count))
    return false;
  size_t line = reader->token.line;
  if (next_is_on_line(reader, line)) { /* the mean number of machines per operation: not needed */
    reader->token = scanner_next(&reader->scanner);
    if (reader->token.text[0] < '0' || reader->token.text[0] > '9')
      return refuse(reader, "a number or the end of the header");
  }
  return !next_is_on_line(reader, line) ||
         error_set(reader->error,
                   "%zu: the header has more than three numbers; it should be the counts of jobs "
                   "and machines, on a line of their own",
                   line);
}

static Time scaled(Token duration, int decimals) {
  Time time = duration.digits;
  for (int shift = duration.decimals; shift < decimals && time < SHOP_HORIZON; shift++)
    time *= 10;
  return time;
}

static void add_mode(Reader *reader, size_t machine, Token duration) {
  Shop *shop = reader->shop;
  Mode mode = {scaled(duration, reader->notes->decimals),
               (uint32_t)(machine - (size_t)reader->notes->first_machine)};
  uint32_t *latest = &reader->mode_of_machine[mode.machine];
  if (*latest <= shop->first_mode[reader->operations]) {
    shop->modes[reader->modes++] = mode;
    *latest = (uint32_t)reader->modes;
    return;
  }
  if (reader->notes->repeats++ == 0)
    reader->notes->first_repeat_line = duration.line;
  if (mode.duration < shop->modes[*latest - 1].duration)
    shop->modes[*latest - 1] = mode;
}

static bool read_mode(Reader *reader) {
  size_t machine, machine_count = reader->shop->machine_count;
  if (!read_count(reader, "a machine", 0, machine_count, &machine))
    return false;
  reader->highest_machine = machine > reader->highest_machine ? machine : reader->highest_machine;
  if (machine == 0 && !reader->zero_line)
    reader->zero_line = reader->token.line;
  if (machine == machine_count && !reader->last_line)
    reader->last_line = reader->token.line;
  if (reader->zero_line && reader->last_line)
    return error_set(
        reader->error,
        "%zu: there are %zu machines, but line %zu has machine 0 and line %zu has machine %zu",
        reader->token.line, machine_count, reader->zero_line, reader->last_line, machine_count);
  Token duration = reader->token = scanner_next(&reader->scanner);
  if (duration.kind != TOKEN_NUMBER || duration.decimals > MOST_DECIMALS)
    return refuse(reader, "a duration (0 or more, with up to 9 decimals)");
  if (duration.decimals > reader->notes->decimals)
    reader->notes->decimals = duration.decimals;
  if (reader->filling)
    add_mode(reader, machine, duration);
  else
    reader->modes++;
  return true;
}

static bool read_operation(Reader *reader) {
  size_t modes;
  if (!read_count(reader, "the number of machines", 1, SHOP_MOST_MACHINES, &modes))
    return false;
  if (reader->operations == SHOP_MOST_OPERATIONS)
    return refuse_size(reader, SHOP_MOST_OPERATIONS, "operations");
  if (reader->modes + modes > SHOP_MOST_MODES)
    return refuse_size(reader, SHOP_MOST_MODES, "durations");
  while (modes--)
    if (!read_mode(reader))
      return false;
  reader->operations++;
  if (reader->filling)
    reader->shop->first_mode[reader->operations] = (uint32_t)reader->modes;
  return true;
}

static bool read_jobs(Reader *reader) {
  for (reader->job = 1; reader->job <= reader->shop->job_count; reader->job++) {
    size_t length;
    reader->position = 0;
    if (!read_count(reader, "the number of operations", 1, SHOP_MOST_OPERATIONS, &length))
      return false;
    for (reader->position = 1; reader->position <= length; reader->position++)
      if (!read_operation(reader))
        return false;
    if (reader->filling)
      reader->shop->first_operation[reader->job] = (uint32_t)reader->operations;
  }
  return true;
}

static bool read_end(Reader *reader) {
  Token first = scanner_next(&reader->scanner);
  if (first.kind == TOKEN_END)
    return true;
  if (first.line > reader->token.line) {
    reader->notes->refusal = FJS_MORE_LINES;
    reader->notes->next_line = first.line;
  }
  return error_set(
      reader->error,
      "%zu: unexpected \"%.*s\" after the last of the %zu jobs; a count before it may be wrong",
      first.line, first.length, first.text, reader->shop->job_count);
}

bool fjs_read(const char *text, size_t size, Arena *arena, Shop *shop, FjsNotes *notes,
              Error *error) {
  *notes = (FjsNotes){0};
  Reader counter = {scanner_open(text, size), .error = error, .shop = shop, .notes = notes};
  if (!read_header(&counter))
    return false;
  Reader filler = counter;
  if (!read_jobs(&counter) || !read_end(&counter))
    return false;

  notes->first_machine = counter.zero_line ? 0 : 1;
  shop->operation_count = counter.operations;
  shop->mode_count = counter.modes;
  filler.filling = true;
  filler.mode_of_machine = arena_alloc(arena, counter.highest_machine + 1, sizeof(uint32_t));
  if (!shop_allocate(shop, arena))
    return error_set(error, "1: not enough memory for the shop");
  read_jobs(&filler);
  shop->mode_count = filler.modes;
  notes->declared_machines = shop->machine_count;
  shop->machine_count = counter.highest_machine + 1 - (size_t)notes->first_machine;
  Error flaw;
  return shop_finish(shop, &flaw) || error_set(error, "%zu: %s", filler.token.line, flaw.message);
}
