/* Our own firmware: $R2M,1,2F,+480,-1020,~310,!4*9C1E. docs/firmware.md defines the line. */
#include "base/checksum.h"
#include "input/dialect.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define START "$R2M,"
#define VERSION 1
#define HEX_DIGITS "0123456789ABCDEFabcdef"

static bool read_items(const char *at, const char *end, struct dialect_output *output)
{
    while (at < end) {
        if (at[0] != ',' || !isdigit((unsigned char)at[2]))
            return false;
        char *next;
        unsigned long long number = strtoull(at + 2, &next, 10);
        int64_t amount = (int64_t)MIN_OF(number, LONGEST_LEVEL_US);
        if (at[1] == '+' || at[1] == '-')
            level_batch_add(output->batch, at[1] == '+' ? amount : -amount);
        else if (at[1] == '~' || at[1] == '!')
            level_batch_add_loss(output->batch, at[1] == '~' ? amount : 0);
        if (at[1] == '!')
            output->lost += (uint64_t)amount;
        at = next;
    }
    return true;
}

bool dialect_parse_radio2mqtt(const char *line, struct dialect_output *output)
{
    /* Where a line's end was lost, the next one follows its remains. */
    const char *start = strrchr(line, '$');
    const char *star = start ? strchr(start, '*') : NULL;
    if (!star || strncmp(start, START, strlen(START)) != 0 || strspn(star + 1, HEX_DIGITS) != 4 ||
        strtoul(star + 1, NULL, 16) != checksum_crc((const uint8_t *)start + 1,
                                                    8 * (unsigned)(star - start - 1), 16, 0x1021,
                                                    0))
        return false;
    char *at;
    if (strtoul(start + strlen(START), &at, 10) != VERSION) {
        output->advice = "the board's firmware is newer than this program; update radio2mqtt";
        return false;
    }
    if (at[0] != ',' || strspn(at + 1, HEX_DIGITS) != 2)
        return false;
    unsigned sequence = (unsigned)strtoul(at + 1, NULL, 16) & 0xff;
    if (output->has_sequence && sequence != output->next_sequence) {
        level_batch_add_loss(output->batch, 0);
        output->lost++;
    }
    if (!read_items(at + 3, star, output))
        return false;
    output->has_sequence = true;
    output->next_sequence = (sequence + 1) & 0xff;
    return true;
}
