#include "web/site.h"

#include "access.h"
#include "response.h"
#include "routes.h"
#include "throttle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct web_site {
    const struct web_settings *settings;
    struct web_backend backend;
    struct throttle requests;
    struct throttle guesses;
};

struct web_site *web_site_new(const struct web_settings *settings, struct web_backend backend)
{
    struct web_site *site = malloc(sizeof *site);
    if (site)
        *site = (struct web_site){
            .settings = settings,
            .backend = backend,
            .requests = {.interval_ms = 1000 / WEB_REQUESTS_PER_S, .burst = WEB_REQUEST_BURST},
            .guesses = {.interval_ms = 60000 / WEB_GUESSES_PER_MIN, .burst = WEB_GUESSES_PER_MIN},
        };
    return site;
}

void web_site_free(struct web_site *site)
{
    free(site);
}

static struct web_response refuse(enum access access)
{
    bool lacks_password = access == ACCESS_NO_PASSWORD || access == ACCESS_WRONG_PASSWORD;
    unsigned status = lacks_password                      ? MHD_HTTP_UNAUTHORIZED
                      : access == ACCESS_TOO_MANY_GUESSES ? MHD_HTTP_TOO_MANY_REQUESTS
                                                          : MHD_HTTP_FORBIDDEN;
    struct web_response response = response_error(status, access_explain(access));
    /* A Basic challenge would have the browser keep the password, and send it by itself. */
    if (lacks_password)
        response_add_header(&response, "WWW-Authenticate", "Bearer realm=\"radio2mqtt\"");
    return response;
}

static struct web_response refuse_method(const char *allowed)
{
    struct web_response response =
        response_error(MHD_HTTP_METHOD_NOT_ALLOWED, "Read with GET, and make changes with POST.");
    response_add_header(&response, "Allow", "%s", allowed);
    return response;
}

static struct web_response refuse_rate(void)
{
    struct web_response response =
        response_error(MHD_HTTP_TOO_MANY_REQUESTS, "Too many requests. Try again in a second.");
    response_add_header(&response, "Retry-After", "1");
    return response;
}

static enum access check_change(struct web_site *site, const struct web_request *request,
                                int64_t steady_ms)
{
    bool may_guess = throttle_allows(&site->guesses, request->peer, steady_ms);
    enum access access = access_to_change(site->settings, request, may_guess);
    if (access == ACCESS_WRONG_PASSWORD)
        throttle_spend(&site->guesses, request->peer, 1, steady_ms);
    return access;
}

/* Lets the page ask for the password before a change, and not after one has failed. */
static struct web_response describe_access(struct web_site *site, const struct web_request *request,
                                           int64_t steady_ms)
{
    enum access access = check_change(site, request, steady_ms);
    bool needs_password = access == ACCESS_NO_PASSWORD || access == ACCESS_WRONG_PASSWORD ||
                          access == ACCESS_TOO_MANY_GUESSES;
    return response_json(MHD_HTTP_OK,
                         json_pack("{s:b, s:b, s:s?}", "may_change", access == ACCESS_GRANTED,
                                   "needs_password", needs_password, "reason",
                                   access == ACCESS_GRANTED ? NULL : access_explain(access)));
}

/* Browsers send a form to any site without asking it first, but never one of this type. */
static bool is_json(const char *content_type)
{
    static const char type[] = "application/json";
    return content_type && strncasecmp(content_type, type, strlen(type)) == 0 &&
           strchr("; ", content_type[strlen(type)]);
}

static struct web_response make_change(const struct route *route, struct exchange *exchange)
{
    const struct web_request *request = exchange->request;
    if ((request->body_bytes > 0 || request->content_type) && !is_json(request->content_type))
        return response_error(MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                              "Send a JSON object, with Content-Type: application/json.");
    json_error_t problem = {0};
    json_t *body = request->body_bytes == 0
                       ? json_object()
                       : json_loadb(request->body, request->body_bytes, 0, &problem);
    struct web_response response;
    if (json_is_object(body)) {
        exchange->question.arguments = body;
        response = route->answer(exchange);
    } else {
        char message[JSON_ERROR_TEXT_LENGTH + 40];
        snprintf(message, sizeof message, "The body is not a JSON object: %s.",
                 body ? "it is a list" : problem.text);
        response = response_error(MHD_HTTP_BAD_REQUEST, message);
    }
    json_decref(body);
    return response;
}

struct web_response web_site_respond(struct web_site *site, const struct web_request *request,
                                     int64_t steady_ms)
{
    const struct route *route = route_find(request->path);
    int cost = route ? route->cost : 1;
    if (cost > 0 && !throttle_allows(&site->requests, request->peer, steady_ms))
        return refuse_rate();
    throttle_spend(&site->requests, request->peer, cost, steady_ms);

    enum access access = access_to_read(site->settings, request);
    if (access != ACCESS_GRANTED)
        return refuse(access);

    bool is_read = strcmp(request->method, "GET") == 0 || strcmp(request->method, "HEAD") == 0;
    bool is_change = route && route->is_change;
    if (is_change ? strcmp(request->method, "POST") != 0 : !is_read)
        return !route && strncmp(request->path, "/api/", strlen("/api/")) == 0
                   ? route_file(request)
                   : refuse_method(is_change ? "POST" : "GET, HEAD");
    if (strcmp(request->path, "/api/access") == 0)
        return describe_access(site, request, steady_ms);
    if (!route)
        return route_file(request);

    struct exchange exchange = {
        &site->backend, request, {route->call, route->verb, request->query}};
    if (!is_change)
        return route->answer(&exchange);
    access = check_change(site, request, steady_ms);
    return access == ACCESS_GRANTED ? make_change(route, &exchange) : refuse(access);
}
