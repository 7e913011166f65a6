#include "child_process.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRACE_MS 1000
#define CHECK_MS 10

/* It gets a process group of its own, so that a whole pipeline can be ended, and none of our
 * descriptors, blocked signals or ignored ones. */
static int spawn(pid_t *id, const char *const *command, int output, int messages)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    int failure =
        posix_spawnp(id, command[0], &actions, &attributes, (char *const *)command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static void close_pipes(struct child_process *child)
{
    close(child->output);
    close(child->messages);
    *child = (struct child_process){0, -1, -1};
}

bool child_start(struct child_process *child, const char *const *command, struct input_error *err)
{
    int output[2] = {-1, -1}, messages[2] = {-1, -1};
    int failure = pipe2(output, O_CLOEXEC) || pipe2(messages, O_CLOEXEC)
                      ? errno
                      : spawn(&child->id, command, output[1], messages[1]);
    close(output[1]);
    close(messages[1]);
    child->output = output[0];
    child->messages = messages[0];
    if (failure) {
        close_pipes(child);
        return input_fail(err, input_cause_of_errno(failure), "cannot run %s: %s", command[0],
                          strerror(failure));
    }
    fcntl(child->output, F_SETFL, O_NONBLOCK);
    fcntl(child->messages, F_SETFL, O_NONBLOCK);
    return true;
}

/* It is left unreaped, which keeps its id from being given to a stranger. */
static bool has_exited(pid_t id)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)id, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

int child_stop(struct child_process *child)
{
    pid_t id = child->id;
    int status = 0;
    if (!id)
        return status;
    close_pipes(child);
    for (int waited_ms = 0; waited_ms < GRACE_MS && !has_exited(id); waited_ms += CHECK_MS) {
        /* One that has closed its output is usually about to exit with a status worth having. */
        if (waited_ms == 5 * CHECK_MS)
            kill(-id, SIGTERM);
        clock_sleep_ms(CHECK_MS);
    }
    kill(-id, SIGKILL);
    while (waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}
