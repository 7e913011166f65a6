/* An HTTP request, as libmicrohttpd hands it over: its parts a line each, then the body. */
#include "base/json.h"
#include "fuzz.h"
#include "web/site.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define RECORDING_BYTES 1000
#define PASSWORD "sesame"

static void ask(void *has_changed, const struct web_question *question, struct web_answer *answer)
{
    *(bool *)has_changed |= question->call >= WEB_REQUEST;
    answer->value = json_pack("{s:O, s:{}}", "name", question->arguments, "health");
    json_object_update(answer->value, question->arguments);
}

static int open_recording(void *context, const char *id)
{
    (void)context, (void)id;
    int descriptor = memfd_create("recording", 0);
    REQUIRE(descriptor >= 0 && ftruncate(descriptor, RECORDING_BYTES) == 0);
    return descriptor;
}

static const char *take_header(struct fuzz_case *input)
{
    const char *line = fuzz_take_line(input);
    return *line ? line : NULL;
}

static struct web_request take_request(struct fuzz_case *input)
{
    struct web_request request = {.query = json_object()};
    request.method = fuzz_take_line(input);
    request.path = fuzz_take_line(input);
    json_object_set_new(request.query, "id", json_of_text(fuzz_take_line(input)));
    json_object_set(request.query, "key", json_object_get(request.query, "id"));
    const char **headers[] = {&request.password,      &request.host,       &request.forwarded_host,
                              &request.origin,        &request.fetch_site, &request.content_type,
                              &request.if_none_match, &request.range};
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        *headers[i] = take_header(input);
    request.is_forwarded = request.forwarded_host != NULL;
    request.body = (const char *)input->bytes;
    request.body_bytes = input->size;
    return request;
}

/* Returns whether a change was let through. */
static bool send_request(struct web_request request, const char *peer, const char *password)
{
    struct web_settings settings = web_settings_default();
    settings.password = password;
    request.peer = peer;
    bool has_changed = false;
    struct web_site *site =
        web_site_new(&settings, (struct web_backend){ask, open_recording, &has_changed});
    REQUIRE(site);
    struct web_response response = web_site_respond(site, &request, 0);
    REQUIRE(response.status >= 200 && response.status != 500);
    REQUIRE(response.fd < 0 || response.offset + response.length <= RECORDING_BYTES);
    for (size_t i = 0; i < response.header_count; i++)
        REQUIRE(!strpbrk(response.headers[i].value, "\r\n"));
    web_response_release(&response);
    web_site_free(site);
    return has_changed;
}

void fuzz_http_request(struct fuzz_case input)
{
    struct web_request request = take_request(&input);
    bool has_password = request.password && strcmp(request.password, PASSWORD) == 0;
    REQUIRE(!send_request(request, "192.0.2.1", NULL));
    REQUIRE(!send_request(request, "127.0.0.1", NULL) || !request.is_forwarded);
    REQUIRE(!send_request(request, "127.0.0.1", PASSWORD) || has_password);
    json_decref(request.query);
}
