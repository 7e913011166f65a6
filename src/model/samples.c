#include "model/samples.h"

#include <string.h>

void samples_to_floats(enum sample_format format, const void *samples, size_t count, float *floats)
{
    switch (format) {
    case SAMPLES_CU8:
        for (size_t i = 0; i < 2 * count; i++)
            floats[i] = ((float)((const uint8_t *)samples)[i] - 127.5f) * (1.0f / 128);
        break;
    case SAMPLES_CS8:
        for (size_t i = 0; i < 2 * count; i++)
            floats[i] = (float)((const int8_t *)samples)[i] * (1.0f / 128);
        break;
    case SAMPLES_CS16:
        for (size_t i = 0; i < 2 * count; i++)
            floats[i] = (float)((const int16_t *)samples)[i] * (1.0f / 32768);
        break;
    case SAMPLES_CF32:
        memcpy(floats, samples, count * sample_bytes(format));
        break;
    }
}
