/* The forwarders that call web servers. */
#include "forward.h"

#include "base/json.h"
#include "transfer.h"

#include <stdlib.h>
#include <string.h>

/* The names and order of PiWxRx's fields, which its web site and SOAP service expect. */
#define QUERY \
    "Originator=@O&Agency=@A&Bulletin=@B&TimeofIssue=@T&DateofIssue=@D&PurgeTime=@P&Areas=@R"
#define ENVELOPE                                                                                   \
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"                                                 \
    "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\"><s:Body>"                   \
    "<PostSame xmlns=\"@U\"><Originator>@O</Originator><Agency>@A</Agency><Bulletin>@B</Bulletin>" \
    "<TimeofIssue>@T</TimeofIssue><DateofIssue>@D</DateofIssue><PurgeTime>@P</PurgeTime>"          \
    "<Areas>@R</Areas></PostSame></s:Body></s:Envelope>\n"

struct request {
    const char *url;
    const char *content_type, *body; /* NULL for a GET */
    const char *soap_action;
};

static void add_header(struct curl_slist **headers, const char *name, const char *value)
{
    char *line;
    if (!value || asprintf(&line, "%s%s", name, value) < 0)
        return;
    struct curl_slist *longer = curl_slist_append(*headers, line);
    *headers = longer ? longer : *headers;
    free(line);
}

static bool send_request(const struct forward_attempt *attempt, const struct request *request,
                         struct error *err)
{
    const struct forwarder_settings *settings = attempt->settings;
    if (!request->url || (request->content_type && !request->body))
        return error_set(err, "no memory for the request");
    CURL *curl =
        transfer_new(&(struct transfer_target){request->url, "http,https", settings->username,
                                               settings->password, settings->ca_file},
                     err);
    if (!curl)
        return false;
    struct curl_slist *headers = NULL;
    add_header(&headers, "Content-Type: ", request->content_type);
    add_header(&headers, "SOAPAction: ", request->soap_action);
    add_header(&headers, "Authorization: Bearer ", settings->token);
    add_header(&headers, "Idempotency-Key: ", attempt->id);
    add_header(&headers, "Expect:", ""); /* small servers do not answer it */
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    if (request->body)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body);
    long status = 0;
    bool is_answered = transfer_run(curl, attempt->cancel, &status, err);
    curl_slist_free_all(headers);
    if (is_answered && status / 100 != 2)
        return error_set(err, "the server answered with HTTP status %ld%s", status,
                         status / 100 == 3 ? "; set url to where it redirects" : "");
    return is_answered;
}

static char *url_with_query(const struct forward_attempt *attempt)
{
    const char *base = attempt->settings->url;
    char *query = template_expand(QUERY, &attempt->values, MARKUP_URL), *url = NULL;
    int length = (int)strcspn(base, "#");
    if (query &&
        asprintf(&url, "%.*s%c%s", length, base, memchr(base, '?', length) ? '&' : '?', query) < 0)
        url = NULL;
    free(query);
    return url;
}

bool forward_by_http(const struct forward_attempt *attempt, struct error *err)
{
    bool is_query = attempt->settings->is_query;
    char *text = is_query ? url_with_query(attempt) : json_dumps(attempt->values.alert, JSON_LINE);
    struct request request =
        is_query ? (struct request){text}
                 : (struct request){attempt->settings->url, "application/json", text};
    bool is_sent = send_request(attempt, &request, err);
    free(text);
    return is_sent;
}

bool forward_by_soap(const struct forward_attempt *attempt, struct error *err)
{
    const struct forwarder_settings *settings = attempt->settings;
    char *body =
        template_expand(settings->body ? settings->body : ENVELOPE, &attempt->values, MARKUP_XML);
    bool is_sent = send_request(
        attempt,
        &(struct request){settings->url, "text/xml; charset=utf-8", body, settings->soap_action},
        err);
    free(body);
    return is_sent;
}
