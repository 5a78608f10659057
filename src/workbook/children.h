/* The elements right below a parent, for a workbook's small parts, which Lua interprets. */
#ifndef STARLING_WORKBOOK_CHILDREN_H
#define STARLING_WORKBOOK_CHILDREN_H

#include "workbook/buffer.h"
#include "workbook/zipped.h"

/* Adds strings that each end in a zero. For each child they are its name, the name and the value
 * of each attribute, and an empty one. */
bool children_read(const Zipped *zipped, size_t member, const char *parent, Buffer *strings,
                   Error *error);

#endif
