#include "throttle.h"

#include <stdio.h>
#include <string.h>

/* The client's slot, or else the one that owes least. */
static size_t slot_for(const struct throttle *throttle, const char *peer)
{
    size_t idlest = 0;
    for (size_t i = 0; i < THROTTLE_CLIENTS; i++) {
        if (strcmp(throttle->clients[i].peer, peer) == 0)
            return i;
        if (throttle->clients[i].settled_ms < throttle->clients[idlest].settled_ms)
            idlest = i;
    }
    return idlest;
}

bool throttle_allows(const struct throttle *throttle, const char *peer, int64_t steady_ms)
{
    const struct throttle_client *client = &throttle->clients[slot_for(throttle, peer)];
    int64_t limit_ms = steady_ms + (throttle->burst - 1) * throttle->interval_ms;
    return throttle->all_settled_ms <= limit_ms &&
           (strcmp(client->peer, peer) != 0 || client->settled_ms <= limit_ms);
}

static int64_t later(int64_t a_ms, int64_t b_ms)
{
    return a_ms > b_ms ? a_ms : b_ms;
}

void throttle_spend(struct throttle *throttle, const char *peer, int units, int64_t steady_ms)
{
    struct throttle_client *client = &throttle->clients[slot_for(throttle, peer)];
    if (strcmp(client->peer, peer) != 0) {
        snprintf(client->peer, sizeof client->peer, "%s", peer);
        client->settled_ms = steady_ms;
    }
    int64_t cost_ms = units * throttle->interval_ms;
    client->settled_ms = later(client->settled_ms, steady_ms) + cost_ms;
    throttle->all_settled_ms =
        later(throttle->all_settled_ms, steady_ms) + cost_ms / THROTTLE_CROWD;
}
