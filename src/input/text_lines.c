#include "text_lines.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BYTE_ORDER_MARK 0xfeff
#define UTF8_MARK "\xef\xbb\xbf"

/* All our formats begin with an ASCII character, so a zero beside it gives UTF-16 away. */
static enum text_encoding encoding_of(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return ENCODING_BYTES;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return ENCODING_UTF16_LE;
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
        return ENCODING_UTF16_BE;
    return ENCODING_BYTES;
}

static uint32_t unit_at(const uint8_t *bytes, enum text_encoding encoding)
{
    if (encoding == ENCODING_BYTES)
        return bytes[0];
    return encoding == ENCODING_UTF16_LE ? bytes[0] | bytes[1] << 8 : bytes[0] << 8 | bytes[1];
}

/* Returns the bytes used, or 0 if the character is not all there. */
static size_t next_character(const uint8_t *bytes, size_t size, enum text_encoding encoding,
                             uint32_t *character)
{
    size_t unit_bytes = encoding == ENCODING_BYTES ? 1 : 2;
    if (size < unit_bytes)
        return 0;
    *character = unit_at(bytes, encoding);
    if ((*character & 0xfc00) != 0xd800)
        return unit_bytes;
    if (size < 4)
        return 0;
    uint32_t low = unit_at(bytes + 2, encoding);
    if ((low & 0xfc00) != 0xdc00)
        return 2;
    *character = 0x10000 + ((*character & 0x3ff) << 10 | (low & 0x3ff));
    return 4;
}

static void append(struct text_lines *lines, uint32_t character)
{
    char *to = lines->buffer + lines->length;
    if (character < 0x80 || lines->encoding == ENCODING_BYTES) {
        *to = character ? (char)character : '?'; /* a NUL would hide the rest of a bad line */
        lines->length++;
        return;
    }
    size_t count = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = count - 1; i > 0; i--, character >>= 6)
        to[i] = (char)(0x80 | (character & 0x3f));
    to[0] = (char)(0xf00 >> count | character);
    lines->length += count;
}

static char *finish_line(struct text_lines *lines)
{
    while (lines->length && isspace((unsigned char)lines->buffer[lines->length - 1]))
        lines->length--;
    lines->buffer[lines->length] = '\0';
    lines->length = 0;
    lines->number++;
    char *line = lines->buffer;
    if (strncmp(line, UTF8_MARK, 3) == 0) /* on any line, since files get joined */
        line += 3;
    return line + strspn(line, " \t");
}

/* Returns whether the character completes a line, or makes it too long. */
static bool take(struct text_lines *lines, uint32_t character, char **line)
{
    bool completes_return = character == '\n' && lines->follows_return;
    lines->follows_return = character == '\r';
    if (completes_return)
        return false;
    bool is_end = character == '\n' || character == '\r';
    lines->odd_count += !is_end && character != '\t' && (character < ' ' || character > '~');
    if (lines->is_skipping) {
        lines->is_skipping = !is_end;
        return false;
    }
    if (is_end) {
        *line = finish_line(lines);
        return true;
    }
    if (lines->length + 5 > lines->capacity) {
        finish_line(lines);
        lines->is_skipping = true;
        *line = NULL;
        return true;
    }
    append(lines, character);
    return false;
}

static bool take_held(struct text_lines *lines, char **line)
{
    struct byte_source *source = lines->source;
    for (;;) {
        uint32_t character;
        size_t used = next_character(byte_source_bytes(source), byte_source_held(source),
                                     lines->encoding, &character);
        if (!used)
            return false;
        byte_source_consume(source, used);
        if (take(lines, character, line))
            return true;
    }
}

enum input_result text_lines_next(struct text_lines *lines, char **line, int wait_ms,
                                  struct input_error *err)
{
    struct byte_source *source = lines->source;
    if (lines->encoding == ENCODING_UNKNOWN) {
        enum input_result result = byte_source_fill(source, 2, wait_ms, err);
        if (result == INPUT_IDLE || result == INPUT_FAILED)
            return result;
        lines->encoding = encoding_of(byte_source_bytes(source), byte_source_held(source));
    }
    if (take_held(lines, line))
        return INPUT_DATA;
    /* One read a call, so that an endless line cannot keep the caller here. */
    enum input_result result = byte_source_fill(source, byte_source_held(source) + 1, wait_ms, err);
    if (result == INPUT_DATA)
        return take_held(lines, line) ? INPUT_DATA : INPUT_IDLE;
    if (result != INPUT_END || !lines->length)
        return result;
    *line = finish_line(lines);
    return INPUT_DATA;
}

void text_peek(const uint8_t *bytes, size_t size, char *text, size_t capacity)
{
    enum text_encoding encoding = encoding_of(bytes, size);
    size_t at = size >= 3 && memcmp(bytes, UTF8_MARK, 3) == 0 ? 3 : 0;
    size_t length = 0, used;
    uint32_t character;
    while (length + 1 < capacity &&
           (used = next_character(bytes + at, size - at, encoding, &character))) {
        at += used;
        bool is_ascii = character > 0 && character < 0x80;
        if (character != BYTE_ORDER_MARK && !(is_ascii && isspace((int)character)))
            text[length++] = is_ascii ? (char)character : '\x7f';
    }
    text[length] = '\0';
}

const char *text_after(const char *line, const char *prefix)
{
    size_t length = strlen(prefix);
    if (strncasecmp(line, prefix, length) != 0)
        return NULL;
    return line + length + strspn(line + length, " \t");
}
