/* Stands in for librtlsdr, by LD_PRELOAD, with that library's documented quirks.
 *
 * Dongle N is plugged in while the folder $STANDIN_USB/N exists. In it:
 *   serial, maker, product   its USB strings
 *   open_code                what opening it returns, if not 0
 *   stall                    while this exists, no samples come
 *   noise_dbfs               the aerial's noise at a gain of 0 dB
 *   FREQUENCY.cu8            played once when the dongle is tuned there, then deleted
 *   calls                    written by us: a line for each setting
 * The program sees $STANDIN_USB/sys as /sys/bus/usb/devices, and $STANDIN_USB/dev as /dev/bus/usb.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <rtl-sdr.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#define SLOTS 8
#define STRING_BYTES 256
#define NOISE_BYTES 65536
enum { NO_DEVICE = -1, UNCHANGED = -2, NO_ACCESS = -3, BUSY = -6 };

#ifdef KNOWS_V4
const char supported_model[] = "Blog V4";
#endif

static const int gains[] = {0,   9,   14,  27,  37,  77,  87,  125, 144, 157,
                            166, 197, 207, 229, 254, 280, 297, 328, 338, 364,
                            372, 386, 402, 421, 434, 439, 445, 480, 496};

struct rtlsdr_dev {
    int folder;
    _Atomic uint32_t rate_hz;
    int ppm;
    bool is_reset;
    _Atomic uint32_t frequency_hz;
    atomic_int gain_tenths_db;
    atomic_bool is_reading, is_cancelled;
    int recording, noise_gain_tenths_db;
    unsigned seed;
    uint8_t noise[NOISE_BYTES];
};

int glob64(const char *pattern, int flags, int (*on_error)(const char *, int), glob64_t *found)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/sys/*", getenv("STANDIN_USB"));
    __typeof__(&glob64) next = (__typeof__(&glob64))dlsym(RTLD_NEXT, "glob64");
    return next(strcmp(pattern, "/sys/bus/usb/devices/*") ? pattern : path, flags, on_error, found);
}

int access(const char *path, int mode)
{
    static const char nodes[] = "/dev/bus/usb/";
    char moved[4096];
    if (strncmp(path, nodes, strlen(nodes)) != 0)
        return faccessat(AT_FDCWD, path, mode, 0);
    snprintf(moved, sizeof moved, "%s/dev/%s", getenv("STANDIN_USB"), path + strlen(nodes));
    return faccessat(AT_FDCWD, moved, mode, 0);
}

/* Indexes shift when a dongle before them is unplugged. */
static int open_folder(uint32_t index)
{
    for (int slot = 0; slot < SLOTS; slot++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/%d", getenv("STANDIN_USB"), slot);
        int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (folder >= 0 && index-- == 0)
            return folder;
        if (folder >= 0)
            close(folder);
    }
    return -1;
}

static char *read_text(int folder, const char *name, char text[STRING_BYTES])
{
    memset(text, 0, STRING_BYTES);
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC);
    if (file >= 0 && read(file, text, STRING_BYTES - 1) < 0)
        text[0] = '\0';
    if (file >= 0)
        close(file);
    return text;
}

static int read_number(int folder, const char *name)
{
    char text[STRING_BYTES];
    return (int)strtol(read_text(folder, name, text), NULL, 10);
}

static int note(rtlsdr_dev_t *dev, const char *setting, long value)
{
    int file = openat(dev->folder, "calls", O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return NO_DEVICE;
    dprintf(file, "%s %ld\n", setting, value);
    return close(file);
}

uint32_t rtlsdr_get_device_count(void)
{
    uint32_t count = 0;
    for (int folder; (folder = open_folder(count)) >= 0; count++)
        close(folder);
    return count;
}

int rtlsdr_get_device_usb_strings(uint32_t index, char *manufact, char *product, char *serial)
{
    int folder = open_folder(index);
    if (folder < 0)
        return UNCHANGED;
    bool is_refused = read_number(folder, "open_code") == NO_ACCESS;
    if (!is_refused) {
        read_text(folder, "maker", manufact);
        read_text(folder, "product", product);
        read_text(folder, "serial", serial);
    }
    close(folder);
    return is_refused ? NO_ACCESS : 0;
}

int rtlsdr_open(rtlsdr_dev_t **dev, uint32_t index)
{
    int folder = open_folder(index);
    if (folder < 0)
        return NO_DEVICE;
    int code = read_number(folder, "open_code");
    if (code || flock(folder, LOCK_EX | LOCK_NB) != 0 || !(*dev = calloc(1, sizeof **dev))) {
        close(folder);
        return code ? code : BUSY;
    }
    (*dev)->folder = folder;
    (*dev)->recording = (*dev)->noise_gain_tenths_db = -1;
    note(*dev, "open", 0);
    return 0;
}

int rtlsdr_close(rtlsdr_dev_t *dev)
{
    if (dev->is_reading)
        abort(); /* the real one would hang */
    note(dev, "close", 0);
    if (dev->recording >= 0)
        close(dev->recording);
    close(dev->folder);
    free(dev);
    return 0;
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t *dev, uint32_t rate)
{
    if (rate <= 225000 || rate > 3200000 || (rate > 300000 && rate <= 900000))
        return -EINVAL;
    dev->rate_hz = rate;
    return note(dev, "rate", rate);
}

uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t *dev)
{
    return dev->rate_hz;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t *dev, uint32_t freq)
{
    if (freq < 24000000 || freq > 1766000000)
        return -1;
    dev->frequency_hz = freq;
    return note(dev, "frequency", freq);
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t *dev, int ppm)
{
    if (ppm == dev->ppm)
        return UNCHANGED;
    dev->ppm = ppm;
    return note(dev, "ppm", ppm);
}

