#include "workbook/xml.h"

#include "workbook/library.h"

#include <expat.h>
#include <string.h>

#define FUNCTIONS(X) \
  X(XML_ParserCreate) \
  X(XML_ParserFree) \
  X(XML_SetUserData) \
  X(XML_SetElementHandler) \
  X(XML_SetCharacterDataHandler) \
  X(XML_SetStartDoctypeDeclHandler) \
  X(XML_Parse) \
  X(XML_StopParser) \
  X(XML_GetErrorCode) \
  X(XML_ErrorString)

typedef struct {
  FUNCTIONS(LIBRARY_DECLARE)
} Library;

/* Expat scans an unfinished tag again with each piece, and keeps every open element. */
enum { LONGEST_TAG = 4 << 20, DEEPEST = 100 };

typedef struct {
  Library library;
  XML_Parser parser;
  const XmlHandlers *handlers;
  void *context;
  const char *member_name;
  Error *error;
  size_t depth, bytes_without_event;
  bool has_stopped; /* Expat may call a handler or two after that */
} Reading;

static bool find_functions(Library *library) {
  void *handle = dlopen("libexpat.so.1", RTLD_NOW);
  if (!handle)
    return false;

  FUNCTIONS(LIBRARY_FIND)
  return true;
}

const char *xml_local_name(const char *name) {
  for (const char *at = name; *at; at++)
    if (*at == ':')
      return at + 1;
  return name;
}

const char *xml_attribute(const char **attributes, const char *name) {
  for (; *attributes; attributes += 2)
    if (attributes[0][0] == name[0] && strcmp(attributes[0], name) == 0)
      return attributes[1];
  return NULL;
}

static bool refuse(const Reading *reading, const char *cause) {
  return error_set(reading->error, "it is damaged (%.100s: %s)", reading->member_name, cause);
}

static void go_on_if(Reading *reading, bool succeeded) {
  reading->bytes_without_event = 0;
  if (succeeded)
    return;
  reading->has_stopped = true;
  reading->library.XML_StopParser(reading->parser, XML_FALSE);
}

static void on_open(void *data, const char *name, const char **attributes) {
  Reading *reading = data;
  if (reading->has_stopped)
    return;

  if (++reading->depth > DEEPEST)
    go_on_if(reading, refuse(reading, "elements are nested too deeply"));
  else
    go_on_if(reading, reading->handlers->open(reading->context, xml_local_name(name), attributes,
                                              reading->error));
}

static void on_close(void *data, const char *name) {
  Reading *reading = data;
  if (reading->has_stopped)
    return;

  reading->depth--;
  go_on_if(reading,
           reading->handlers->close(reading->context, xml_local_name(name), reading->error));
}

static void on_text(void *data, const char *bytes, int size) {
  Reading *reading = data;
  if (reading->has_stopped)
    return;

  const XmlHandlers *handlers = reading->handlers;
  go_on_if(reading, !handlers->text ||
                        handlers->text(reading->context, bytes, (size_t)size, reading->error));
}

static void on_document_type(void *data, const char *name, const char *system_id,
                             const char *public_id, int has_subset) {
  (void)name, (void)system_id, (void)public_id, (void)has_subset;
  go_on_if(data, refuse(data, "a workbook may not declare a document type or entities"));
}

static bool parse_piece(void *data, const char *bytes, size_t size, Error *error) {
  (void)error; /* the reading has it */
  Reading *reading = data;
  const Library *library = &reading->library;
  reading->bytes_without_event += size;
  if (reading->bytes_without_event > LONGEST_TAG)
    return refuse(reading, "a tag is too long");

  if (library->XML_Parse(reading->parser, bytes, (int)size, size == 0) == XML_STATUS_OK)
    return true;
  if (reading->has_stopped)
    return false;
  return refuse(reading, library->XML_ErrorString(library->XML_GetErrorCode(reading->parser)));
}

bool xml_read(const Zipped *zipped, size_t member, const XmlHandlers *handlers, void *context,
              Error *error) {
  Reading reading = {.handlers = handlers,
                     .context = context,
                     .member_name = zipped_name(zipped, member),
                     .error = error};
  Library *library = &reading.library;
  if (!find_functions(library))
    return error_set(error, "it needs Expat; install the package libexpat1 (%s)", dlerror());

  reading.parser = library->XML_ParserCreate(NULL);
  if (!reading.parser)
    return error_set(error, "out of memory");
  library->XML_SetUserData(reading.parser, &reading);
  library->XML_SetElementHandler(reading.parser, on_open, on_close);
  library->XML_SetCharacterDataHandler(reading.parser, on_text);
  library->XML_SetStartDoctypeDeclHandler(reading.parser, on_document_type);

  bool succeeded = zipped_unpack(zipped, member, parse_piece, &reading, error);
  library->XML_ParserFree(reading.parser);
  return succeeded;
}
