#include "analyze/lengths.h"
#include "analyze/report.h"
#include "decode/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BAR_WIDTH 30
#define NAMED_CAPTURES_MOST 5
#define MEASURED_PULSES_MOST 200000

static const char *const sureness_names[] = {"a guess", "likely", "certain"};

/* From how many captures agree. */
static const char *sureness_of_share(size_t agreeing, size_t count)
{
    return sureness_names[agreeing * 2 <= count                        ? SURENESS_GUESS
                          : agreeing >= 3 && agreeing * 4 >= count * 3 ? SURENESS_CERTAIN
                                                                       : SURENESS_LIKELY];
}

static void print_heading(FILE *stream, const char *heading)
{
    fprintf(stream, "  %-14s ", heading);
}

/* Other sensors' bursts, and sparks, are left out of the measures. */
static bool is_sensors(const struct analysis *analysis, const struct pulse_train *burst)
{
    struct coding_guess guess = coding_of_burst(burst);
    return !analysis->coded_captures || coding_is_alike(&guess, &analysis->coding);
}

struct measures {
    float marks_us[MEASURED_PULSES_MOST], gaps_us[MEASURED_PULSES_MOST];
    size_t pulses;
    float offsets_hz[CAPTURES_MOST], snrs_db[CAPTURES_MOST];
    size_t carriers;
    const struct pulse_train *first;
};

static void measure(const struct analysis *analysis, struct measures *all)
{
    for (size_t c = 0; c < analysis->count; c++) {
        for (size_t i = 0; i < analysis->captures[c].burst_count; i++) {
            const struct pulse_train *burst = &analysis->captures[c].bursts[i];
            if (!is_sensors(analysis, burst))
                continue;
            all->first = all->first ? all->first : burst;
            if (!isnan(burst->snr_db) && all->carriers < CAPTURES_MOST) {
                all->offsets_hz[all->carriers] = burst->offset_hz;
                all->snrs_db[all->carriers++] = burst->snr_db;
            }
            /* The last gap is only the silence after it. */
            for (size_t p = 0; p + 1 < burst->count && all->pulses < MEASURED_PULSES_MOST; p++) {
                all->marks_us[all->pulses] = burst->pulses[p].mark_us;
                all->gaps_us[all->pulses++] = burst->pulses[p].gap_us;
            }
        }
    }
}

static void print_histogram(FILE *stream, const char *heading, float *durations_us, size_t count)
{
    struct lengths lengths = lengths_find(durations_us, count);
    for (size_t i = 0; i < lengths.count; i++) {
        const struct length_class *class = &lengths.classes[i];
        if (class->count * 500 < count || class->mean_us < 1)
            continue;
        print_heading(stream, heading);
        heading = "";
        fprintf(stream, "%6.0f us (%5.0f to %5.0f) %6zu %.*s\n", class->mean_us, class->least_us,
                class->most_us, class->count, (int)((class->count * BAR_WIDTH + count - 1) / count),
                "##############################");
    }
}

static void print_pulses(FILE *stream, const struct analysis *analysis)
{
    struct measures *all = calloc(1, sizeof *all);
    if (!all)
        return;
    measure(analysis, all);
    if (all->carriers) {
        double offset_hz = median_of(all->offsets_hz, all->carriers);
        print_heading(stream, "Carrier");
        if (all->first->frequency_hz > 0)
            fprintf(stream, "%.3f MHz, ", (all->first->frequency_hz + offset_hz) / 1e6);
        fprintf(stream, "%+.1f kHz from the tuning, %.0f dB over the noise\n", offset_hz / 1e3,
                median_of(all->snrs_db, all->carriers));
    }
    print_heading(stream, "Modulation");
    if (!all->first)
        fputs("no burst was found\n", stream);
    else if (all->first->modulation == MODULATION_OOK)
        fprintf(stream, "OOK%s\n",
                analysis->captures == analysis->inverted ? ", from a pin that is upside down" : "");
    else if (all->first->deviation_hz > 0)
        fprintf(stream, "FSK, tones %.0f kHz apart\n", 2 * all->first->deviation_hz / 1e3);
    else
        fputs("FSK\n", stream);
    print_histogram(stream, "Marks", all->marks_us, all->pulses);
    print_histogram(stream, "Gaps", all->gaps_us, all->pulses);
    free(all);
}

