/* A simulated year of 100 sensors through the registry and its store, with lost transmissions,
 * battery swaps, spikes, wraps, resets and passers-by; then the cost at ten times the sensors.
 * States are serialised, and go no further.
 *
 *   bench_year [DAYS [SENSORS]] */
#include "base/clock.h"
#include "base/json.h"
#include "base/random.h"
#include "sensors/registry.h"
#include "sensors/timeline.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define START_MS INT64_C(1767225600000) /* 2026 */
#define LEAST_READINGS_PER_S 50000
#define MOST_COST_RATIO 2.0
#define MOST_GROWTH_KB 1024
#define KIN 4 /* share a model and a channel, and read alike */
#define LOST_SHARE 0.1
#define FAULTY_SHARE 0.0005
#define SWAP_EVERY_MS (120 * DAY_MS)
#define HIGHEST_TRUE_C 40

static const struct model {
    const char *name;
    int period_s;
    const char *counter, *total; /* NULL for a thermometer */
    double tip;
    int wrap_tips;
    bool keeps_id;
} models[] = {
    {"Nexus-TH", 57},
    {"Oregon-THGR810", 53},
    {"Fineoffset-WHx080", 48, "rain_mm", "rain_total_mm", 0.3, 4096},
    {"AlectoV1-Temperature", 180},
    {"Acurite-Rain899", 60, "rain_mm", "rain_total_mm", 0.254, 16384, .keeps_id = true},
    {"Acurite-986", 120},
    {"Fineoffset-WH0290", 600},
    {"FineOffset-WH31L", 79, "strike_count", "strike_total", 1, 256, .keeps_id = true},
    {"LaCrosse-WS2310", 128},
    {"TS-FT002", 180},
};

struct transmitter {
    const struct model *model;
    int id;
    int64_t next_ms, swap_ms;
    int raw_tips;
    int64_t true_tips;
    int sound_frames; /* since its last fault or swap */
    char key[SENSOR_KEY_BYTES];
    double shown_total;
};

struct world {
    struct random random;
    struct registry *registry;
    int count;
    struct transmitter *transmitters;
    int64_t now_ms, end_ms;
    int64_t readings, swaps, wraps, resets, faults, strangers;
    int64_t mixed_up, spikes_shown, falls;
};

static double chance(struct world *world)
{
    return random_between(&world->random, 0, 1);
}

/* Each reading carries its transmitter's number as a plain field, which no rule looks at. */
static void check_update(void *context, const struct update *update)
{
    struct world *world = context;
    if (update->kind != UPDATE_STATE)
        return;
    char text[1024];
    json_dumpb(update->payload, text, sizeof text, JSON_LINE);
    int number = (int)json_number_at(update->payload, "number") - 1;
    if (number < 0) {
        world->mixed_up++;
        return;
    }
    struct transmitter *from = &world->transmitters[number];
    for (int i = 0; !from->key[0] && i < world->count; i++)
        world->mixed_up += strcmp(world->transmitters[i].key, update->device.key) == 0;
    if (!from->key[0])
        snprintf(from->key, sizeof from->key, "%s", update->device.key);
    world->mixed_up += strcmp(from->key, update->device.key) != 0;
    world->spikes_shown += json_number_at(update->payload, "temperature_C") > HIGHEST_TRUE_C;
    double total = from->model->total ? json_number_at(update->payload, from->model->total) : 0;
    world->falls += total < from->shown_total;
    from->shown_total = total;
}

static struct moment now_in(const struct world *world)
{
    return (struct moment){world->now_ms, clock_steady_ms()};
}

static void offer(struct world *world, struct reading *reading)
{
    reading->time_ms = world->now_ms;
    reading->snr_db = 20;
    world->readings++;
    registry_offer(world->registry, reading, true, now_in(world));
}

/* Three wet hours in every fifty, and none in the last hour, so that nothing stays held. */
static void count_tips(struct world *world, struct transmitter *transmitter)
{
    if (world->now_ms / HOUR_MS % 50 >= 3 || world->end_ms - world->now_ms < HOUR_MS ||
        world->now_ms - START_MS < HOUR_MS)
        return;
    int tips = (int)(chance(world) * 1.6);
    transmitter->true_tips += tips;
    transmitter->raw_tips += tips;
    world->wraps += transmitter->raw_tips >= transmitter->model->wrap_tips;
    transmitter->raw_tips %= transmitter->model->wrap_tips;
}

