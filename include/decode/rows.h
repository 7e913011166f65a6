/* The slicers: a train's pulses to rows of bits, each bit with its confidence. */
#ifndef DECODE_ROWS_H
#define DECODE_ROWS_H

#include "decode/protocol.h"

#define ROWS_MOST 256
#define ROWS_BITS 32768
#define ROWS_PULSES 8192 /* of a longer train, only these first ones are sliced */
#define ROW_LEAST_BITS 8
#define ROW_FAINT_NATS 5.0f /* a first bit that is less sure may be noise */
#define ROW_CUT (-1.0f)     /* the train begins or ends there, and the signal did not */

struct row {
    unsigned first, count;
    unsigned pad_before, pad_after; /* of its bits, so many are only the silence around it */
    float start_us;                 /* with its leads; from the start of the train */
    /* How sure it is that the row is whole at that end: silence or a lead stands there. Else 0, or
     * ROW_CUT. */
    float quiet_before, quiet_after;
};

/* The cheapest way through the pulses up to one of them. */
struct parse_step {
    float cost, confidence;
    uint8_t pulses, symbol;
};

/* Large: allocate it once. */
struct rows {
    float llr[ROWS_BITS];   /* in nats; above 0 is a 1 */
    float at_us[ROWS_BITS]; /* where each bit begins */
    unsigned bit_count;
    struct row rows[ROWS_MOST];
    unsigned row_count;
    unsigned opening_leads; /* the longest run of leads before the first row */
    bool opening_is_sure;
    bool has_leads;
    bool lacks_contrast; /* its long marks are too like its short ones */
    float misfit; /* how unlike the described timing the signal is, in about bits of evidence */
    struct parse_step steps[ROWS_PULSES + 1]; /* working space */
};

/* Both return false if the train has no row of that timing. */
bool slice_symbols(const struct pulse_train *train, const struct timing *timing, struct rows *rows);
bool slice_cells(const struct pulse_train *train, const struct timing *timing, struct rows *rows);

/* For the slicers: how sure the silence before a train is, and that after it. */
float rows_quiet_before(const struct pulse_train *train);
float rows_quiet_after(const struct pulse_train *train);

/* For the slicers. A row that is too short, or finds no room, is dropped when it is closed. */
void rows_clear(struct rows *rows);
void rows_add_bit(struct rows *rows, float llr, float at_us);
void rows_close(struct rows *rows, struct row row);

#endif
