#include "input/capture.h"

#include "base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A decoder needs some noise before a burst to find the floor. */
#define LEAD_IN_US 250000
#define LEAD_OUT_US 100000
#define MOST_SAMPLES (2 << 20)
#define LEAST_PULSES 8
/* A jammed band must not wear out an SD card: a run of files, then one every two seconds. */
#define COST_US 2000000
#define FILES_IN_A_RUN 20
#define OOK_PACKAGE_PULSES 1199 /* the most that rtl_433 reads in one */
#define PART_NAME ".saving"

/* 0 unless the name is one that we would give, so that nothing else is ever deleted. */
static long number_of(const char *name)
{
    if (name[0] != 'g' || !isdigit((unsigned char)name[1]))
        return 0;
    char *end;
    long number = strtol(name + 1, &end, 10);
    const char *dot = strrchr(name, '.');
    bool is_ours = (*end == '_' || end == dot) && dot &&
                   (strcmp(dot, ".cu8") == 0 || strcmp(dot, ".ook") == 0);
    return is_ours && number < INT_MAX ? number : 0;
}

static int is_capture(const struct dirent *entry)
{
    return number_of(entry->d_name) > 0;
}

static int newest_first(const struct dirent **a, const struct dirent **b)
{
    return (int)(number_of((*b)->d_name) - number_of((*a)->d_name));
}

/* Deletes the oldest until another file of this size fits. Returns the number for it. */
static long make_room(const struct capture_settings *settings, int folder, int64_t bytes)
{
    struct dirent **entries = NULL;
    int count = scandirat(folder, ".", &entries, is_capture, newest_first);
    long number = count > 0 ? number_of(entries[0]->d_name) + 1 : 1;
    for (int i = 0; i < count; i++) {
        struct stat status;
        if (fstatat(folder, entries[i]->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
            bytes += status.st_size;
        if (bytes > settings->most_bytes || i + 1 >= settings->most_files)
            unlinkat(folder, entries[i]->d_name, 0);
        free(entries[i]);
    }
    free(entries);
    return number;
}

static int open_folder(const char *path)
{
    char part[PATH_MAX];
    text_copy(part, sizeof part, path);
    for (char *slash = part; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(part, 0777);
        *slash = '/';
    }
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return -1;
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* A file appears only when it is whole. */
static bool save(const struct capture_settings *settings, const char *name_end, const void *bytes,
                 size_t size)
{
    int folder = open_folder(settings->folder);
    if (folder < 0)
        return false;
    char name[96];
    snprintf(name, sizeof name, "g%03ld%s", make_room(settings, folder, (int64_t)size), name_end);
    int file =
        openat(folder, PART_NAME, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (file >= 0)
        errno = ENOSPC; /* what a short write means */
    bool is_saved = file >= 0 && write(file, bytes, size) == (ssize_t)size &&
                    renameat(folder, PART_NAME, folder, name) == 0;
    int problem = errno;
    if (file >= 0)
        close(file);
    if (!is_saved)
        unlinkat(folder, PART_NAME, 0);
    close(folder);
    errno = problem;
    return is_saved;
}

static void *samples_of(const struct burst_report *burst, const struct receiver *receiver,
                        double rate_hz, int64_t most_bytes, size_t *size)
{
    int64_t start_us = MAX_OF(burst->start_us - LEAD_IN_US, 0);
    int64_t end_us = burst->end_us + LEAD_OUT_US;
    double wanted = ceil((double)(end_us - start_us) * rate_hz / 1e6);
    size_t capacity = (size_t)MIN_OF(wanted, MIN_OF(MOST_SAMPLES, (double)most_bytes / 2));
    uint8_t *cu8 = malloc(2 * capacity);
    *size = cu8 ? 2 * receiver_copy_samples(receiver, start_us, end_us, cu8, capacity) : 0;
    return cu8;
}

static void *pulses_of(const struct pulse_train *train, size_t *size)
{
    char *text = NULL;
    FILE *stream = open_memstream(&text, size);
    if (!stream)
        return NULL;
    fputs(";pulse data\n;version 1\n;timescale 1us\n", stream);
    for (size_t first = 0; first < train->count; first += OOK_PACKAGE_PULSES) {
        size_t count = MIN_OF(train->count - first, OOK_PACKAGE_PULSES);
        fprintf(stream, ";%s %zu pulses\n", train->modulation == MODULATION_FSK ? "fsk" : "ook",
                count);
        if (train->frequency_hz)
            fprintf(stream, ";freq1 %.0f\n", train->frequency_hz);
        for (size_t i = first; i < first + count; i++)
            fprintf(stream, "%.0f %.0f\n", train->pulses[i].mark_us, train->pulses[i].gap_us);
        fputs(";end\n", stream);
    }
    fclose(stream);
    return text;
}

bool capture_burst(struct capture *capture, const struct burst_report *burst,
                   const struct receiver *receiver, const struct sample_stream *stream,
                   struct error *err)
{
    const struct capture_settings *settings = capture->settings;
    if (!burst->train || burst->train->count < LEAST_PULSES ||
        capture->paid_until_us - burst->end_us >= (int64_t)FILES_IN_A_RUN * COST_US)
        return true;
    capture->paid_until_us = MAX_OF(capture->paid_until_us, burst->end_us) + COST_US;

    char name_end[64] = "";
    if (stream->frequency_hz)
        text_append(name_end, sizeof name_end, "_%.10gM", stream->frequency_hz / 1e6);
    if (receiver)
        text_append(name_end, sizeof name_end, "_%.10gk", stream->rate_hz / 1e3);
    bool saves_samples = receiver && settings->format == CAPTURE_CU8;
    text_append(name_end, sizeof name_end, "%s", saves_samples ? ".cu8" : ".ook");
    size_t size = 0;
    void *bytes = saves_samples
                      ? samples_of(burst, receiver, stream->rate_hz, settings->most_bytes, &size)
                      : pulses_of(burst->train, &size);
    bool is_saved = bytes && (!size || save(settings, name_end, bytes, size));
    if (!is_saved)
        error_set(err, "cannot save a burst in %s: %s", settings->folder, strerror(errno));
    capture->saved += is_saved && size;
    free(bytes);
    return is_saved;
}
