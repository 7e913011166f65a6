/* A live registry with a clock that the test moves, and all that it has published. */
#ifndef SUPPORT_HOUSEHOLD_H
#define SUPPORT_HOUSEHOLD_H

#include "config/reader.h"
#include "sensors/registry.h"

struct household {
    char folder[64];
    struct moment now;
    struct config_document *document;
    struct registry_settings *settings;
    struct registry *registry;
    json_t *devices; /* by key: {state, online, events, fields: {key: whether the table has it}} */
};

/* Makes a state folder, and starts nothing. The clock stands at noon on 10 March 2026, UTC. */
struct household household_new(void);
void household_free(struct household *house);
/* Also starts it again, as after a kill: nothing pending is published or saved. */
void household_start(struct household *house, const char *yaml);
void household_reload(struct household *house, const char *yaml);

/* Takes a reading as rtl_433 prints it, with single quotes for double. */
void household_hear(struct household *house, const char *format, ...) PRINTF_LIKE(2, 3);
void household_wait(struct household *house, int64_t duration_ms);

/* NAN if the latest state has no such number. */
double household_value(const struct household *house, const char *key, const char *field);
bool household_is_online(const struct household *house, const char *key);

#endif
