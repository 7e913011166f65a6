/* Works out where frames begin and end, and cuts each capture's copies from its bits. */
#ifndef ANALYZE_FRAMES_H
#define ANALYZE_FRAMES_H

#include "analyze/specimen.h"
#include "decode/passages.h"

#define PACKAGES_MOST 24 /* of one capture */
#define CAPTURE_COPIES 24
#define LEAD_JUNK_BITS 3u
#define KEPT_PREAMBLE_BITS 8u

/* An unbroken run of bits. Those from `firm_count` on are only the silence after it. */
struct package {
    struct bits bits;
    unsigned firm_count;
};

struct capture_frames {
    struct package packages[PACKAGES_MOST];
    size_t package_count;
    struct bits copies[CAPTURE_COPIES];
    size_t copy_count;
    struct bits frame; /* the copy that is most like the others; empty if there is none */
};

struct frame_layout {
    unsigned bits;    /* 0 if no frame was found */
    unsigned repeats; /* copies in the usual capture */
    /* Copies follow each other within a package, so many bits from start to start. Else 0. */
    unsigned period_bits;
    unsigned package_bits;
    struct bits opener, separator; /* the bits before and after each such copy */
    /* Packages differ in length, so frames begin with the last KEPT_PREAMBLE_BITS of this. */
    struct bits preamble;
    size_t framed_captures;
};

/* False if the burst has no bits of that timing. `rows` is working space. */
bool frames_slice_burst(const struct pulse_train *burst, const struct timing *timing,
                        const struct framing *line_code, struct rows *rows,
                        struct passages *passages);
/* Slices each capture into `frames`. False if there is no memory. */
bool frames_slice(const struct specimen *captures, size_t count, const struct timing *timing,
                  const struct framing *line_code, struct capture_frames *frames);
/* Fills in the copies and frames too. */
struct frame_layout frames_lay_out(struct capture_frames *frames, size_t count,
                                   bool may_end_in_silence);

/* Keeps so many bits of every copy and frame. */
void frames_trim(struct capture_frames *frames, size_t count, unsigned first, unsigned bits);

/* Copies `count` bits from `first`. */
struct bits bits_slice(const struct bits *bits, unsigned first, unsigned count);

#endif
