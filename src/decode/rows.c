#include "decode/rows.h"

void rows_clear(struct rows *rows)
{
    rows->bit_count = rows->row_count = rows->opening_leads = 0;
    rows->has_leads = false;
    rows->misfit = 0;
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
