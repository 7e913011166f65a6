#include "base/clock.h"
#include "pulse_text.h"
#include "text_lines.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Packages are often stamped in whole seconds, so a smaller difference shows no pause. */
#define STAMP_RESOLUTION_MS 1000
#define LONGEST_PAUSE_MS (366 * 86400000LL)
#define LEAST_CARRIER_HZ 20e6 /* a smaller freq1 is an offset from an unknown tuning */

static enum line_result read_timescale(struct ook_parser *parser, const char *text,
                                       struct error *err)
{
    char *unit;
    double number = strtod(text, &unit);
    unit += strspn(unit, " \t");
    bool is_micro = text_after(unit, "us") || text_after(unit, "\u00b5s");
    double factor = is_micro ? 1 : text_after(unit, "ms") ? 1e3 : text_after(unit, "ns") ? 1e-3 : 0;
    parser->unit_us = number * factor;
    if (parser->unit_us > 0 && parser->unit_us <= 1e6)
        return LINE_HEADER;
    error_set(err, "the timescale must be like 1us, not \"%.20s\"", text);
    return LINE_REFUSED;
}

static void read_stamp(struct ook_parser *parser, const char *text, struct level_batch *batch)
{
    int64_t time_ms;
    if (text[0] == '@') { /* seconds into the recording that the pulses came from */
        double pause_us = strtod(text + 1, NULL) * 1e6 - (double)batch->elapsed_us;
        if (pause_us > 0 && pause_us < LONGEST_PAUSE_MS * 1e3)
            level_batch_break(batch, (int64_t)pause_us);
    } else if (time_parse(text, &time_ms)) {
        int64_t pause_ms = time_ms - parser->epoch_ms - batch->elapsed_us / 1000;
        if (parser->epoch_ms && llabs(pause_ms) <= STAMP_RESOLUTION_MS)
            return;
        if (parser->epoch_ms)
            level_batch_break(batch, pause_ms < LONGEST_PAUSE_MS ? MAX_OF(pause_ms, 0) * 1000 : 0);
        batch->upcoming.time_ms = time_ms;
        parser->epoch_ms = time_ms - batch->elapsed_us / 1000;
    }
}

/* OOK packages join, since long captures are cut at 1200 pulses. FSK has no level for silence. */
static void start_package(struct level_batch *batch, enum modulation modulation)
{
    if (modulation == MODULATION_FSK || batch->upcoming.modulation == MODULATION_FSK)
        level_batch_break(batch, 0);
    batch->upcoming.modulation = modulation;
}

static void read_frequency(const char *text, struct level_batch *batch)
{
    double frequency_hz = strtod(text, NULL);
    if (frequency_hz >= LEAST_CARRIER_HZ && frequency_hz <= INPUT_MOST_FREQUENCY_HZ)
        batch->upcoming.stream.frequency_hz = frequency_hz;
}

static enum line_result read_header(struct ook_parser *parser, const char *text,
                                    struct level_batch *batch, struct error *err)
{
    const char *value;
    if ((value = text_after(text, "timescale")))
        return read_timescale(parser, value, err);
    if ((value = text_after(text, "received"))) {
        read_stamp(parser, value, batch);
    } else if ((value = text_after(text, "ook")) && !isalpha((unsigned char)*value)) {
        start_package(batch, MODULATION_OOK);
    } else if ((value = text_after(text, "fsk")) && !isalpha((unsigned char)*value)) {
        start_package(batch, MODULATION_FSK);
    } else if ((value = text_after(text, "centerfreq"))) {
        read_frequency(value, batch);
        parser->has_tuning = batch->upcoming.stream.frequency_hz > 0;
    } else if ((value = text_after(text, "freq1")) && !parser->has_tuning) {
        read_frequency(value, batch);
    }
    return LINE_HEADER;
}

static bool read_duration(const char **text, double unit_us, int64_t *duration_us)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    double number = strtod(*text, &end) * unit_us;
    *duration_us = llround(MIN_OF(number, LONGEST_LEVEL_US));
    *text = end + strspn(end, " \t");
    return true;
}

enum line_result ook_parse_line(struct ook_parser *parser, const char *line,
                                struct level_batch *batch, struct error *err)
{
    const char *header = text_after(line, ";");
    if (header)
        return read_header(parser, header, batch, err);
    double unit_us = parser->unit_us ? parser->unit_us : 1;
    int64_t mark_us, gap_us;
    const char *at = line;
    if (!read_duration(&at, unit_us, &mark_us) || !read_duration(&at, unit_us, &gap_us) ||
        (*at && *at != ';' && *at != '#')) {
        error_set(err, "expected a mark and a gap in microseconds, such as \"500 1000\"");
        return LINE_BAD;
    }
    level_batch_add(batch, mark_us);
    level_batch_add(batch, -gap_us);
    return LINE_DATA;
}
