#include "serial_port.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

static speed_t speed_of(int baud)
{
    static const struct {
        int baud;
        speed_t speed;
    } speeds[] = {{2400, B2400},     {4800, B4800},     {9600, B9600},     {19200, B19200},
                  {38400, B38400},   {57600, B57600},   {115200, B115200}, {230400, B230400},
                  {460800, B460800}, {500000, B500000}, {921600, B921600}, {1000000, B1000000}};
    for (size_t i = 0; i < COUNT_OF(speeds); i++)
        if (speeds[i].baud == baud)
            return speeds[i].speed;
    return B0;
}

bool input_is_baud(int baud)
{
    return speed_of(baud) != B0;
}

bool serial_port_set_baud(int descriptor, int baud)
{
    struct termios mode;
    if (tcgetattr(descriptor, &mode) != 0)
        return false;
    cfmakeraw(&mode);
    mode.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
    mode.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    /* With HUPCL, every opening resets an Arduino, which is the one cure for a hung sketch. */
    mode.c_cflag |= CLOCAL | CREAD | HUPCL;
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    return cfsetspeed(&mode, speed_of(baud)) == 0 && tcsetattr(descriptor, TCSANOW, &mode) == 0;
}

static void explain_absence(const char *path, struct input_error *err)
{
    char present[320] = "";
    glob_t ports = {0};
    if (glob("/dev/serial/by-id/*", 0, NULL, &ports) == 0)
        for (size_t i = 0; i < ports.gl_pathc; i++)
            text_append(present, sizeof present, "%s%s",
                        i ? ", " : "; there is now: ", ports.gl_pathv[i]);
    globfree(&ports);
    input_fail(err, CAUSE_ABSENT,
               "there is no serial port %s; plug the board in (a container needs --device %s)%s",
               path, path, present);
}

static void explain(const char *path, int problem, struct input_error *err)
{
    enum input_cause cause = problem == EWOULDBLOCK ? CAUSE_BUSY : input_cause_of_errno(problem);
    if (cause == CAUSE_ABSENT)
        explain_absence(path, err);
    else if (cause == CAUSE_PERMISSION)
        input_fail(err, cause,
                   "no permission to open %s; add this user to its group (sudo usermod -aG dialout "
                   "$USER) and log in again",
                   path);
    else if (cause == CAUSE_BUSY)
        input_fail(err, cause,
                   "%s is in use; close the Arduino IDE's serial monitor, or whatever else has it",
                   path);
    else if (problem == ENOTTY || problem == EISDIR)
        input_fail(err, CAUSE_SETTINGS, "%s is not a serial port; look in /dev/serial/by-id", path);
    else
        input_fail(err, cause, "cannot open %s: %s", path, strerror(problem));
}

int serial_port_open(const char *path, int baud, struct input_error *err)
{
    int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    /* Two readers of one port would each get half of every line. */
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) == 0 &&
        serial_port_set_baud(descriptor, baud))
        return descriptor;
    explain(path, errno, err);
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}
