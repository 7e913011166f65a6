#include "fsk.h"

#include "series.h"

#include <math.h>
#include <string.h>

/* Filters for 1 to 40 kbit/s. */
static const float widths_us[] = {24, 48, 72, 104, 160, 240, 400};
#define WIDTHS COUNT_OF(widths_us)

/* Of the stronger tone, on the scale where the noise has a power of 1. */
#define NOISE_LEVEL 1.15f
#define CLEAN_LEVEL 6.0f
#define LEAST_LEVEL 2.2f
#define PRESENCE_US 600.0
#define SILENCE_LEAST_US 1200.0f
#define PACKETS_MOST 32
#define GLITCH_SHARE 0.4f
/* A longer burst is read in pieces, which overlap by more than the longest packet. */
#define OVERLAP_SHARE 0.3

struct packet {
    size_t first, end;
};

struct fsk {
    struct workshop *shop;
    double first_us, step_us;
    size_t count;
    struct envelope tone[2]; /* the low one, and the high one */
};

static size_t points_of(const struct fsk *fsk, double width_us)
{
    return (size_t)fmax(1, round(width_us / fsk->step_us));
}

static void filter(struct fsk *fsk, const struct packet *packet, size_t width)
{
    float *levels[2] = {fsk->shop->level, fsk->shop->scratch};
    for (int n = 0; n < 2; n++) {
        fsk->tone[n] = (struct envelope){levels[n], packet->end - packet->first, 0, fsk->step_us};
        envelope_coherent(&fsk->tone[n], fsk->shop->points[n] + packet->first, width);
    }
    fsk->shop->work_points += 6.0 * fsk->tone[0].count;
}

/* Where either tone sounds. Returns the count of packets. */
static size_t find_packets(struct fsk *fsk, size_t width, struct packet packets[PACKETS_MOST])
{
    struct workshop *shop = fsk->shop;
    filter(fsk, &(struct packet){0, fsk->count}, width);
    float *stronger = fsk->tone[0].level;
    for (size_t n = 0; n < fsk->count; n++)
        stronger[n] = MAX_OF(stronger[n], fsk->tone[1].level[n]);
    size_t smoothing = MAX_OF(points_of(fsk, PRESENCE_US), 6 * width);
    series_smooth(stronger, fsk->count, smoothing, shop->nats);
    float on = series_most(shop->nats, fsk->count);
    if (on < LEAST_LEVEL)
        return 0;
    /* Scaled so that the slicer's hysteresis is a tenth of the weakest step. */
    float middle = fminf(NOISE_LEVEL + 0.35f * (on - NOISE_LEVEL), fmaxf(CLEAN_LEVEL, on / 8));
    float slope = 3.5f / (middle - NOISE_LEVEL);
    for (size_t n = 0; n < fsk->count; n++)
        shop->nats[n] = slope * (shop->nats[n] - middle);
    struct odds presence = {shop->nats, fsk->count, 0, fsk->step_us};
    edges_find(&presence, SILENCE_LEAST_US, &shop->edges);
    size_t count = MIN_OF(shop->edges.count / 2, PACKETS_MOST), margin = smoothing / 2;
    for (size_t n = 0; n < count; n++) {
        size_t first = shop->edges.at[2 * n], end = shop->edges.at[2 * n + 1];
        packets[n] =
            (struct packet){first - MIN_OF(first, margin), MIN_OF(end + margin, fsk->count)};
    }
    return count;
}

/* Each tone's level while it is the stronger. Returns the lesser. */
static float measure(struct fsk *fsk)
{
    for (int mine = 0; mine < 2; mine++) {
        const float *level = fsk->tone[mine].level, *rival = fsk->tone[!mine].level;
        float sum = 0, weight = 1e-9f;
#pragma omp simd reduction(+ : sum, weight)
        for (size_t n = 0; n < fsk->tone[0].count; n++) {
            float lead = level[n] > rival[n] ? level[n] - rival[n] : 0;
            sum += lead * level[n];
            weight += lead;
        }
        fsk->tone[mine].on = sum / weight;
    }
    return fminf(fsk->tone[0].on, fsk->tone[1].on);
}

/* The odds for the high tone, without the silence about the packet. */
static struct odds tone_odds(struct fsk *fsk, const struct packet *packet)
{
    const struct envelope *low = &fsk->tone[0], *high = &fsk->tone[1];
    float on = fminf(low->on, high->on), least = fmaxf((on + NOISE_LEVEL) / 2, on / 2);
    size_t first = 0, end = low->count;
    while (first < end && fmaxf(low->level[first], high->level[first]) < least)
        first++;
    while (end > first && fmaxf(low->level[end - 1], high->level[end - 1]) < least)
        end--;
    /* A receiver's filter may favour one tone, which would move every edge. */
    float slope = 2 * sqrtf(fmaxf(on * on - 1, 1));
    float low_gain = slope * on / low->on, high_gain = slope * on / high->on;
    for (size_t n = first; n < end; n++)
        fsk->shop->nats[n - first] = high_gain * high->level[n] - low_gain * low->level[n];
    return (struct odds){fsk->shop->nats, end - first,
                         fsk->first_us + (packet->first + first) * fsk->step_us, fsk->step_us,
                         low->blur_us};
}

