/* What the fuzz targets share. tests/fuzz/target_NAME.c defines fuzz_NAME(), and its seeds are in
 * tests/fuzz/seeds/NAME. */
#ifndef FUZZ_H
#define FUZZ_H

#include "decode/decoder.h"
#include "input/input.h"
#include "model/reading.h"

/* `bytes` are exactly `size` long, so that a read past them is caught. `text` is a copy that ends
 * in a NUL, and may be changed. */
struct fuzz_case {
    const uint8_t *bytes;
    size_t size;
    char *text;
};

#define ENTRY(name) void fuzz_##name(struct fuzz_case input);
#include "fuzz_targets.inc"
#undef ENTRY

#define FUZZ_NOW_MS 1780943370000LL /* 2026-06-08T18:29:30Z */

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* These take from the front. A case that is used up gives 0 and "". */
unsigned fuzz_take_byte(struct fuzz_case *input);
char *fuzz_take_line(struct fuzz_case *input);

/* The value can be printed, so all its text is UTF-8. Takes the reference. */
void fuzz_require_json(json_t *value);
/* Its numbers are finite, and it can be published. Fits the decoder's and the listener's sinks. */
void fuzz_require_reading(void *context, const struct reading *reading);

/* Reads an input to its end, through the stages that the gateway puts behind it, and closes it. */
void fuzz_listen(struct input *input);
void fuzz_listen_to_file(const char *name, struct fuzz_case content);

/* Decodes a random transmission of the protocol, after the damage that `input` describes. */
void fuzz_transmit(const struct decoder_settings *settings, const struct protocol *protocol,
                   unsigned seed, struct fuzz_case input);

#endif
