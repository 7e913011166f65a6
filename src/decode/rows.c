#include "decode/rows.h"

/* Where nothing measured the silence, the marks beside it stand in. */
float rows_quiet_before(const struct pulse_train *train)
{
    if (train->is_cut_before)
        return ROW_CUT;
    float nats = train->opening_sureness > 0 ? train->opening_sureness : PULSE_SURE;
    for (size_t i = 0; i < MIN_OF(train->count, 2); i++)
        nats = MIN_OF(nats, train->pulses[i].mark_sureness);
    return MAX_OF(nats, 1);
}

float rows_quiet_after(const struct pulse_train *train)
{
    const struct pulse *last = &train->pulses[train->count - 1];
    if (!pulse_train_ends_whole(train))
        return ROW_CUT;
    return MAX_OF(MIN_OF(last->mark_sureness, last->gap_sureness), 1);
}

void rows_clear(struct rows *rows)
{
    rows->bit_count = rows->row_count = rows->opening_leads = 0;
    rows->has_leads = false;
    rows->misfit = 0;
    rows->lacks_contrast = false;
}

void rows_add_bit(struct rows *rows, float llr, float at_us)
{
    if (rows->bit_count == ROWS_BITS)
        return;
    rows->llr[rows->bit_count] = llr;
    rows->at_us[rows->bit_count++] = at_us;
}

void rows_close(struct rows *rows, struct row row)
{
    const struct row *last = rows->row_count ? &rows->rows[rows->row_count - 1] : NULL;
    row.first = last ? last->first + last->count : 0;
    row.count = rows->bit_count - row.first;
    if (row.count < row.pad_before + row.pad_after + ROW_LEAST_BITS ||
        rows->row_count == ROWS_MOST || rows->bit_count == ROWS_BITS)
        rows->bit_count = row.first;
    else
        rows->rows[rows->row_count++] = row;
}