static bool offer(struct workshop *shop, const struct odds *odds)
{
    struct edges *edges = &shop->edges;
    if (edges->count == 0 || edges->count + 2 > COUNT_OF(edges->at))
        return false;
    bool begins_low = edges->at[0] * odds->step_us > GLITCH_SHARE * odds->blur_us;
    if (begins_low) {
        memmove(edges->at + 2, edges->at, edges->count * sizeof(float));
        edges->at[0] = edges->at[1] = 0;
        edges->count += 2;
    }
    size_t count = edges_to_pulses(edges, odds, shop->pulses);
    if (begins_low)
        shop->pulses[0].mark_sureness = PULSE_SURE;
    /* A packet that ends on the high tone has no last gap to measure. */
    struct pulse *last = &shop->pulses[count - 1];
    if (last->gap_us < odds->blur_us)
        last->gap_sureness = last->mark_sureness;
    return workshop_offer(shop, count, odds->first_us, odds->blur_us);
}

static bool slice(struct fsk *fsk, const struct packet *packet, size_t width)
{
    struct odds odds = tone_odds(fsk, packet);
    workshop_note_level(fsk->shop, fmaxf(fsk->tone[0].on, fsk->tone[1].on), width, fsk->step_us);
    edges_find(&odds, GLITCH_SHARE * odds.blur_us, &fsk->shop->edges);
    return offer(fsk->shop, &odds);
}

/* The shortest filter that gives a clean signal, or else the strongest one. */
static size_t first_rung(struct fsk *fsk, const struct packet *packet, float levels[WIDTHS])
{
    size_t rung = 0;
    for (; rung < WIDTHS; rung++) {
        filter(fsk, packet, points_of(fsk, widths_us[rung]));
        levels[rung] = measure(fsk);
        if (rung > 1 && levels[rung] < 1.08f * levels[rung - 1])
            return rung - 1;
        if (levels[rung] >= CLEAN_LEVEL)
            return rung;
    }
    return rung - 1;
}

static bool read_packet(struct fsk *fsk, const struct packet *packet)
{
    /* The longest filters also bridge a slow glide from tone to tone. */
    static const int order[] = {0, -1, 1, -2, 2, -3, -4, 3, 4, 5};
    float levels[WIDTHS];
    int start = (int)first_rung(fsk, packet, levels);
    size_t tries = fsk->shop->effort == EFFORT_GLANCE ? 2 : COUNT_OF(order);
    for (size_t n = 0; n < tries; n++) {
        int rung = start + order[n];
        if (rung < 0 || rung >= (int)WIDTHS || (rung <= start && levels[rung] < LEAST_LEVEL))
            continue;
        size_t width = points_of(fsk, widths_us[rung]);
        filter(fsk, packet, width);
        if (measure(fsk) >= LEAST_LEVEL && slice(fsk, packet, width))
            return true;
    }
    return false;
}

static bool read_piece(struct fsk *fsk, const struct cut *cut, struct fsk_span *span)
{
    struct packet packets[PACKETS_MOST];
    size_t count = find_packets(fsk, points_of(fsk, widths_us[1]), packets);
    if (count == 0)
        count = find_packets(fsk, points_of(fsk, widths_us[4]), packets);
    bool was_read = false;
    for (size_t n = 0; n < count; n++) {
        const struct workshop *shop = fsk->shop;
        float before_nats = shop->clearest_nats;
        bool is_read = read_packet(fsk, &packets[n]);
        was_read |= is_read;
        if (!is_read && (span->was_read || shop->clearest_nats == before_nats))
            continue;
        int64_t first =
            span->was_read ? span->first : cut->first + (int64_t)(packets[n].first * cut->step);
        *span = (struct fsk_span){first, cut->first + packets[n].end * cut->step,
                                  shop->train.offset_hz, shop->train.deviation_hz, is_read};
    }
    return was_read;
}

bool fsk_demodulate(struct workshop *shop, const struct burst *burst, const struct tones *tones,
                    struct fsk_span *span)
{
    shop->train.modulation = MODULATION_FSK;
    shop->train.folded_copies = 1;
    shop->train.opening_sureness = 0;
    shop->train.is_cut_before = shop->train.is_cut_after = shop->train.may_be_one_tone = false;
    shop->train.offset_hz = (tones->low_hz + tones->high_hz) / 2;
    shop->train.deviation_hz = (tones->high_hz - tones->low_hz) / 2;
    /* The track may be of one tone only, and the packet begin or end on the other. */
    int64_t room = burst->band->block_samples, end = MIN_OF(burst->core_end + room, burst->end);
    int64_t first = MAX_OF(burst->core_first - room, burst->first);
    bool was_read = false;
    for (;;) {
        struct cut cut = channel_cut(burst, first, end, WIDE_RATE_HZ, WORKSHOP_POINTS);
        for (int n = 0; n < 2; n++) {
            cut.carrier_hz = n ? tones->high_hz : tones->low_hz;
            workshop_take(shop, burst, &cut, shop->points[n]);
            envelope_integrate(shop->points[n], cut.count);
        }
        struct fsk fsk = {shop, band_time_us(burst->band, first), cut_step_us(burst, &cut),
                          cut.count};
        was_read |= read_piece(&fsk, &cut, span);
        if (cut.count < WORKSHOP_POINTS)
            return was_read;
        first += (int64_t)((1 - OVERLAP_SHARE) * cut.count * cut.step);
    }
}
