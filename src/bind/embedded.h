/* The files of lua/ and problems/, which the build writes into a C file. */
#ifndef STARLING_BIND_EMBEDDED_H
#define STARLING_BIND_EMBEDDED_H

#include <stddef.h>

typedef struct {
  const char *path;
  const unsigned char *bytes;
  size_t size;
} EmbeddedFile;

/* Sorted by path; ends with a NULL path. */
extern const EmbeddedFile embedded_files[];

/* A checksum of the sources. Only the build that wrote a solver's private state trusts it. */
extern const char embedded_build[];

#endif
