/* A caller's description of a telephone call. */
#include "fuzz.h"
#include "output/sip_sdp.h"

void fuzz_sdp(struct fuzz_case input)
{
    struct sdp_self self = {"127.0.0.1", 4000};
    struct sdp_agreement agreement;
    if (sdp_agree((const char *)input.bytes, input.size, &self, &agreement))
        REQUIRE(agreement.port > 0 && agreement.port <= UINT16_MAX && agreement.reply[0]);
}
