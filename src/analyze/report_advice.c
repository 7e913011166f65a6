/* Which further captures would settle what is still open. */
#include "analyze/report.h"
#include "decode/field.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* Enough different frames to tell a 16-bit CRC, or a parity bit, from chance. */
#define FRAMES_FOR_A_CHECK 20

struct adviser {
    FILE *stream;
    const char *prefix;
    size_t count;
};

PRINTF_LIKE(2, 3) static void advise(struct adviser *adviser, const char *format, ...)
{
    adviser->count++;
    if (!adviser->stream)
        return;
    va_list values;
    va_start(values, format);
    fputs(adviser->prefix, adviser->stream);
    vfprintf(adviser->stream, format, values);
    fputc('\n', adviser->stream);
    va_end(values);
}

static void advise_on_field(struct adviser *adviser, const struct analysis *analysis, size_t column)
{
    const struct found_field *found = &analysis->fields[column];
    const struct field *field = &found->field;
    const char *key = analysis->known->columns[column].key;
    double least = INFINITY, most = -INFINITY;
    for (size_t c = 0; c < analysis->count; c++) {
        struct observation seen = {&analysis->frames[c].frame, analysis_known(analysis, c, column)};
        if (analysis_is_sound(analysis, c) &&
            (!field->width || field_agrees(field, analysis_resolution(analysis, column), &seen))) {
            least = fmin(least, seen.value);
            most = fmax(most, seen.value);
        }
    }
    if (!(most > least)) {
        advise(adviser, "Where %s stands: add a capture in which it has another value.", key);
    } else if (most - least < 8 * analysis_resolution(analysis, column) && field->width &&
               field_width(field) <= 3) {
        if (sureness_of_margin(found->margin_bits) < SURENESS_CERTAIN)
            advise(adviser, "Where %s stands: add more captures of each of its values.", key);
    } else if (!field->width || sureness_of_margin(found->margin_bits) < SURENESS_CERTAIN) {
        advise(
            adviser,
            "Where %s stands: check its values, and add captures with others, near and far apart.",
            key);
    } else if (strncmp(key, "temperature", 11) == 0 && field->offset >= 0 &&
               unit_from_ours(field->unit, least) >= 0) {
        advise(adviser, "How %s is sent when negative: add a capture below %s.", key,
               field->unit ? "0 °F (-18 °C)" : "0 °C");
    } else if (most - least < field_wrap(field) / 16 && field_width(field) > 4 &&
               !(field->format == FORMAT_SIGNED && least < 0)) {
        advise(adviser, "How wide %s is: add a capture far outside %g to %g.", key,
               round(least * 10) / 10, round(most * 10) / 10);
    }
}

static void advise_on_contents(struct adviser *adviser, const struct analysis *analysis)
{
    bool is_certain = analysis->check_count &&
                      sureness_of_margin(analysis->checks[0].margin_bits) == SURENESS_CERTAIN;
    if (!is_certain && analysis->different_frames < FRAMES_FOR_A_CHECK)
        advise(adviser, "The check: add about %zu captures with other values.",
               FRAMES_FOR_A_CHECK - analysis->different_frames);
    else if (!analysis->check_count)
        advise(adviser, "The check: none of the kinds that are tried fits, so the sensor has none "
                        "or a rare one.");
    else if (!check_is_trusted(&analysis->checks[0]))
        advise(adviser, "The check: add captures whose values lie further apart.");
    if (analysis->id.sensors < 2)
        advise(adviser, "Which constant bits are the id: add a capture from a second sensor, or "
                        "after a change of battery.");
    size_t numeric = 0;
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        if (analysis->known->columns[i].is_numeric &&
            strcmp(analysis->known->columns[i].key, "id") != 0) {
            advise_on_field(adviser, analysis, i);
            numeric++;
        }
    }
    if (!numeric)
        advise(adviser, "What the bits mean: note what the display shows for each capture, and "
                        "give that with --values.");
}

size_t report_advice(FILE *stream, const struct analysis *analysis, const char *prefix)
{
    struct adviser adviser = {stream, prefix};
    if (!analysis->coded_captures)
        advise(&adviser, "The coding: no burst has a run of regular pulses. Add a capture from "
                         "nearer the sensor.");
    else if (!analysis->layout.bits)
        advise(&adviser,
               "The frame: the bits break off too soon. Add a capture from nearer the sensor.");
    else
        advise_on_contents(&adviser, analysis);
    return adviser.count;
}
