#include "app/command.h"
#include "app/report.h"
#include "base/clock.h"
#include "base/measure.h"

#include <getopt.h>
#include <stdlib.h>
#include <strings.h>

#define GO_ON (-1)
#define MOST_DAYS 366

static const char help[] =
    "Usage: radio2mqtt report [-c FILE] [OPTION...]\n"
    "\n"
    "Prints the weekly report: low batteries, silent sensors, highs, lows and rain, good and bad\n"
    "packets, and the weather alerts. It reads what the gateway has stored, while that runs or "
    "not.\n"
    "\n"
    "Options:\n"
    "  -c, --config FILE    the gateway's configuration\n"
    "      --days N         how many days it covers (default: 7)\n"
    "      --until TIME     when they end, such as 2026-03-02T07:00:00 (default: now)\n"
    "      --units UNITS    metric or us (default: report.units)\n"
    "      --format FORMAT  text (the default) or html\n"
    "      --mail           send it as report.email says, and print nothing\n"
    "\n"
    "Example:\n"
    "  radio2mqtt report -c radio2mqtt.yaml --days 30\n";

struct job {
    const char *config_path;
    struct report_request request;
    bool has_units, is_html, is_mailed;
};

static int complain(int status, const char *text)
{
    fprintf(stderr, "radio2mqtt report: %s\n", text);
    return status;
}

static int read_either(const char *flag, const char *first, const char *second, bool *is_second)
{
    *is_second = strcasecmp(optarg, second) == 0;
    return *is_second || strcasecmp(optarg, first) == 0
               ? GO_ON
               : usage_error("report", "%s takes %s or %s, not '%s'", flag, first, second, optarg);
}

/* A date alone is the midnight at which that day begins. */
static int read_until(int64_t *until_ms)
{
    char midnight[TIME_TEXT_BYTES];
    snprintf(midnight, sizeof midnight, "%sT00:00:00", optarg);
    return time_parse(optarg, until_ms) || time_parse(midnight, until_ms)
               ? GO_ON
               : usage_error("report", "--until takes a time like 2026-03-02T07:00:00, not '%s'",
                             optarg);
}

static int read_option(struct job *job, int option, char **argv)
{
    int64_t days = 0;
    switch (option) {
    case 'c':
        job->config_path = optarg;
        return GO_ON;
    case 'd':
        if (!measure_integer(optarg, &days) || days < 1 || days > MOST_DAYS)
            return usage_error("report", "--days takes 1 to %d, not '%s'", MOST_DAYS, optarg);
        job->request.days = (int)days;
        return GO_ON;
    case 't':
        return read_until(&job->request.until_ms);
    case 'u':
        job->has_units = true;
        return read_either("--units", "metric", "us", &job->request.has_us_units);
    case 'F':
        return read_either("--format", "text", "html", &job->is_html);
    case 'm':
        job->is_mailed = true;
        return GO_ON;
    default:
        return option_error(argv, option);
    }
}

static int deliver(struct job *job, const struct settings *settings)
{
    if (job->is_mailed && !settings->report.is_mailed)
        return complain(EXIT_USAGE, "--mail needs report.email in the configuration");
    if (!job->has_units)
        job->request.has_us_units = settings->report.has_us_units;
    struct report report;
    struct error err;
    bool is_done = report_make(settings, &job->request, &report, &err) &&
                   (!job->is_mailed || report_mail(&report, &settings->report.mail, NULL, &err));
    if (is_done && !job->is_mailed)
        fputs(job->is_html ? report.html : report.text, stdout);
    report_release(&report);
    return is_done ? EXIT_SUCCESS : complain(EXIT_FAILURE, err.text);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"config", required_argument, NULL, 'c'},
                                            {"days", required_argument, NULL, 'd'},
                                            {"until", required_argument, NULL, 't'},
                                            {"units", required_argument, NULL, 'u'},
                                            {"format", required_argument, NULL, 'F'},
                                            {"mail", no_argument, NULL, 'm'},
                                            {0}};
    struct job job = {.request = {clock_wall_ms(), REPORT_WEEK_DAYS}};
    for (int option; (option = getopt_long(argc, argv, ":c:", options, NULL)) != -1;) {
        int status = read_option(&job, option, argv);
        if (status != GO_ON)
            return status;
    }
    if (optind < argc)
        return usage_error("report", "'%s' is not an option; name a file with -c", argv[optind]);
    struct error err;
    struct settings *settings = settings_load(job.config_path, &err);
    int status = settings ? deliver(&job, settings) : complain(EXIT_USAGE, err.text);
    settings_free(settings);
    return status;
}

const struct command report_command = {"report", "Print the weekly report, or mail it now", help,
                                       run};