static void print_coding(FILE *stream, const struct analysis *analysis)
{
    const struct timing *timing = &analysis->coding.timing;
    bool is_inverted = analysis->line_code.invert;
    print_heading(stream, "Coding");
    if (timing->coding == CODING_PPM)
        fprintf(stream, "PPM: marks of %.0f us; a gap of %.0f us is %d, and of %.0f us %d",
                timing->short_rest_us, timing->short_us, is_inverted, timing->long_us,
                !is_inverted);
    else if (timing->coding == CODING_PWM)
        fprintf(stream, "PWM: a mark of %.0f us (gap %.0f) is %d, and of %.0f us (gap %.0f) %d",
                timing->short_us, timing->short_rest_us, !is_inverted, timing->long_us,
                timing->long_rest_us, is_inverted);
    else if (analysis->coding.is_manchester)
        fprintf(stream, "%sManchester: half a bit lasts %.0f us",
                analysis->line_code.line == LINE_DIFFERENTIAL ? "differential " : "",
                timing->short_us);
    else if (analysis->coding.returns_to_zero)
        fprintf(stream, "PCM that returns to zero: half a bit lasts %.0f us", timing->short_us);
    else
        fprintf(stream, "PCM: a bit lasts %.0f us", timing->short_us);
    fprintf(stream, " (%s: %zu of %zu captures)\n",
            sureness_of_share(analysis->coded_captures, analysis->count), analysis->coded_captures,
            analysis->count);
    if (timing->lead_mark_us > 0) {
        print_heading(stream, "Leads");
        fprintf(stream, "%u of %.0f us, with gaps of %.0f us\n",
                MAX_OF(timing->lead_count, timing->first_lead_count), timing->lead_mark_us,
                timing->lead_gap_us);
    }
}

static void print_frame(FILE *stream, const struct analysis *analysis)
{
    const struct frame_layout *layout = &analysis->layout;
    print_heading(stream, "Frame");
    fprintf(stream, "%u bits, %u repeat%s", layout->bits, layout->repeats,
            layout->repeats == 1 ? "" : "s");
    if (layout->period_bits)
        fprintf(stream, " in one package, one every %u bits", layout->period_bits);
    else if (layout->repeats > 1 && analysis->coding.timing.frame_gap_us > 0)
        fprintf(stream, ", %.0f us between them", analysis->coding.timing.frame_gap_us);
    fprintf(stream, " (%s: %zu of %zu captures)\n",
            sureness_of_share(layout->framed_captures, analysis->count), layout->framed_captures,
            analysis->count);
    struct bits consensus = frame_set_consensus(&analysis->set);
    if (analysis->opening_bits) {
        print_heading(stream, "Sync");
        fprintf(stream, "0x%0*X, the first %u bits (%s)\n", (int)analysis->opening_bits / 4,
                bits_get(&consensus, 0, analysis->opening_bits), analysis->opening_bits,
                analysis->id.sensors > 1 ? "likely" : "a guess: they may be part of the id");
    }
    fprintf(stream, "\nBits, from %zu different frame%s\n", analysis->different_frames,
            analysis->different_frames == 1 ? "" : "s");
    print_heading(stream, "Constant");
    for (unsigned i = 0; i < layout->bits; i++) {
        bool is_constant =
            analysis->set.ones[i] == 0 || analysis->set.ones[i] == analysis->set.count;
        fprintf(stream, "%s%c",
                i == 0 || i % 8 ? ""
                : i % 64        ? " "
                                : "\n                 ",
                is_constant ? (char)('0' + bits_at(&consensus, i)) : '.');
    }
    fputc('\n', stream);
}

