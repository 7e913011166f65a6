#include "analyze/lengths.h"
#include "analyze/report.h"

#include <math.h>
#include <stdlib.h>

/* In pixels. The burst wraps into lines, as text does. */
#define MARGIN 70.0
#define LINE_WIDTH 1080.0
#define LINE_HEIGHT 64.0
#define TRACE_HEIGHT 24.0
#define TOP 56.0
#define PULSES_A_LINE 50
#define LINES_MOST 60
#define MEASURED_PULSES 512

struct drawing {
    FILE *stream;
    const struct pulse_train *burst;
    double line_us;
    unsigned lines;
};

static double x_of(const struct drawing *drawing, double at_us, unsigned line)
{
    return MARGIN + LINE_WIDTH * CLAMP(at_us / drawing->line_us - line, 0, 1);
}

static double low_y(unsigned line)
{
    return TOP + LINE_HEIGHT * line + TRACE_HEIGHT;
}

static void draw_line(const struct drawing *drawing, unsigned line)
{
    double at_us = 0, from_us = line * drawing->line_us, to_us = from_us + drawing->line_us;
    fprintf(drawing->stream,
            "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"end\" fill=\"#666\">%.1f ms</text>\n",
            MARGIN - 8, low_y(line), from_us / 1e3);
    fprintf(drawing->stream, "<path fill=\"#cfe3f7\" stroke=\"#1565c0\" d=\"M%.0f %.0f", MARGIN,
            low_y(line));
    for (size_t i = 0; i < drawing->burst->count && at_us < to_us; i++) {
        const struct pulse *pulse = &drawing->burst->pulses[i];
        if (at_us + pulse->mark_us > from_us)
            fprintf(drawing->stream, "H%.1fv%.0fH%.1fv%.0f", x_of(drawing, at_us, line),
                    -TRACE_HEIGHT, x_of(drawing, at_us + pulse->mark_us, line), TRACE_HEIGHT);
        at_us += pulse->mark_us + pulse->gap_us;
    }
    fprintf(drawing->stream, "H%.1f\"/>\n", x_of(drawing, at_us, line));
}

/* Bytes alternate in colour, and what lies between the copies in a package is grey. */
static const char *colour_of(const struct frame_layout *layout, unsigned index)
{
    unsigned period = layout->period_bits ? layout->period_bits : BITS_MOST;
    unsigned place = (index + period - layout->opener.count) % period;
    return layout->period_bits && place >= layout->bits ? "#999"
           : place / 8 % 2                              ? "#b45309"
                                                        : "#111";
}

static void draw_bits(const struct drawing *drawing, const struct analysis *analysis)
{
    struct passages *passages = malloc(sizeof *passages);
    struct rows *rows = malloc(sizeof *rows);
    bool is_sliced = passages && rows &&
                     frames_slice_burst(drawing->burst, &analysis->coding.timing,
                                        &analysis->line_code, rows, passages);
    for (unsigned p = 0; is_sliced && p < passages->count; p++) {
        const struct passage *passage = &passages->passages[p];
        for (unsigned i = 0; i < passage->firm_count; i++) {
            unsigned line = (unsigned)MAX_OF(passage->at_us[i] / drawing->line_us, 0);
            if (line < drawing->lines)
                fprintf(drawing->stream, "<text x=\"%.1f\" y=\"%.0f\" fill=\"%s\">%d</text>\n",
                        x_of(drawing, passage->at_us[i], line), low_y(line) + 15,
                        colour_of(&analysis->layout, i),
                        (passage->llr[i] > 0) != analysis->line_code.invert);
        }
    }
    free(passages);
    free(rows);
}

static void fit_lines(struct drawing *drawing)
{
    const struct pulse_train *burst = drawing->burst;
    float periods_us[MEASURED_PULSES];
    size_t count = MIN_OF(burst->count, MEASURED_PULSES);
    double duration_us = -burst->pulses[burst->count - 1].gap_us;
    for (size_t i = 0; i < burst->count; i++) {
        float period_us = burst->pulses[i].mark_us + burst->pulses[i].gap_us;
        duration_us += period_us;
        if (i < count)
            periods_us[i] = period_us;
    }
    double usual_us = median_of(periods_us, count);
    drawing->line_us = 1000 * ceil(MAX_OF(PULSES_A_LINE * usual_us, 1) / 1000);
    drawing->lines = (unsigned)CLAMP(ceil(duration_us / drawing->line_us), 1, LINES_MOST);
}

void report_drawing(FILE *stream, const struct analysis *analysis)
{
    struct drawing drawing = {stream};
    const char *name = "No burst was found";
    for (const struct specimen *capture = analysis->captures;
         capture < analysis->captures + analysis->count && !drawing.burst; capture++) {
        for (size_t i = 0; i < capture->burst_count; i++) {
            if (!drawing.burst || capture->bursts[i].count > drawing.burst->count)
                drawing.burst = &capture->bursts[i];
            name = capture->name;
        }
    }
    if (drawing.burst)
        fit_lines(&drawing);
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "font-family=\"monospace\" font-size=\"11\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n<text x=\"%.0f\" y=\"28\" "
            "font-size=\"14\">",
            LINE_WIDTH + MARGIN + 30, TOP + LINE_HEIGHT * drawing.lines, MARGIN);
    for (; *name; name++)
        fprintf(stream, *name == '<' || *name == '&' || *name == '>' ? "&#%d;" : "%c",
                *name < ' ' || *name > '~' ? '?' : *name);
    fputs("</text>\n", stream);
    for (unsigned line = 0; line < drawing.lines; line++)
        draw_line(&drawing, line);
    if (drawing.burst && analysis->coded_captures)
        draw_bits(&drawing, analysis);
    fputs("</svg>\n", stream);
}
