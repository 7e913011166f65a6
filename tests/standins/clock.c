/* Stands in for the machine's clocks. The file that $STANDIN_CLOCK names holds two int64 numbers of
 * seconds, which a test may change at any time: one is added to the calendar's clock, and the other
 * to the steady one. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

/* Keeps the steady clock far from 1970 and from today, so that a deadline shows whose it is. */
#define STEADY_START_S 300000000

static const volatile int64_t *offsets_s;

__attribute__((constructor)) static void map_offsets(void)
{
    const char *path = getenv("STANDIN_CLOCK");
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    void *mapped = mmap(NULL, 2 * sizeof(int64_t), PROT_READ, MAP_SHARED, file, 0);
    if (mapped == MAP_FAILED)
        abort();
    close(file);
    offsets_s = mapped;
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = (int)syscall(SYS_clock_gettime, clock, now);
    if (offsets_s && clock == CLOCK_REALTIME)
        now->tv_sec += offsets_s[0];
    if (offsets_s && clock == CLOCK_MONOTONIC)
        now->tv_sec += offsets_s[1] + STEADY_START_S;
    return result;
}

time_t time(time_t *out)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (out)
        *out = now.tv_sec;
    return now.tv_sec;
}

int gettimeofday(struct timeval *out, void *zone)
{
    (void)zone;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *out = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    return 0;
}

/* The same instant on the kernel's steady clock, but never more than a minute away: the calendar
 * may have jumped since the caller read it. */
static struct timespec real_deadline(const struct timespec *deadline)
{
    struct timespec now, real;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (llabs(deadline->tv_sec - now.tv_sec) > STEADY_START_S / 2)
        clock_gettime(CLOCK_REALTIME, &now);
    int64_t left_ns =
        (deadline->tv_sec - now.tv_sec) * INT64_C(1000000000) + deadline->tv_nsec - now.tv_nsec;
    syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &real);
    int64_t end_ns = real.tv_nsec + (left_ns < 0 || left_ns > INT64_C(60000000000) ? 0 : left_ns);
    return (struct timespec){real.tv_sec + end_ns / 1000000000, end_ns % 1000000000};
}

int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                           const struct timespec *abstime)
{
    struct timespec real = real_deadline(abstime);
    return pthread_cond_clockwait(cond, mutex, CLOCK_MONOTONIC, &real);
}

int sem_timedwait(sem_t *sem, const struct timespec *abstime)
{
    struct timespec real = real_deadline(abstime);
    return sem_clockwait(sem, CLOCK_MONOTONIC, &real);
}
