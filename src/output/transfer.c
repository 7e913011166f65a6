#include "transfer.h"

#include "version.h"

#define CONNECT_TIMEOUT_S 15L
#define TIMEOUT_S 60L
#define CANCEL_CHECK_MS 100

static size_t drop_reply(char *bytes, size_t size, size_t count, void *context)
{
    (void)bytes, (void)context;
    return size * count;
}

CURL *transfer_new(const struct transfer_target *target, struct error *err)
{
    CURL *curl = curl_easy_init();
    if (!curl) {
        error_set(err, "libcurl did not start");
        return NULL;
    }
    curl_easy_setopt(curl, CURLOPT_URL, target->url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, target->protocols);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "radio2mqtt/" RADIO2MQTT_VERSION);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, drop_reply);
    if (target->username) {
        curl_easy_setopt(curl, CURLOPT_USERNAME, target->username);
        curl_easy_setopt(curl, CURLOPT_PASSWORD, target->password ? target->password : "");
    }
    if (target->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, target->ca_file);
    return curl;
}

static CURLcode perform(CURLM *multi, const atomic_bool *cancel)
{
    int running = 1;
    while (curl_multi_perform(multi, &running) == CURLM_OK && running && !(cancel && *cancel))
        curl_multi_poll(multi, NULL, 0, CANCEL_CHECK_MS, NULL);
    const CURLMsg *message = curl_multi_info_read(multi, &running);
    return message ? message->data.result : CURLE_ABORTED_BY_CALLBACK;
}

bool transfer_run(CURL *curl, const atomic_bool *cancel, long *status, struct error *err)
{
    char detail[CURL_ERROR_SIZE] = "";
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail);
    CURLM *multi = curl_multi_init();
    CURLcode code = CURLE_OUT_OF_MEMORY;
    if (multi && curl_multi_add_handle(multi, curl) == CURLM_OK)
        code = perform(multi, cancel);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, status);
    if (code == CURLE_LOGIN_DENIED)
        error_set(err, "the server refused the login; check username and password");
    else if (code == CURLE_PEER_FAILED_VERIFICATION)
        error_set(err, "%s; check the server's name, or give its authority as ca_file", detail);
    else if (code == CURLE_USE_SSL_FAILED)
        error_set(err, "the server offers no STARTTLS; use its smtps:// port, or starttls: off");
    else if (code != CURLE_OK)
        error_set(err, "%s", detail[0] ? detail : curl_easy_strerror(code));
    curl_multi_remove_handle(multi, curl);
    curl_easy_cleanup(curl);
    curl_multi_cleanup(multi);
    return code == CURLE_OK;
}
