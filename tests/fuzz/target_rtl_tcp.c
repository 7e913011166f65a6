/* What an rtl_tcp server sends. */
#include "fuzz.h"
#include "input/rtl_tcp.h"

#include <sys/socket.h>
#include <unistd.h>

void fuzz_rtl_tcp(struct fuzz_case input)
{
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    REQUIRE(send(ends[1], input.bytes, input.size, 0) >= 0 && shutdown(ends[1], SHUT_WR) == 0);
    struct input_settings settings = input_settings_default(INPUT_RTL_TCP);
    struct input_error err;
    struct input *remote = rtl_tcp_adopt(&settings, ends[0], &err);
    REQUIRE(remote);
    fuzz_listen(remote);
    close(ends[1]);
}