static void print_place(FILE *stream, unsigned first, unsigned width)
{
    if (width == 1)
        fprintf(stream, "bit %u", first);
    else
        fprintf(stream, "bits %u to %u", first, first + width - 1);
}

static void print_check(FILE *stream, const struct analysis *analysis,
                        const struct found_check *found)
{
    const struct check *check = &found->check;
    const char *words = check->word_bits == 4 ? "nibbles" : "bytes";
    print_heading(stream, "Check");
    if (check->kind == CHECK_CRC)
        fprintf(stream, "CRC-%u, polynomial 0x%02X, start 0x%02X,", check->width, check->poly,
                check->init);
    else if (check->kind == CHECK_LFSR)
        fprintf(stream, "LFSR digest, generator 0x%02X, key 0x%02X,", check->poly, check->init);
    else if (check->kind == CHECK_COPY)
        fprintf(stream, "%s copy", check->negated ? "an inverted" : "a");
    else if (check->kind == CHECK_PARITY)
        fprintf(stream, "%s parity in each %u bits", check->init ? "odd" : "even",
                check->word_bits);
    else if (check->width == 1)
        fprintf(stream, "%s parity", check->init ? "odd" : "even");
    else
        fprintf(stream, "%s%s of the %s", check->negated ? "negated " : "",
                check->kind == CHECK_XOR ? "XOR" : "sum", words);
    if ((check->kind == CHECK_XOR || check->kind == CHECK_SUM) && check->init && check->width > 1)
        fprintf(stream, " and 0x%02X,", check->init);
    fprintf(stream, "%s%s %s ", check->reflected ? " reflected," : "",
            check->backwards ? " last byte first," : "", check->kind == CHECK_COPY ? "of" : "over");
    print_place(stream, check->first, check->bits);
    if (check->xor_out)
        fprintf(stream, ", XOR 0x%02X", check->xor_out);
    if (check->kind != CHECK_PARITY) {
        fprintf(stream, ",%s%s in ", check->stored_lsb_first ? " LSB first" : "",
                check->stored_swapped ? " halves exchanged" : "");
        print_place(stream, check->at, check->width);
    }
    fprintf(stream, " (%s: %zu of %zu frames%s)\n",
            sureness_names[sureness_of_margin(found->margin_bits)], found->holds_in,
            analysis->different_frames,
            check_is_trusted(found) ? "" : "; left out of the protocol");
}

static void print_field(FILE *stream, const struct field *field)
{
    static const char *const formats[] = {"unsigned", "two's complement", "sign and magnitude",
                                          "BCD", "hexadecimal"};
    static const char *const units[] = {"", ", in Fahrenheit", ", in km/h", ", in mi/h",
                                        ", in inches"};
    print_place(stream, field->first, field->width);
    for (size_t i = 0; i < FIELD_MORE_SPANS && field->more[i].width; i++) {
        fputs(" then ", stream);
        print_place(stream, field->more[i].first, field->more[i].width);
    }
    fputs(field->inverted ? ", inverted" : "", stream);
    if (field_width(field) > 1)
        fprintf(stream, ", %s first, %s", field->lsb_first ? "LSB" : "MSB", formats[field->format]);
    if (field->negative_if.width)
        fprintf(stream, ", negative if bit %u is %u", field->negative_if.first,
                field->negative_if.value);
    if (field->scale != 0)
        fprintf(stream, ", scale %g", field->scale);
    if (field->offset != 0)
        fprintf(stream, ", offset %g", field->offset);
    fputs(units[field->unit], stream);
}

