#include "input/rtl_tcp.h"

#include "backends.h"
#include "base/text.h"
#include "byte_source.h"

#include <errno.h>
#include <math.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define CONNECT_MS 2000
#define STALL_MS 4000
#define GREETING_BYTES 12
/* The server reads its dongle in blocks of this size, so one may be under way at any change. */
#define SERVER_BLOCK_BYTES 262144
#define LEAST_BLOCK_BYTES 4096

enum command {
    SET_FREQUENCY = 0x01,
    SET_RATE = 0x02,
    SET_MANUAL_GAIN = 0x03,
    SET_GAIN = 0x04,
    SET_PPM = 0x05,
    SET_TEST_MODE = 0x07,
    SET_DIGITAL_AGC = 0x08,
    SET_DIRECT_SAMPLING = 0x09,
    SET_BIAS_TEE = 0x0e,
};

static const struct tuner {
    const char *name;
    double least_gain_db, most_gain_db;
} tuners[] = {
    {"unknown", 0, 49.6}, {"E4000", -1, 42},  {"FC0012", -9.9, 19.2}, {"FC0013", -9.9, 19.7},
    {"FC2580", 0, 0},     {"R820T", 0, 49.6}, {"R828D", 0, 49.6},
};

struct remote {
    struct input input;
    const struct input_settings *settings;
    const struct tuner *tuner; /* NULL until the server has greeted us */
    struct tuning tuning;
    double rate_hz;
    size_t stale_bytes, skipped_bytes;
    struct byte_source source;
};

static bool send_command(struct remote *remote, enum command command, double value)
{
    uint32_t word = (uint32_t)llround(value);
    uint8_t bytes[] = {command, word >> 24, word >> 16, word >> 8, word};
    return send(remote->source.descriptor, bytes, sizeof bytes, MSG_NOSIGNAL) == sizeof bytes;
}

static bool fail_lost(const struct remote *remote, struct input_error *err)
{
    return input_fail(err, CAUSE_LOST,
                      "rtl_tcp at %s:%d closed the connection; its dongle may have stopped",
                      remote->settings->host, remote->settings->port);
}

static bool send_gain(struct remote *remote)
{
    bool is_manual = remote->tuning.gain_mode != GAIN_TUNER;
    remote->input.gain_db =
        CLAMP(remote->tuning.gain_db, remote->tuner->least_gain_db, remote->tuner->most_gain_db);
    return send_command(remote, SET_MANUAL_GAIN, is_manual) &&
           (!is_manual || send_command(remote, SET_GAIN, 10 * remote->input.gain_db));
}

static bool send_frequency(struct remote *remote)
{
    return send_command(remote, SET_PPM, remote->tuning.ppm) &&
           send_command(remote, SET_FREQUENCY, remote->tuning.frequency_hz);
}

static bool remote_tune(struct input *input, const struct tuning *tuning, struct input_error *err)
{
    struct remote *remote = (struct remote *)input;
    struct tuning old = remote->tuning;
    remote->tuning = *tuning;
    if (!remote->tuner)
        return true;
    double gain_db =
        CLAMP(tuning->gain_db, remote->tuner->least_gain_db, remote->tuner->most_gain_db);
    bool keeps_gain = gain_db == input->gain_db &&
                      (tuning->gain_mode == GAIN_TUNER) == (old.gain_mode == GAIN_TUNER);
    bool keeps_frequency = tuning->frequency_hz == old.frequency_hz && tuning->ppm == old.ppm;
    /* Samples of the old gain are still good, but those of another frequency would mislead. */
    if (!keeps_frequency)
        remote->stale_bytes = SERVER_BLOCK_BYTES;
    return ((keeps_frequency || send_frequency(remote)) && (keeps_gain || send_gain(remote))) ||
           fail_lost(remote, err);
}

/* The server keeps its last client's settings, so every one is sent. What it streams meanwhile is
 * read all the same: at another rate or frequency it fails every check, and at ours it is good. */
static bool answer_greeting(struct remote *remote, struct input_error *err)
{
    const struct input_settings *settings = remote->settings;
    const uint8_t *greeting = byte_source_bytes(&remote->source);
    if (memcmp(greeting, "RTL0", 4) != 0)
        return input_fail(err, CAUSE_BAD_DATA,
                          "what answers at %s:%d is not rtl_tcp; check the port", settings->host,
                          settings->port);
    remote->tuner = &tuners[greeting[7] < COUNT_OF(tuners) ? greeting[7] : 0];
    byte_source_consume(&remote->source, GREETING_BYTES);
    text_append(remote->input.description, sizeof remote->input.description, ", %s tuner",
                remote->tuner->name);
    remote->input.stall_advice = "check the network, and the dongle at the other end";
    return (send_command(remote, SET_TEST_MODE, 0) && send_command(remote, SET_DIGITAL_AGC, 0) &&
            send_command(remote, SET_DIRECT_SAMPLING, 0) &&
            send_command(remote, SET_RATE, remote->rate_hz) && send_frequency(remote) &&
            send_gain(remote) && send_command(remote, SET_BIAS_TEE, settings->has_bias_tee)) ||
           fail_lost(remote, err);
}

