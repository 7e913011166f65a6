#include "app/listener.h"
#include "fuzz.h"
#include "protocols/catalogue.h"
#include "same/describe.h"

/* A few bytes of a compressed or sparse recording can stand for hours. */
#define MOST_ITEMS 100000
#define MOST_READS 10000

static void on_signal(void *context, const struct alert_signal *signal, int64_t time_ms)
{
    (void)context;
    json_t *line = same_describe_signal(signal, NULL, time_ms);
    if (line)
        fuzz_require_json(line);
}

void fuzz_listen(struct input *input)
{
    struct decoder_settings protocols = catalogue_settings();
    struct listener_sink sink = {.on_reading = fuzz_require_reading, .on_signal = on_signal};
    struct input_error err = {0};
    struct listener *listener =
        listener_new(&(struct listener_settings){&protocols}, &sink, &err.error);
    REQUIRE(listener);
    enum input_result result = INPUT_IDLE;
    for (size_t reads = 0, items = 0; reads < MOST_READS && items < MOST_ITEMS; reads++) {
        struct input_block block;
        result = input_read(input, &block, 0, &err);
        if (result == INPUT_IDLE)
            continue;
        if (result != INPUT_DATA || !listener_feed(listener, &block, &err.error))
            break;
        items += block.count;
    }
    REQUIRE(result != INPUT_FAILED || err.error.text[0]);
    listener_flush(listener);
    listener_free(listener);
    input_close(input);
}

void fuzz_listen_to_file(const char *name, struct fuzz_case content)
{
    struct input_settings settings = input_settings_default(INPUT_FILE);
    settings.path = name;
    struct input_error err = {0};
    struct input *file = input_open_memory(&settings, content.bytes, content.size, NULL, &err);
    REQUIRE(file || err.error.text[0]);
    if (file)
        fuzz_listen(file);
}
