#include "input/input.h"

#include "backends.h"
#include "model/reading.h"

#include <math.h>
#include <stdlib.h>

static const struct input_backend *const backends[INPUT_TYPE_COUNT] = {
    [INPUT_RTLSDR] = &rtlsdr_backend,   [INPUT_RTL_TCP] = &rtl_tcp_backend,
    [INPUT_GPIO] = &gpio_backend,       [INPUT_SERIAL] = &serial_backend,
    [INPUT_MQTT] = &mqtt_backend,       [INPUT_FILE] = &file_backend,
    [INPUT_STDIN] = &file_backend,      [INPUT_SIMULATOR] = &simulator_backend,
    [INPUT_ALSA] = &audio_alsa_backend, [INPUT_COMMAND] = &audio_command_backend,
};

struct input *input_open(const struct input_settings *settings, struct log *log,
                         struct input_error *err)
{
    return backends[settings->type]->open(settings, log, err);
}

enum input_result input_read(struct input *input, struct input_block *block, int wait_ms,
                             struct input_error *err)
{
    *block = (struct input_block){0};
    return input->backend->read(input, block, wait_ms, err);
}

bool input_tune(struct input *input, const struct tuning *tuning, struct input_error *err)
{
    if (!input->backend->tune)
        return input_fail(err, CAUSE_SETTINGS, "it has no tuner");
    return input->backend->tune(input, tuning, err);
}

void input_close(struct input *input)
{
    if (input)
        input->backend->close(input);
}

bool input_type_can_tune(enum input_type type)
{
    return backends[type]->tune != NULL;
}

size_t input_block_item_bytes(const struct input_block *block)
{
    switch (block->kind) {
    case BLOCK_SAMPLES:
        return sample_bytes(block->stream.format);
    case BLOCK_AUDIO:
        return sizeof(float);
    case BLOCK_LEVELS:
        return sizeof(int32_t);
    case BLOCK_READINGS:
        return sizeof(struct reading);
    default:
        return 1;
    }
}

bool input_block_is_stream(const struct input_block *block)
{
    return block->kind != BLOCK_READINGS && block->kind != BLOCK_ALERT;
}

int64_t input_block_duration_us(const struct input_block *block)
{
    if (block->kind == BLOCK_SAMPLES || block->kind == BLOCK_AUDIO)
        return llround((double)block->count * 1e6 / MAX_OF(block->stream.rate_hz, 1));
    int64_t duration_us = 0;
    for (size_t i = 0; block->kind == BLOCK_LEVELS && i < block->count; i++)
        duration_us += abs(((const int32_t *)block->data)[i]);
    return duration_us;
}
