#include "workbook/zipped.h"

#include "workbook/library.h"

#include <stdlib.h>
#include <zip.h>

#define FUNCTIONS(X) \
  X(zip_error_init) \
  X(zip_error_fini) \
  X(zip_error_strerror) \
  X(zip_source_buffer_create) \
  X(zip_source_free) \
  X(zip_open_from_source) \
  X(zip_discard) \
  X(zip_get_num_entries) \
  X(zip_get_name) \
  X(zip_stat_index) \
  X(zip_strerror) \
  X(zip_fopen_index) \
  X(zip_fread) \
  X(zip_file_strerror) \
  X(zip_fclose)

typedef struct {
  FUNCTIONS(LIBRARY_DECLARE)
} Library;

struct Zipped {
  Library library;
  zip_t *zip;
};

enum { PIECE = 1 << 16 };

static bool find_functions(Library *library) {
  /* Debian 12 and its kin call the same library 4 that others call 5. */
  void *handle = dlopen("libzip.so.4", RTLD_NOW);
  if (!handle)
    handle = dlopen("libzip.so.5", RTLD_NOW);
  if (!handle)
    return false;

  FUNCTIONS(LIBRARY_FIND)
  return true;
}

static bool load_library(Library *library, Error *error) {
  if (find_functions(library))
    return true;
  error_set(error, "it needs libzip; install the package libzip4 or libzip5 (%s)", dlerror());
  return false;
}

bool zipped_available(Error *error) {
  Library library;
  return load_library(&library, error);
}

static zip_t *open_bytes(const Library *library, const char *bytes, size_t size, Error *error) {
  zip_error_t failure;
  library->zip_error_init(&failure);
  zip_source_t *source = library->zip_source_buffer_create(bytes, size, 0, &failure);
  zip_t *zip = source ? library->zip_open_from_source(source, ZIP_RDONLY, &failure) : NULL;

  /* The archive owns its source only once it is open. */
  if (!zip) {
    error_set(error, "it is damaged or cut short (%s)", library->zip_error_strerror(&failure));
    library->zip_source_free(source);
  }
  library->zip_error_fini(&failure);
  return zip;
}

static bool describe(const Zipped *zipped, size_t member, zip_stat_t *stated, Error *error) {
  if (zipped->library.zip_stat_index(zipped->zip, member, 0, stated) == 0 &&
      (stated->valid & ZIP_STAT_SIZE))
    return true;
  error_set(error, "its directory is damaged");
  return false;
}

static bool check_members(const Zipped *zipped, size_t limit, Error *error) {
  size_t left = limit;
  for (size_t member = 0; member < zipped_count(zipped); member++) {
    zip_stat_t stated;
    if (!describe(zipped, member, &stated, error))
      return false;
    if ((stated.valid & ZIP_STAT_ENCRYPTION_METHOD) && stated.encryption_method != ZIP_EM_NONE)
      return error_set(error, "it is encrypted; save it without a password");
    if (stated.size > left)
      return error_set(error, "it unpacks to more than the limit of %zu MB", limit >> 20);
    left -= stated.size;
  }
  return true;
}

Zipped *zipped_open(const char *bytes, size_t size, size_t limit, Error *error) {
  Zipped *zipped = calloc(1, sizeof *zipped);
  if (!zipped) {
    error_set(error, "out of memory");
    return NULL;
  }

  if (load_library(&zipped->library, error))
    zipped->zip = open_bytes(&zipped->library, bytes, size, error);
  if (zipped->zip && check_members(zipped, limit, error))
    return zipped;

  zipped_close(zipped);
  return NULL;
}

void zipped_close(Zipped *zipped) {
  if (zipped && zipped->zip)
    zipped->library.zip_discard(zipped->zip);
  free(zipped);
}

size_t zipped_count(const Zipped *zipped) {
  return (size_t)zipped->library.zip_get_num_entries(zipped->zip, 0);
}

const char *zipped_name(const Zipped *zipped, size_t member) {
  const char *name = zipped->library.zip_get_name(zipped->zip, member, ZIP_FL_ENC_GUESS);
  return name ? name : "";
}

/* libzip compares the checksum in the read that finds the end. */
static bool pass_pieces(const Library *library, zip_file_t *file, size_t left, PieceTaker *take,
                        void *context, Error *error) {
  char piece[PIECE];
  zip_int64_t size;
  do {
    size = library->zip_fread(file, piece, sizeof piece);
    if (size < 0)
      return error_set(error, "it is damaged (%s)", library->zip_file_strerror(file));
    if ((size_t)size > left)
      return error_set(error, "it is damaged: it unpacks to more than its directory states");

    left -= (size_t)size;
    if (!take(context, piece, (size_t)size, error))
      return false;
  } while (size > 0);
  return true;
}

bool zipped_unpack(const Zipped *zipped, size_t member, PieceTaker *take, void *context,
                   Error *error) {
  const Library *library = &zipped->library;
  zip_stat_t stated;
  if (!describe(zipped, member, &stated, error))
    return false;

  zip_file_t *file = library->zip_fopen_index(zipped->zip, member, 0);
  if (!file)
    return error_set(error, "it cannot be unpacked (%s)", library->zip_strerror(zipped->zip));

  bool passed = pass_pieces(library, file, stated.size, take, context, error);
  library->zip_fclose(file);
  return passed;
}
