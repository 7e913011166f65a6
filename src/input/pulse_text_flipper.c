#include "base/measure.h"
#include "pulse_text.h"
#include "text_lines.h"

#include <stdlib.h>
#include <string.h>

#define CC1101_MDMCFG2 0x12 /* its bits 6 to 4 are the modulation */
#define CC1101_OOK 3

static const char *value_of(const char *line, const char *key)
{
    const char *rest = text_after(line, key);
    return rest ? text_after(rest, ":") : NULL;
}

static enum line_result read_levels(const char *text, struct level_batch *batch, struct error *err)
{
    while (*text) {
        char *end;
        long long level_us = strtoll(text, &end, 10);
        size_t separator = strspn(end, " \t,");
        if (end == text || (*end && !separator)) {
            error_set(err, "expected a whole number of microseconds at \"%.12s\"", text);
            return LINE_BAD;
        }
        level_batch_add(batch, level_us);
        text = end + separator;
    }
    return LINE_DATA;
}

/* Pairs of a register and its value, in hexadecimal, until a register of 0. */
static void read_registers(const char *text, struct level_batch *batch)
{
    for (;;) {
        char *end;
        unsigned long address = strtoul(text, &end, 16);
        unsigned long value = strtoul(end, &end, 16);
        if (!address)
            return;
        if (address == CC1101_MDMCFG2)
            batch->upcoming.modulation =
                (value >> 4 & 7) == CC1101_OOK ? MODULATION_OOK : MODULATION_FSK;
        text = end;
    }
}

enum line_result flipper_parse_line(const char *line, struct level_batch *batch, struct error *err)
{
    const char *value;
    if ((value = value_of(line, "RAW_Data")))
        return read_levels(value, batch, err);
    if ((value = value_of(line, "Filetype")) && !strcasestr(value, "RAW")) {
        error_set(err, "this is a \"%.40s\", which holds no pulses; record with Read RAW", value);
        return LINE_REFUSED;
    }
    if ((value = value_of(line, "Protocol")) && !text_after(value, "RAW")) {
        error_set(err, "the protocol is %.40s, not RAW; record with Read RAW", value);
        return LINE_REFUSED;
    }
    if ((value = value_of(line, "Frequency"))) {
        double frequency_hz;
        if (!measure_frequency_hz(value, &frequency_hz) ||
            frequency_hz < INPUT_LEAST_FREQUENCY_HZ) {
            error_set(err, "the frequency must be like 433920000, not \"%.20s\"", value);
            return LINE_BAD;
        }
        batch->upcoming.stream.frequency_hz = frequency_hz;
    } else if ((value = value_of(line, "Preset"))) {
        batch->upcoming.modulation = strcasestr(value, "FSK") ? MODULATION_FSK : MODULATION_OOK;
    } else if ((value = value_of(line, "Custom_preset_data"))) {
        read_registers(value, batch);
    } else if (!strchr(line, ':')) {
        error_set(err, "expected \"Key: value\", such as \"RAW_Data: 500 -1000\"");
        return LINE_BAD;
    }
    return LINE_HEADER;
}
