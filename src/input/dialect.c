#include "input/dialect.h"

enum serial_dialect dialect_parse(enum serial_dialect dialect, const char *line,
                                  struct dialect_output *output)
{
    static bool (*const parsers[])(const char *, struct dialect_output *) = {
        [DIALECT_RADIO2MQTT] = dialect_parse_radio2mqtt,
        [DIALECT_ARDUINO_WEATHER_OS] = dialect_parse_weather_os,
        [DIALECT_RFLINK] = dialect_parse_rflink,
        [DIALECT_SIGNALDUINO] = dialect_parse_signalduino,
    };
    for (size_t i = DIALECT_RADIO2MQTT; i < COUNT_OF(parsers); i++) {
        if (dialect != DIALECT_AUTO && dialect != i)
            continue;
        struct level_batch before = *output->batch;
        output->has_reading = false;
        if (parsers[i](line, output))
            return (enum serial_dialect)i;
        *output->batch = before;
    }
    output->has_reading = false;
    return DIALECT_AUTO;
}