int rtlsdr_get_tuner_gains(rtlsdr_dev_t *dev, int *steps)
{
    (void)dev;
    if (steps)
        memcpy(steps, gains, sizeof gains);
    return sizeof gains / sizeof gains[0];
}

int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t *dev, int manual)
{
    return note(dev, "manual_gain", manual);
}

int rtlsdr_set_tuner_gain(rtlsdr_dev_t *dev, int gain)
{
    dev->gain_tenths_db = gain;
    return note(dev, "gain", gain);
}

int rtlsdr_set_bias_tee(rtlsdr_dev_t *dev, int on)
{
    return note(dev, "bias_tee", on);
}

/* Only rtl_tcp calls the next five. */
const char *rtlsdr_get_device_name(uint32_t index)
{
    (void)index;
    return "Generic RTL2832U OEM";
}

enum rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *dev)
{
    (void)dev;
    return RTLSDR_TUNER_R820T;
}

int rtlsdr_set_agc_mode(rtlsdr_dev_t *dev, int on)
{
    return note(dev, "digital_agc", on);
}

int rtlsdr_set_direct_sampling(rtlsdr_dev_t *dev, int on)
{
    return note(dev, "direct_sampling", on);
}

int rtlsdr_set_testmode(rtlsdr_dev_t *dev, int on)
{
    return note(dev, "test_mode", on);
}

int rtlsdr_reset_buffer(rtlsdr_dev_t *dev)
{
    dev->is_reset = true;
    return 0;
}

int rtlsdr_cancel_async(rtlsdr_dev_t *dev)
{
    if (!dev->is_reading)
        return -2;
    dev->is_cancelled = true;
    return 0;
}

static void fill_with_noise(rtlsdr_dev_t *dev, uint8_t *bytes, size_t size)
{
    if (dev->noise_gain_tenths_db != dev->gain_tenths_db) {
        dev->noise_gain_tenths_db = dev->gain_tenths_db;
        double dbfs = read_number(dev->folder, "noise_dbfs") + dev->noise_gain_tenths_db / 10.0;
        double deviation = 128 * pow(10, dbfs / 20) / sqrt(2);
        for (size_t i = 0; i < NOISE_BYTES; i++) {
            double sum = 0;
            for (int j = 0; j < 3; j++)
                sum += 2.0 * rand_r(&dev->seed) / RAND_MAX - 1;
            dev->noise[i] = (uint8_t)fmin(fmax(128 + deviation * sum, 0), 255);
        }
    }
    for (size_t i = 0; i < size; i++)
        bytes[i] = dev->noise[rand_r(&dev->seed) % NOISE_BYTES];
}

static void fill(rtlsdr_dev_t *dev, uint8_t *bytes, size_t size)
{
    char name[32];
    snprintf(name, sizeof name, "%u.cu8", (unsigned)dev->frequency_hz);
    if (dev->recording < 0 && (dev->recording = openat(dev->folder, name, O_RDONLY)) >= 0)
        unlinkat(dev->folder, name, 0);
    ssize_t played = dev->recording >= 0 ? read(dev->recording, bytes, size) : 0;
    if (played <= 0 && dev->recording >= 0) {
        close(dev->recording);
        dev->recording = -1;
    }
    size_t filled = played > 0 ? (size_t)played : 0;
    fill_with_noise(dev, bytes + filled, size - filled);
}

static bool is_plugged_in(const rtlsdr_dev_t *dev)
{
    return faccessat(dev->folder, "serial", F_OK, 0) == 0;
}

/* Like the real one, it returns 0 when the dongle is unplugged. */
int rtlsdr_read_async(rtlsdr_dev_t *dev, rtlsdr_read_async_cb_t cb, void *ctx, uint32_t buf_num,
                      uint32_t buf_len)
{
    (void)buf_num;
    uint32_t size = buf_len && buf_len % 512 == 0 ? buf_len : 262144;
    uint8_t *bytes = malloc(size);
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    dev->is_reading = true;
    while (bytes && !dev->is_cancelled && is_plugged_in(dev)) {
        long long due_ns = due.tv_nsec + 500000000LL * size / dev->rate_hz;
        due = (struct timespec){due.tv_sec + due_ns / 1000000000, due_ns % 1000000000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
        if (!dev->is_reset || faccessat(dev->folder, "stall", F_OK, 0) == 0)
            continue;
        fill(dev, bytes, size);
        cb(bytes, size, ctx);
    }
    free(bytes);
    dev->is_cancelled = dev->is_reading = false;
    return 0;
}
