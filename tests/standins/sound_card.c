/* Makes ALSA's `null` device behave as a sound card that can fail, by LD_PRELOAD.
 *
 * It is plugged in while $STANDIN_SOUND/card exists, and gives nothing while `stall` exists there.
 * Each opening, read of sound and read of an unplugged card adds a byte to `opens`, `reads` or
 * `losses`. */
#include <alsa/asoundlib.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>

#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
#define PERIOD_US 20000
#define PERIOD_FRAMES 160

static bool touch(const char *name, int flags)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", getenv("STANDIN_SOUND"), name);
    int file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | flags, 0666);
    bool is_done = file >= 0 && (!flags || write(file, ".", 1) == 1);
    if (file >= 0)
        close(file);
    return is_done;
}

int snd_pcm_open(snd_pcm_t **pcm, const char *name, snd_pcm_stream_t stream, int mode)
{
    if (!touch("card", 0) || !touch("opens", O_CREAT))
        return -ENOENT;
    return NEXT(snd_pcm_open)(pcm, name, stream, mode);
}

int snd_pcm_wait(snd_pcm_t *pcm, int timeout)
{
    (void)pcm, (void)timeout;
    return usleep(PERIOD_US) == 0;
}

snd_pcm_sframes_t snd_pcm_readi(snd_pcm_t *pcm, void *buffer, snd_pcm_uframes_t size)
{
    if (!touch("card", 0)) {
        touch("losses", O_CREAT);
        return -ENODEV;
    }
    if (touch("stall", 0) || !touch("reads", O_CREAT))
        return -EAGAIN;
    return NEXT(snd_pcm_readi)(pcm, buffer, size < PERIOD_FRAMES ? size : PERIOD_FRAMES);
}
