/* A zip archive in memory, read with libzip. */
#ifndef STARLING_WORKBOOK_ZIPPED_H
#define STARLING_WORKBOOK_ZIPPED_H

#include "core/error.h"

#include <stddef.h>

typedef struct Zipped Zipped;

/* Takes the next piece of a member. The last piece is empty. */
typedef bool PieceTaker(void *context, const char *bytes, size_t size, Error *error);

bool zipped_available(Error *error);

/* The bytes must outlive the archive. It is refused if its members come to more than `limit`. */
Zipped *zipped_open(const char *bytes, size_t size, size_t limit, Error *error);
void zipped_close(Zipped *zipped);

size_t zipped_count(const Zipped *zipped);
const char *zipped_name(const Zipped *zipped, size_t member);

/* Never unpacks more than the archive's directory states, and checks the checksum. */
bool zipped_unpack(const Zipped *zipped, size_t member, PieceTaker *take, void *context,
                   Error *error);

#endif
