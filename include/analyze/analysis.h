/* The workbench: from captures of an unknown sensor, and perhaps what its display showed, to a
 * protocol. It uses no built-in protocol. */
#ifndef ANALYZE_ANALYSIS_H
#define ANALYZE_ANALYSIS_H

#include "analyze/check_search.h"
#include "analyze/coding.h"
#include "analyze/field_search.h"
#include "analyze/frames.h"
#include "analyze/known_values.h"
#include "decode/draft.h"

struct found_id {
    struct field field; /* of no width if there seems to be none */
    size_t sensors;     /* different ids that were seen */
    enum sureness sureness;
};

/* A member is left zeroed where the data did not give it, and so are those after it. */
struct analysis {
    const struct specimen *captures;
    size_t count;
    const struct known_values *known;
    const struct known_row *rows[CAPTURES_MOST]; /* each capture's, or NULL */
    struct specimen *inverted; /* stands in for the captures where a pin was upside down */

    struct coding_guess coding;
    size_t coded_captures;
    struct framing line_code; /* with `invert` */
    struct capture_frames *frames;
    struct frame_layout layout;

    struct frame_set set; /* without the frames that fail a trusted check */
    size_t different_frames;
    struct found_check checks[MESSAGE_CHECKS];
    size_t check_count;
    struct found_field fields[KNOWN_COLUMNS]; /* for each column of known values */
    struct found_id id;
    struct bits counter;   /* a 1 for each bit, but a check's, that differs between copies */
    unsigned opening_bits; /* that every frame starts with, and that are no part of the id */

    struct draft draft;
    size_t read_back; /* captures from which the draft reads the frame that was found */
};

/* A folder of unknown bursts holds the neighbours' too. Clears the captures that have no known
 * values and are not keyed as those that have, closes up the list, and returns how many are left.
 */
size_t analysis_drop_strangers(struct specimen *captures, size_t count,
                               const struct known_values *known);

/* The captures, 1 to CAPTURES_MOST, and the known values, which may be empty, outlast the result.
 * NULL if there is no memory. */
struct analysis *analysis_new(const struct specimen *captures, size_t count,
                              const struct known_values *known, const char *model);
void analysis_free(struct analysis *analysis); /* accepts NULL */

/* Whether it is sure enough to go into the protocol. */
static inline bool check_is_trusted(const struct found_check *found)
{
    return sureness_of_margin(found->margin_bits) > SURENESS_GUESS;
}

/* Whether a capture has a frame, and that passes the trusted checks. */
bool analysis_is_sound(const struct analysis *analysis, size_t capture);
/* A capture's known value in the key's unit, or NAN; and the step in which it is known. */
double analysis_known(const struct analysis *analysis, size_t capture, size_t column);
double analysis_resolution(const struct analysis *analysis, size_t column);
/* A 1 for each bit that a check, a field, the id or the counter accounts for. */
struct bits analysis_explained_bits(const struct analysis *analysis);

/* Steps of analysis_new(). */
void analysis_find_id(struct analysis *analysis);
void analysis_write_draft(struct analysis *analysis, const char *model);

#endif