static enum input_result fill(struct remote *remote, size_t wanted, size_t least, int wait_ms,
                              struct input_error *err)
{
    enum input_result result = byte_source_fill(&remote->source, wanted, wait_ms, err);
    if (byte_source_held(&remote->source) >= least)
        return INPUT_DATA;
    if (result == INPUT_IDLE)
        return result;
    fail_lost(remote, err);
    return INPUT_FAILED;
}

static enum input_result remote_read(struct input *input, struct input_block *block, int wait_ms,
                                     struct input_error *err)
{
    struct remote *remote = (struct remote *)input;
    struct byte_source *source = &remote->source;
    enum input_result result = INPUT_DATA;
    if (!remote->tuner) {
        result = fill(remote, GREETING_BYTES, GREETING_BYTES, wait_ms, err);
        if (result == INPUT_DATA && !answer_greeting(remote, err))
            return INPUT_FAILED;
    }
    if (result != INPUT_DATA ||
        (result = fill(remote, LEAST_BLOCK_BYTES, 2, wait_ms, err)) != INPUT_DATA)
        return result;
    size_t size = byte_source_held(source) / 2 * 2; /* an I waits for its Q */
    if (remote->stale_bytes) {
        size = MIN_OF(size, remote->stale_bytes);
        byte_source_consume(source, size);
        remote->stale_bytes -= size;
        remote->skipped_bytes += size;
        return INPUT_IDLE;
    }
    *block = (struct input_block){
        .kind = BLOCK_SAMPLES,
        .data = byte_source_bytes(source),
        .count = size / 2,
        .stream = {SAMPLES_CU8, remote->rate_hz, remote->tuning.frequency_hz},
        .follows_break = remote->skipped_bytes > 0,
        .break_us = llround((double)remote->skipped_bytes / 2 * 1e6 / remote->rate_hz),
    };
    remote->skipped_bytes = 0;
    byte_source_consume(source, size);
    return INPUT_DATA;
}

struct input *rtl_tcp_adopt(const struct input_settings *settings, int socket,
                            struct input_error *err)
{
    struct remote *remote = input_allocate(sizeof *remote, err);
    if (!remote) {
        close(socket);
        return NULL;
    }
    struct input *input = &remote->input;
    input->backend = &rtl_tcp_backend;
    input->stall_ms = STALL_MS;
    input->stall_advice = "rtl_tcp serves one program at a time, and another may be using it";
    input->gain_db = settings->tuning.gain_db;
    text_append(input->description, sizeof input->description, "rtl_tcp at %s:%d", settings->host,
                settings->port);
    remote->settings = settings;
    remote->tuning = settings->tuning;
    remote->rate_hz = settings->rate_hz ? settings->rate_hz
                                        : input_default_rate_hz(settings->tuning.frequency_hz);
    byte_source_init(&remote->source, socket);
    return input;
}

/* Returns the socket, or -1 with the reason in `problem`. */
static int connect_to(const struct addrinfo *address, int *problem)
{
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool is_begun =
        descriptor >= 0 &&
        (connect(descriptor, address->ai_addr, address->ai_addrlen) == 0 || errno == EINPROGRESS);
    *problem = is_begun ? ETIMEDOUT : errno;
    struct pollfd watch = {.fd = descriptor, .events = POLLOUT};
    socklen_t size = sizeof *problem;
    if (is_begun && poll(&watch, 1, CONNECT_MS) > 0)
        getsockopt(descriptor, SOL_SOCKET, SO_ERROR, problem, &size);
    if (*problem && descriptor >= 0)
        close(descriptor);
    return *problem ? -1 : descriptor;
}

static struct input *remote_open(const struct input_settings *settings, struct log *log,
                                 struct input_error *err)
{
    (void)log;
    char port[16];
    snprintf(port, sizeof port, "%d", settings->port);
    struct addrinfo *addresses;
    int code = getaddrinfo(settings->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM},
                           &addresses);
    if (code != 0) {
        input_fail(err, CAUSE_UNREACHABLE,
                   "cannot look up the host \"%s\" (%s); check the name, or give its address",
                   settings->host, gai_strerror(code));
        return NULL;
    }
    int descriptor = -1, problem = 0;
    for (const struct addrinfo *at = addresses; at && descriptor < 0; at = at->ai_next)
        descriptor = connect_to(at, &problem);
    freeaddrinfo(addresses);
    if (descriptor >= 0)
        return rtl_tcp_adopt(settings, descriptor, err);
    input_fail(err, CAUSE_UNREACHABLE,
               "cannot connect to %s:%d (%s); start 'rtl_tcp -a 0.0.0.0 -p %d' there",
               settings->host, settings->port, strerror(problem), settings->port);
    return NULL;
}

static void remote_close(struct input *input)
{
    struct remote *remote = (struct remote *)input;
    if (remote->settings->has_bias_tee)
        send_command(remote, SET_BIAS_TEE, 0);
    close(remote->source.descriptor);
    free(remote);
}

const struct input_backend rtl_tcp_backend = {remote_open, remote_read, remote_tune, remote_close};
