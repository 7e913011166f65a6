/* SIGNALduino: MU;P0=-3200;P1=480;P2=-970;D=101212;CP=1; and its kin, between STX and ETX. */
#include "input/dialect.h"

#include <stdlib.h>
#include <string.h>

#define PATTERNS 8
#define CLOSING_GAP_US 32000 /* the longest that the firmware measures */
#define MOST_MANCHESTER_BITS 1024

/* What follows `name` in the message, or NULL. */
static const char *field_of(const char *message, const char *name)
{
    const char *found = strstr(message, name);
    return found ? found + strlen(name) : NULL;
}

/* 0 if it is absent or no whole number. */
static long number_of(const char *message, const char *name)
{
    const char *text = field_of(message, name);
    char *end;
    long number = text ? strtol(text, &end, 10) : 0;
    return text && *end == ';' && number >= -LONGEST_LEVEL_US && number <= LONGEST_LEVEL_US ? number
                                                                                            : 0;
}

static bool read_pattern_message(const char *message, struct level_batch *batch)
{
    long patterns_us[PATTERNS];
    for (int i = 0; i < PATTERNS; i++)
        patterns_us[i] = number_of(message, (char[]){';', 'P', (char)('0' + i), '=', '\0'});
    const char *data = field_of(message, ";D=");
    size_t count = data ? strspn(data, "01234567") : 0;
    if (count < 2 || data[count] != ';')
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!patterns_us[data[i] - '0'])
            return false;
        level_batch_add(batch, patterns_us[data[i] - '0']);
    }
    /* An MS message runs from one sync up to the next, whose mark ends the last gap. */
    if (message[1] == 'S' && patterns_us[data[count - 1] - '0'] < 0) {
        level_batch_add(batch, patterns_us[data[0] - '0']);
        level_batch_add(batch, patterns_us[data[1] - '0']);
    }
    bool goes_on = message[1] == 'U' && field_of(message, ";O;");
    if (!goes_on)
        level_batch_add(batch, -CLOSING_GAP_US);
    return true;
}

/* The board has decoded the Manchester code, so it is coded again. Its polarity does not matter. */
static bool read_manchester_message(const char *message, struct level_batch *batch)
{
    const char *data = field_of(message, ";D=");
    long half_bit_us = number_of(message, ";C="), bit_count = number_of(message, ";L=");
    if (!data || half_bit_us <= 0 || bit_count <= 0 || bit_count > MOST_MANCHESTER_BITS ||
        strspn(data, "0123456789ABCDEFabcdef") != (size_t)(bit_count + 3) / 4)
        return false;
    for (long i = 0; i < bit_count; i++) {
        bool bit = strtol((char[]){data[i / 4], '\0'}, NULL, 16) >> (3 - i % 4) & 1;
        level_batch_add(batch, bit ? half_bit_us : -half_bit_us);
        level_batch_add(batch, bit ? -half_bit_us : half_bit_us);
    }
    level_batch_add(batch, -CLOSING_GAP_US);
    return true;
}

bool dialect_parse_signalduino(const char *line, struct dialect_output *output)
{
    const char *framed = strrchr(line, '\x02');
    const char *message = framed ? framed + 1 : line;
    if (message[0] != 'M' || !message[1] || message[2] != ';')
        return strstr(line, "SIGNALduino") || strstr(line, "SIGNALESP"); /* its version */
    switch (message[1]) {
    case 'U':
    case 'S':
        return read_pattern_message(message, output->batch);
    case 'C':
        return read_manchester_message(message, output->batch);
    case 'u':
    case 's':
        output->reply = "CDR\n";
        output->advice = "the SIGNALduino compresses its messages; switching that off (CDR)";
        return true;
    default:
        return message[1] == 'N'; /* an FSK packet, without its timing */
    }
}
