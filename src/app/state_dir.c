#include "app/state_dir.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_folder(const char *path)
{
    char part[PATH_MAX];
    text_copy(part, sizeof part, path);
    for (char *slash = part; *part && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(part, 0755);
        *slash = '/';
    }
    /* It tells when doors open, and so when nobody is home. */
    if (mkdir(path, 0750) != 0 && errno != EEXIST)
        return -1;
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

enum state_dir_result state_dir_lock(const char *path, int *fd, struct error *err)
{
    /* Locking the folder itself needs no write, so it works on a full or read-only disk. */
    *fd = open_folder(path);
    if (*fd >= 0 && flock(*fd, LOCK_EX | LOCK_NB) == 0)
        return STATE_DIR_LOCKED;
    int problem = errno;
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
    if (problem == EWOULDBLOCK) {
        error_set(err,
                  "the state_dir %s is in use by another gateway; stop that one, or give this one "
                  "a state_dir of its own",
                  path);
        return STATE_DIR_IN_USE;
    }
    error_set(err,
              "the state_dir %s cannot be used: %s; name a local folder that this user may write",
              path, strerror(problem));
    return STATE_DIR_UNUSABLE;
}
