/* A SAME alert, and the signals that a weather receiver reports. */
#ifndef MODEL_ALERT_H
#define MODEL_ALERT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ALERT_HEADER_SIZE = 253, /* the longest header, with 31 locations, and a NUL */
    ALERT_MAX_LOCATIONS = 31,
    ALERT_LOCATION_SIZE = 7,
    ALERT_CODE_SIZE = 4,
    ALERT_STATION_SIZE = 9,
    ALERT_ID_SIZE = 32,
    ALERT_AUDIO_RATE_HZ = 8000, /* of live audio and of voice messages */
};

/* A header taken apart. Every text is printable ASCII. */
struct alert {
    char header[ALERT_HEADER_SIZE];
    char originator[ALERT_CODE_SIZE];
    char event[ALERT_CODE_SIZE];
    char locations[ALERT_MAX_LOCATIONS][ALERT_LOCATION_SIZE];
    size_t location_count;
    int duration_min;
    bool has_issue_time;              /* false where the field is no time, such as day 000 */
    int issue_day;                    /* of the year, from 1, in UTC; the year is not sent */
    int issue_minute;                 /* of the day */
    char station[ALERT_STATION_SIZE]; /* without its padding */
    char id[ALERT_ID_SIZE]; /* the same for every relay of the alert; safe in a file name */
};

/* The `signal` of the line by which a receiver tells its gateway that it still hears a station. */
#define ALERT_STATION_SIGNAL "station"

/* The present. In a replay, both follow the recordings. */
struct alert_time {
    int64_t wall_ms;   /* Unix time, which may be wrong and may jump */
    int64_t steady_ms; /* never jumps, and counts from the machine's boot */
};

enum alert_signal_kind {
    ALERT_SIGNAL_HEADER,
    ALERT_SIGNAL_TONE_1050, /* the weather radio's alarm tone */
    ALERT_SIGNAL_TWO_TONE,  /* the broadcasters' attention signal */
    ALERT_SIGNAL_END,       /* NNNN */
    ALERT_SIGNAL_VOICE,     /* the whole spoken message that followed `header` */
    ALERT_SIGNAL_AUDIO,     /* the next piece of the strongest station's audio */
    ALERT_SIGNAL_STATION,   /* every few seconds: whether a station is on the air */
};

/* The pointers are borrowed for the length of the call that passes the signal. */
struct alert_signal {
    enum alert_signal_kind kind;
    double offset_s;      /* when it began, from the start of the stream */
    double frequency_hz;  /* the NOAA channel; 0 for audio inputs */
    const char *header;   /* HEADER, VOICE */
    int bursts;           /* HEADER: how many were added up */
    double snr_db;        /* HEADER: a bit's energy over the noise density */
    const int16_t *audio; /* VOICE, AUDIO: mono, at ALERT_AUDIO_RATE_HZ */
    size_t audio_count;
    bool is_on_air;  /* STATION */
    bool is_relayed; /* another machine heard it */
};

#endif
