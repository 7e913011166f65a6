#include "response.h"

#include "base/json.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define JSON_TYPE "application/json"

struct web_response response_text(unsigned status, const char *content_type, char *text)
{
    static const char no_memory[] = "{\"error\":\"The gateway is out of memory.\"}";
    if (!text)
        return (struct web_response){.status = MHD_HTTP_INTERNAL_SERVER_ERROR,
                                     .content_type = JSON_TYPE,
                                     .bytes = no_memory,
                                     .length = strlen(no_memory),
                                     .fd = -1};
    return (struct web_response){.status = status,
                                 .content_type = content_type,
                                 .bytes = text,
                                 .length = strlen(text),
                                 .allocation = text,
                                 .fd = -1};
}

struct web_response response_json(unsigned status, json_t *value)
{
    char *text = json_dumps(value, JSON_LINE);
    json_decref(value);
    return response_text(status, JSON_TYPE, text);
}

struct web_response response_error(unsigned status, const char *message)
{
    return response_json(status, json_pack("{s:o}", "error", json_of_text(message)));
}

/* Takes "bytes=FIRST-" and "bytes=FIRST-LAST". A server may answer any other with the whole. */
static bool parse_range(const char *range, uint64_t *first, uint64_t *last)
{
    static const char unit[] = "bytes=";
    if (!range || strncmp(range, unit, strlen(unit)) != 0 ||
        !isdigit((unsigned char)range[strlen(unit)]))
        return false;
    char *end = NULL;
    *first = strtoull(range + strlen(unit), &end, 10);
    if (*end++ != '-')
        return false;
    *last = isdigit((unsigned char)*end) ? strtoull(end, &end, 10) : UINT64_MAX;
    return *end == '\0' && *first <= *last;
}

struct web_response response_file(const char *content_type, int fd, const char *range)
{
    struct stat file;
    uint64_t size = fstat(fd, &file) == 0 ? (uint64_t)file.st_size : 0;
    struct web_response response = {
        .status = MHD_HTTP_OK, .content_type = content_type, .fd = fd, .length = (size_t)size};
    response_add_header(&response, "Accept-Ranges", "bytes");

    uint64_t first = 0;
    uint64_t last = 0;
    if (!parse_range(range, &first, &last))
        return response;
    if (first >= size) {
        close(fd);
        response = response_error(MHD_HTTP_RANGE_NOT_SATISFIABLE, "The file is shorter than that.");
        response_add_header(&response, "Content-Range", "bytes */%" PRIu64, size);
        return response;
    }
    last = last < size ? last : size - 1;
    response.status = MHD_HTTP_PARTIAL_CONTENT;
    response.offset = first;
    response.length = (size_t)(last - first + 1);
    response_add_header(&response, "Content-Range", "bytes %" PRIu64 "-%" PRIu64 "/%" PRIu64, first,
                        last, size);
    return response;
}

void response_add_header(struct web_response *response, const char *name, const char *format, ...)
{
    assert(response->header_count < WEB_MAX_EXTRA_HEADERS);
    struct web_header *header = &response->headers[response->header_count++];
    header->name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(header->value, sizeof header->value, format, arguments);
    va_end(arguments);
}

void web_response_release(struct web_response *response)
{
    free(response->allocation);
    if (response->fd >= 0)
        close(response->fd);
    *response = (struct web_response){.fd = -1};
}
