/* Stands in for a busy processor, on which paho's threads end only while the process exits: after
 * the exit handlers that the program's libraries have added since main() began. */
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TIME_TO_END_US 300000

struct start {
    void *(*routine)(void *);
    void *argument;
};

static sem_t may_end;
static atomic_int late_count;

__attribute__((constructor)) static void prepare(void)
{
    sem_init(&may_end, 0, 0);
}

__attribute__((destructor)) static void let_them_end(void)
{
    for (int i = 0; i < late_count; i++)
        sem_post(&may_end);
    usleep(TIME_TO_END_US);
    fprintf(stderr, "%d threads ended late\n", late_count);
}

static void *run_and_linger(void *context)
{
    struct start start = *(struct start *)context;
    free(context);
    void *result = start.routine(start.argument);
    while (sem_wait(&may_end) != 0) {
    }
    return result;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *),
                   void *argument)
{
    __typeof__(pthread_create) *create = dlsym(RTLD_NEXT, "pthread_create");
    Dl_info owner;
    if (!dladdr(routine, &owner) || !strstr(owner.dli_fname, "paho"))
        return create(thread, attributes, routine, argument);
    struct start *start = malloc(sizeof *start);
    if (!start)
        abort();
    *start = (struct start){routine, argument};
    late_count++;
    return create(thread, attributes, run_and_linger, start);
}
