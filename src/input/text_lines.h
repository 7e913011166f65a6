/* Lines of text from a byte source, as UTF-8, however they were saved: with a byte-order mark, in
 * UTF-16, and ending in LF, CR LF or CR. */
#ifndef INPUT_TEXT_LINES_H
#define INPUT_TEXT_LINES_H

#include "byte_source.h"

enum text_encoding { ENCODING_UNKNOWN, ENCODING_BYTES, ENCODING_UTF16_LE, ENCODING_UTF16_BE };

/* Fill the first three members, or the fourth too, and zero the rest. */
struct text_lines {
    struct byte_source *source;
    char *buffer;
    size_t capacity;
    enum text_encoding encoding;
    size_t length;
    uint64_t number;    /* of the latest line, from 1 */
    uint64_t odd_count; /* characters so far that are not plain ASCII text */
    bool follows_return, is_skipping;
};

/* Gives the next line without the white space around it. It is valid, and may be changed, until the
 * next call. A line that outgrows the buffer gives NULL at once, and its rest is skipped. */
enum input_result text_lines_next(struct text_lines *lines, char **line, int wait_ms,
                                  struct input_error *err);

/* The first characters other than white space, for telling formats apart. */
void text_peek(const uint8_t *bytes, size_t size, char *text, size_t capacity);

/* What follows `prefix`, in any letter case, and any blanks; NULL if `line` starts otherwise. */
const char *text_after(const char *line, const char *prefix);

#endif