static void change_batteries(struct world *world, struct transmitter *transmitter)
{
    transmitter->swap_ms += SWAP_EVERY_MS;
    transmitter->next_ms += (int64_t)(chance(world) * 10 * MINUTE_MS);
    transmitter->sound_frames = 0;
    transmitter->raw_tips = 0;
    transmitter->id += transmitter->model->keeps_id ? 0 : KIN;
    *(transmitter->model->keeps_id ? &world->resets : &world->swaps) += 1;
}

static void transmit(struct world *world, int number)
{
    struct transmitter *transmitter = &world->transmitters[number];
    const struct model *model = transmitter->model;
    transmitter->next_ms += model->period_s * SECOND_MS;
    if (model->counter)
        count_tips(world, transmitter);
    /* Tips after the last transmission go with the batteries, and a reset next to the limit is a
     * wrap for all that anyone can tell. */
    bool is_last = world->now_ms >= transmitter->swap_ms && transmitter->sound_frames > 5 &&
                   world->end_ms - world->now_ms > DAY_MS &&
                   (!model->counter ||
                    (transmitter->raw_tips > 40 && transmitter->raw_tips < model->wrap_tips - 40));
    if (!is_last && chance(world) < LOST_SHARE)
        return;
    bool is_faulty = !is_last && transmitter->sound_frames > 5 && chance(world) < FAULTY_SHARE &&
                     world->end_ms - world->now_ms > HOUR_MS;
    transmitter->sound_frames = is_faulty ? 0 : transmitter->sound_frames + 1;
    world->faults += is_faulty;

    double days = (double)(world->now_ms - START_MS) / DAY_MS;
    double air_C = 10 - 12 * cos(2 * M_PI * days / 365) - 6 * cos(2 * M_PI * days) + chance(world);
    int channel = number / KIN;
    struct reading reading;
    reading_init(&reading, model->name);
    reading_set_number(&reading, "id", transmitter->id);
    reading_set_number(&reading, "channel", channel);
    reading_set_number(&reading, "battery_ok", 1);
    reading_set_number(&reading, "temperature_C", is_faulty ? 55.9 : round(10 * air_C) / 10);
    reading_set_number(&reading, "humidity", round(70 - air_C));
    reading_set_number(&reading, "number", number + 1);
    if (model->counter) {
        int tips = transmitter->raw_tips ^ (is_faulty ? model->wrap_tips / 4 : 0);
        reading_set_number(&reading, model->counter, round(1000 * model->tip * tips) / 1000);
    }
    offer(world, &reading);
    if (is_last)
        change_batteries(world, transmitter);
}

/* A car, or a stray decode that looks like kin of the first sensors. */
static void pass_by(struct world *world)
{
    bool is_car = chance(world) < 0.9;
    struct reading reading;
    reading_init(&reading, is_car ? "Toyota-TPMS" : models[0].name);
    reading_set_number(&reading, "id", (double)(1000 + world->strangers++));
    reading_set_number(&reading, "channel", 0);
    reading_set_number(&reading, "temperature_C", 15);
    offer(world, &reading);
}

static void populate(struct world *world)
{
    for (int i = 0; i < world->count; i++) {
        const struct model *model = &models[(size_t)(i / KIN) % COUNT_OF(models)];
        /* Kin get their batteries on different days, or the registry would rightly ask. */
        double turn = (i % KIN + 0.1 + 0.8 * chance(world)) / KIN;
        world->transmitters[i] = (struct transmitter){
            model, i % KIN, START_MS + (int64_t)(chance(world) * 60) * SECOND_MS,
            START_MS + (int64_t)(turn * SWAP_EVERY_MS), MAX_OF(model->wrap_tips - 100, 0)};
    }
}

