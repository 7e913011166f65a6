#include "output/alert_recordings.h"

#include "model/alert.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sndfile.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WAV_HEADER_BYTES 44
#define PART_NAME "unfinished.part" /* one name, so that crashes leave no heap of them */

bool recording_path(const char *state_dir, const char *id, char path[PATH_MAX])
{
    size_t length = strspn(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdef0123456789-");
    return length && length < ALERT_ID_SIZE && !id[length] &&
           snprintf(path, PATH_MAX, "%s/recordings/%s.wav", state_dir, id) < PATH_MAX;
}

/* Returns the size of all recordings, and names the oldest. */
static int64_t survey(DIR *folder, char oldest[NAME_MAX + 1])
{
    int64_t total_bytes = 0;
    double oldest_s = 0;
    rewinddir(folder);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        struct stat status;
        const char *extension = strrchr(entry->d_name, '.');
        if (!extension || strcmp(extension, ".wav") != 0 ||
            fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) || !status.st_size)
            continue;
        double time_s = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
        if (!total_bytes || time_s < oldest_s) {
            oldest_s = time_s;
            snprintf(oldest, NAME_MAX + 1, "%s", entry->d_name);
        }
        total_bytes += status.st_size;
    }
    return total_bytes;
}

static void make_room(const char *folder_path, int64_t most_bytes)
{
    DIR *folder = opendir(folder_path);
    if (!folder)
        return;
    char oldest[NAME_MAX + 1] = "";
    while (survey(folder, oldest) > most_bytes && !unlinkat(dirfd(folder), oldest, 0))
        continue;
    closedir(folder);
}

static bool write_wav(const char *path, const int16_t *audio, size_t count, struct error *err)
{
    SF_INFO info = {.samplerate = ALERT_AUDIO_RATE_HZ,
                    .channels = 1,
                    .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    bool is_written = file && sf_write_short(file, audio, (sf_count_t)count) == (sf_count_t)count;
    if (!is_written)
        error_set(err, "cannot write %s: %s", path, sf_strerror(file));
    if (file && sf_close(file) && is_written)
        return error_set(err, "cannot finish %s", path);
    return is_written;
}

bool recording_save(const char *state_dir, const char *id, const int16_t *audio, size_t count,
                    int64_t most_bytes, struct error *err)
{
    char path[PATH_MAX], folder[PATH_MAX], part[PATH_MAX];
    if (!recording_path(state_dir, id, path) || most_bytes <= WAV_HEADER_BYTES)
        return error_set(err, "there is no place for the recording");
    snprintf(folder, sizeof folder, "%s/recordings", state_dir);
    snprintf(part, sizeof part, "%s/" PART_NAME, folder);
    if (mkdir(folder, 0777) && errno != EEXIST)
        return error_set(err, "cannot make %s: %s", folder, strerror(errno));
    count = (size_t)MIN_OF((int64_t)count, (most_bytes - WAV_HEADER_BYTES) / 2);
    make_room(folder, most_bytes - WAV_HEADER_BYTES - 2 * (int64_t)count);
    bool is_saved =
        write_wav(part, audio, count, err) &&
        (!rename(part, path) || error_set(err, "cannot make %s: %s", path, strerror(errno)));
    if (!is_saved)
        unlink(part);
    return is_saved;
}

bool recording_exists(const char *state_dir, const char *id)
{
    char path[PATH_MAX];
    return recording_path(state_dir, id, path) && !access(path, F_OK);
}

void recording_remove(const char *state_dir, const char *id)
{
    char path[PATH_MAX];
    if (recording_path(state_dir, id, path))
        unlink(path);
}
