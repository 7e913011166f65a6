/* What a user says about an input. Plain data; the texts belong to whoever filled it. */
#ifndef INPUT_SETTINGS_H
#define INPUT_SETTINGS_H

#include "base/common.h"

#define INPUT_MOST 32 /* in one gateway */
#define INPUT_MOST_HOPS 16
#define INPUT_LEAST_FREQUENCY_HZ 500e3
#define INPUT_MOST_FREQUENCY_HZ 2.2e9
#define INPUT_LEAST_GAIN_DB (-10.0)
#define INPUT_MOST_GAIN_DB 50.0
#define INPUT_MOST_PPM 1000

struct input_list;
struct mqtt_settings;

enum input_type {
    INPUT_RTLSDR,
    INPUT_RTL_TCP,
    INPUT_GPIO,
    INPUT_SERIAL,
    INPUT_MQTT,
    INPUT_FILE,
    INPUT_STDIN,
    INPUT_SIMULATOR,
    INPUT_ALSA,
    INPUT_COMMAND,
    INPUT_TYPE_COUNT
};

enum file_format {
    FILE_AUTO, /* by the name, else by the first bytes */
    FILE_CU8,
    FILE_CS8,
    FILE_CS16,
    FILE_CF32,
    FILE_SIGMF,
    FILE_OOK,
    FILE_SUB,
    FILE_JSONL,
    FILE_AUDIO, /* whatever libsndfile opens */
    FILE_PCM,   /* raw audio: mono, signed 16-bit, little-endian */
};

enum serial_dialect {
    DIALECT_AUTO,
    DIALECT_RADIO2MQTT,
    DIALECT_ARDUINO_WEATHER_OS,
    DIALECT_RFLINK,
    DIALECT_SIGNALDUINO,
};

enum gain_mode {
    GAIN_AUTO,  /* we choose it, from the noise floor and clipping */
    GAIN_FIXED, /* `gain_db` */
    GAIN_TUNER, /* the tuner's own control */
};

enum capture_mode { CAPTURE_OFF, CAPTURE_UNKNOWN, CAPTURE_ALL };
enum capture_format { CAPTURE_CU8, CAPTURE_OOK };

/* The words of the configuration, in the order of each enum, then NULL. */
extern const char *const input_type_names[];
extern const char *const file_format_names[];
extern const char *const serial_dialect_names[];
extern const char *const capture_mode_names[];
extern const char *const capture_format_names[];

/* What can be changed while a dongle runs. */
struct tuning {
    double frequency_hz; /* of a recording: 0 if the user did not say */
    enum gain_mode gain_mode;
    double gain_db; /* with GAIN_AUTO, the present choice */
    int ppm;
};

struct capture_settings {
    enum capture_mode mode;
    enum capture_format format; /* an input of pulses always saves pulses */
    const char *folder;         /* this input's own; NULL if there is nowhere to save */
    int64_t most_bytes;
    int most_files;
};

struct input_settings {
    const char *name;
    enum input_type type;
    struct capture_settings capture;
    int64_t stall_ms; /* so long without data means a stall; 0 leaves it to the backend */

    /* rtlsdr, rtl_tcp; the frequency and rate also for recordings, and the rate for audio */
    struct tuning tuning;
    double rate_hz; /* 0 if the user did not say */
    bool has_bias_tee;
    double hops_hz[INPUT_MOST_HOPS];
    size_t hop_count; /* below 2 it stays on tuning.frequency_hz */
    int64_t hop_interval_ms;

    /* rtlsdr */
    const char *serial; /* NULL chooses by `index` */
    int index;          /* -1 takes the first free dongle that none of `siblings` names */
    const struct input_list *siblings; /* may be NULL */

    /* rtl_tcp */
    const char *host;
    int port;

    /* gpio */
    const char *chip; /* a path, name or label; NULL finds a Raspberry Pi's header */
    int line;

    /* serial: the port; alsa: the sound card */
    const char *device;
    int baud; /* 0 tries the usual rates in turn */
    enum serial_dialect dialect;

    /* mqtt */
    const struct mqtt_settings *broker;
    const char *base_topic; /* the gateway's own, whose messages are never taken */
    const char *const *topics;
    size_t topic_count;

    /* file, stdin */
    const char *path; /* "-" is standard input */
    enum file_format format;
    int64_t start_ms; /* for a recording with no times of its own; 0 is now */

    /* command: the program and its arguments, then NULL */
    const char *const *command;
};

/* The `inputs` section. */
struct input_list {
    struct input_settings *items;
    size_t count;
};

/* Named after its type. A dongle listens at 433.92 MHz. */
struct input_settings input_settings_default(enum input_type type);

/* Whether it is a recording. When every input is one, the gateway replays. */
bool input_is_replay(const struct input_settings *settings);

/* The sample rate that covers the sensors of the band around a frequency. */
double input_default_rate_hz(double frequency_hz);

/* Whether an RTL2832 can sample at this rate. */
bool input_is_dongle_rate(double rate_hz);

/* Whether a serial port can be set to this rate. */
bool input_is_baud(int baud);

#endif
