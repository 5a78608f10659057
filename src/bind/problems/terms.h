/* Terms in Lua: a table with the lists `constraints`, `equalities` and `residuals`, any of which
 * may be missing, and the flag `named`. Their counts are the same table with numbers for the lists.
 */
#ifndef STARLING_BIND_PROBLEMS_TERMS_H
#define STARLING_BIND_PROBLEMS_TERMS_H

#include "bind/values.h"
#include "core/terms.h"

/* Memory for rows of terms. What it has given out lasts as long as the arena. */
typedef struct {
  Arena *arena;
  double *rows;
  size_t capacity;
} TermRoom;

/* No terms if there are none to make room for, or no memory. */
Terms term_room_take(TermRoom *room, TermCounts counts, size_t rows);

/* Of one point. Anything but a table is no terms. */
Terms read_terms(lua_State *L, int index, TermRoom *room);

/* Of a list of points. Where a point has other counts than the first, its terms are NaN. */
Terms read_listed_terms(lua_State *L, int index, size_t count, TermRoom *room);

/* Reads the field `terms` of a table, into memory that lasts while it stays on the stack. */
Terms push_terms_of_field(lua_State *L, int index);

/* Sets the field `terms` of the table on top of the stack to the first row, if there is one. */
void set_terms(lua_State *L, Terms terms);

TermCounts read_term_counts(lua_State *L, int index);
void push_term_counts(lua_State *L, TermCounts counts);

#endif
