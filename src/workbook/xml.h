/* Goes through an XML member of an archive with Expat, while it is being unpacked. Elements and
 * attributes are known by their names without a prefix, so strict and transitional workbooks,
 * which differ in their namespaces, read alike. A document type is refused, and with it entities.
 */
#ifndef STARLING_WORKBOOK_XML_H
#define STARLING_WORKBOOK_XML_H

#include "workbook/zipped.h"

/* Each handler returns false, with the error set, to stop. */
typedef struct {
  bool (*open)(void *context, const char *name, const char **attributes, Error *error);
  bool (*close)(void *context, const char *name, Error *error);
  bool (*text)(void *context, const char *bytes, size_t size, Error *error); /* optional */
} XmlHandlers;

bool xml_read(const Zipped *zipped, size_t member, const XmlHandlers *handlers, void *context,
              Error *error);

const char *xml_local_name(const char *name);

/* The value of an attribute that has no prefix, or NULL. */
const char *xml_attribute(const char **attributes, const char *name);

#endif