static long peak_kb(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static bool judge(const struct world *world)
{
    int totals = 0;
    int wrong = 0;
    for (int i = 0; i < world->count; i++) {
        const struct transmitter *transmitter = &world->transmitters[i];
        double truth = (double)transmitter->true_tips * transmitter->model->tip;
        totals += transmitter->model->counter != NULL;
        if (fabs(truth - transmitter->shown_total) > 0.01) {
            printf("  %s shows %g for %g\n", transmitter->key, transmitter->shown_total, truth);
            wrong++;
        }
    }
    json_t *status = registry_status(world->registry);
    int sensors = (int)json_number_at(status, "sensors");
    double followed = json_number_at(json_object_get(status, "counters"), "swaps");
    json_decref(status);
    printf("  %.0f of %ld swaps followed; %ld wraps, %ld resets, %ld spikes, %ld passers-by\n"
           "  %d sensors; %d of %d totals wrong, %ld fell; %ld states mixed up, %ld with a spike\n",
           followed, (long)world->swaps, (long)world->wraps, (long)world->resets,
           (long)world->faults, (long)world->strangers, sensors, wrong, totals, (long)world->falls,
           (long)world->mixed_up, (long)world->spikes_shown);
    return sensors == world->count && followed == (double)world->swaps && wrong == 0 &&
           world->falls + world->mixed_up + world->spikes_shown == 0;
}

struct result {
    bool is_right;
    double readings_per_s;
    long growth_kb;
};

static struct result live_through(struct world *world)
{
    long early_kb = 0;
    clock_t started = clock();
    for (; world->now_ms < world->end_ms; world->now_ms += SECOND_MS) {
        for (int i = 0; i < world->count; i++)
            if (world->transmitters[i].next_ms <= world->now_ms)
                transmit(world, i);
        if (chance(world) < world->count / 12000.0)
            pass_by(world);
        if (!early_kb && 4 * (world->now_ms - START_MS) > world->end_ms - START_MS)
            early_kb = peak_kb();
    }
    registry_finish(world->registry, now_in(world));
    double per_s = (double)world->readings * CLOCKS_PER_SEC / (double)(clock() - started);
    printf("  %ld readings, %.0f a second of processor time\n"
           "  peak memory %ld kB after a quarter, %ld kB at the end\n",
           (long)world->readings, per_s, early_kb, peak_kb());
    return (struct result){judge(world), per_s, peak_kb() - early_kb};
}

static struct result simulate(int days, int count)
{
    printf("%d sensors for %d days\n", count, days);
    char folder[] = "/tmp/radio2mqtt-year-XXXXXX";
    struct world world = {
        {1}, .count = count, .now_ms = START_MS, .end_ms = START_MS + days * DAY_MS};
    struct registry_settings settings = registry_settings_default();
    struct registry_options options = {mkdtemp(folder), .is_replay = true, .publish = check_update,
                                       .context = &world};
    world.transmitters = calloc((size_t)count, sizeof *world.transmitters);
    world.registry = registry_new(&settings, &options, now_in(&world), NULL);
    struct result result = {false};
    if (options.state_dir && world.transmitters && world.registry) {
        populate(&world);
        result = live_through(&world);
        result.is_right &= !registry_problem(world.registry);
    }
    registry_free(world.registry);
    free(world.transmitters);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/sensors.db", folder);
    struct stat status;
    if (stat(path, &status) == 0)
        printf("  the store holds %.1f MB\n", (double)status.st_size / 1e6);
    remove(path);
    rmdir(folder);
    return result;
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    int days = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 365;
    int count = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 100;
    if (days < 1 || count < 1 || count > 200) {
        fprintf(stderr, "usage: bench_year [DAYS [SENSORS, at most 200]]\n");
        return 2;
    }
    struct result year = simulate(days, count);
    struct result few = simulate(MIN_OF(days, 5), count);
    struct result many = simulate(MIN_OF(days, 5), 10 * count);
    double ratio = few.readings_per_s / many.readings_per_s;
    printf("at ten times the sensors, a reading costs %.2f times as much\n", ratio);
    bool passes = year.is_right && few.is_right && many.is_right &&
                  year.readings_per_s >= LEAST_READINGS_PER_S && year.growth_kb <= MOST_GROWTH_KB &&
                  ratio <= MOST_COST_RATIO;
    puts(passes ? "pass" : "FAIL");
    return !passes;
}