static void print_known(FILE *stream, const struct analysis *analysis, size_t column)
{
    const struct found_field *found = &analysis->fields[column];
    print_heading(stream, analysis->known->columns[column].key);
    if (!found->field.width) {
        fprintf(stream, "not found, from %zu value%s\n", found->observed,
                found->observed == 1 ? "" : "s");
        return;
    }
    print_field(stream, &found->field);
    fprintf(stream, " (%s: %zu of %zu values)\n",
            sureness_names[sureness_of_margin(found->margin_bits)], found->agreeing,
            found->observed);
    for (size_t c = 0, named = 0; c < analysis->count && named < NAMED_CAPTURES_MOST; c++) {
        struct observation seen = {&analysis->frames[c].frame, analysis_known(analysis, c, column)};
        if (analysis_is_sound(analysis, c) && !isnan(seen.value) &&
            !field_agrees(&found->field, analysis_resolution(analysis, column), &seen)) {
            print_heading(stream, "");
            fprintf(stream, "%s on line %u does not fit %s: misread, or damaged?\n",
                    analysis->rows[c]->cells[column], analysis->rows[c]->line,
                    analysis->captures[c].name);
            named++;
        }
    }
}

/* Nothing if there is no 1. */
static void print_places(FILE *stream, const char *heading, const struct bits *marked)
{
    for (unsigned first = 0, end; first < marked->count; first = end + 1) {
        for (end = first; end < marked->count && bits_at(marked, end);)
            end++;
        if (end > first) {
            fprintf(stream, *heading ? "  %-14s " : "%s, ", heading);
            print_place(stream, first, end - first);
            heading = "";
        }
    }
    fputs(*heading ? "" : "\n", stream);
}

static void print_contents(FILE *stream, const struct analysis *analysis)
{
    for (size_t i = 0; i < analysis->check_count; i++)
        print_check(stream, analysis, &analysis->checks[i]);
    if (!analysis->check_count)
        fprintf(stream, "  %-14s none found\n", "Check");
    print_heading(stream, "id");
    if (analysis->id.field.width) {
        print_field(stream, &analysis->id.field);
        fprintf(stream, " (%s: %zu sensor%s)\n", sureness_names[analysis->id.sureness],
                analysis->id.sensors, analysis->id.sensors == 1 ? "" : "s");
    } else {
        fputs("not found\n", stream);
    }
    for (size_t i = 0; i < analysis->known->column_count; i++)
        if (analysis->known->columns[i].is_numeric &&
            strcmp(analysis->known->columns[i].key, "id") != 0)
            print_known(stream, analysis, i);
    const struct bits explained = analysis_explained_bits(analysis);
    struct bits unexplained = {0};
    for (unsigned i = 0; i < analysis->layout.bits; i++)
        bits_put(&unexplained, i, 1,
                 !bits_at(&explained, i) && frame_set_varies(&analysis->set, i));
    print_places(stream, "Copy counter", &analysis->counter);
    print_places(stream, "Unexplained", &unexplained);
}

static void print_outcome(FILE *stream, const struct analysis *analysis)
{
    fprintf(stream, "\nThe protocol reads %zu of the %zu captures.\n", analysis->read_back,
            analysis->count);
    for (size_t c = 0, named = 0; c < analysis->count && named < NAMED_CAPTURES_MOST; c++) {
        if (!analysis_is_sound(analysis, c)) {
            fprintf(stream, "  %s %s\n", analysis->captures[c].name,
                    analysis->frames[c].frame.count ? "fails the check" : "has no such frame");
            named++;
        }
    }
}

void report_findings(FILE *stream, const struct analysis *analysis)
{
    fprintf(stream, "Signal, from %zu capture%s\n", analysis->count,
            analysis->count == 1 ? "" : "s");
    print_pulses(stream, analysis);
    if (analysis->coded_captures)
        print_coding(stream, analysis);
    if (analysis->layout.bits) {
        print_frame(stream, analysis);
        print_contents(stream, analysis);
        print_outcome(stream, analysis);
    }
    if (report_advice(NULL, analysis, "")) {
        fputs("\nWhat the captures cannot decide\n", stream);
        report_advice(stream, analysis, "  ");
    }
}
