#include "workbook/children.h"

#include "workbook/xml.h"

#include <string.h>

/* Excel allows 65,490 styles, which take a third of this. */
enum { MOST_BYTES = 32 << 20, MOST_CHILDREN = 200000 };

typedef struct {
  const char *parent;
  Buffer *strings;
  size_t depth; /* 1 in the parent, 2 in a child, and 0 outside */
  size_t count;
} Listing;

static bool add_string(Listing *listing, const char *string, Error *error) {
  return buffer_add(listing->strings, string, strlen(string) + 1, error);
}

static bool add_child(Listing *listing, const char *name, const char **attributes, Error *error) {
  if (++listing->count > MOST_CHILDREN || listing->strings->size > MOST_BYTES)
    return error_set(error, "its list of %s is too long", listing->parent);
  if (!add_string(listing, name, error))
    return false;

  for (; *attributes; attributes += 2) {
    const char *key = xml_local_name(attributes[0]);
    if (*key && !(add_string(listing, key, error) && add_string(listing, attributes[1], error)))
      return false;
  }
  return add_string(listing, "", error);
}

static bool on_open(void *context, const char *name, const char **attributes, Error *error) {
  Listing *listing = context;
  if (listing->depth > 0 || strcmp(name, listing->parent) == 0)
    listing->depth++;
  return listing->depth != 2 || add_child(listing, name, attributes, error);
}

static bool on_close(void *context, const char *name, Error *error) {
  (void)name, (void)error;
  Listing *listing = context;
  if (listing->depth > 0)
    listing->depth--;
  return true;
}

bool children_read(const Zipped *zipped, size_t member, const char *parent, Buffer *strings,
                   Error *error) {
  static const XmlHandlers handlers = {on_open, on_close};
  Listing listing = {.parent = parent, .strings = strings};
  return xml_read(zipped, member, &handlers, &listing, error);
}
