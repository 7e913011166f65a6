/* ZCZC-ORG-EEE-PSSCCC[-PSSCCC...]+TTTT-JJJHHMM-LLLLLLLL-
 *
 * Every shape of header is scored twice: by its likeliest text, and by all its texts together.
 * The best text's share of the grand total is the chance that it is right. Only the kinds of
 * character count. No table of codes does, so a new code is never bent into a known one. */
#include "grammar.h"

#include <math.h>
#include <string.h>

#define CHARACTERS 128 /* the eighth bit means nothing */
#define MOST_STATION_LENGTH (ALERT_STATION_SIZE - 1)

/* Any character may turn up where it is illegal. It can never win, but it takes its share, so a
 * clear signal that breaks the grammar is refused rather than mended. */
#define ILLEGAL_PRIOR 1e-11

/* A list of locations that has fallen so far behind a whole header has run past the burst's end. */
#define HOPELESS 150

/* A header's shape is written with these. Any other character stands for itself. */
#define LETTER 'a'
#define EVENT 'e'
#define DIGIT 'd'
#define STATION 's'

struct score {
    double best, total; /* natural logarithms of likelihoods, 0 being that of unknown bits */
};

static double prior_of(char kind, int c)
{
    bool is_letter = c >= 'A' && c <= 'Z', is_digit = c >= '0' && c <= '9';
    switch (kind) {
    case LETTER:
        return is_letter ? 1.0 / 26 : 0;
    case EVENT:
        return is_letter ? 1.0 / 26 : is_digit ? 1e-4 : 0;
    case DIGIT:
        return is_digit ? 1.0 / 10 : 0;
    case STATION:
        if (is_letter || is_digit || c == '/' || c == ' ')
            return 1.0 / 38;
        return c > ' ' && c <= '~' && c != '-' ? 1e-3 : 0;
    default:
        return c == kind;
    }
}

static void likelihoods_at(const float *odds, size_t position, double likelihoods[CHARACTERS])
{
    likelihoods[0] = 1;
    for (int bit = 0, filled = 1; filled < CHARACTERS; bit++, filled *= 2) {
        double ratio = exp((double)odds[8 * position + bit]);
        for (int c = 0; c < filled; c++) {
            likelihoods[c] *= 2 / (1 + ratio);
            likelihoods[c + filled] = likelihoods[c] * ratio;
        }
    }
}

/* Adds characters of these kinds to the text, and their score to *score. */
static void extend(const float *odds, const char *kinds, char *text, struct score *score)
{
    size_t position = strlen(text);
    for (; *kinds; kinds++, position++) {
        double likelihoods[CHARACTERS], best = 0, total = 0;
        likelihoods_at(odds, position, likelihoods);
        for (int c = 0; c < CHARACTERS; c++) {
            double chance = prior_of(*kinds, c) * likelihoods[c];
            total += chance > 0 ? chance : ILLEGAL_PRIOR * likelihoods[c];
            if (chance > best) {
                best = chance;
                text[position] = (char)c;
            }
        }
        score->best += log(best);
        score->total += log(total);
    }
    text[position] = '\0';
}

static double log_of_sum(double a, double b)
{
    return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

struct contest {
    struct score score;
    char *winner;
};

static void enter(struct contest *contest, const char *text, struct score score, double log_prior)
{
    contest->score.total = log_of_sum(contest->score.total, score.total + log_prior);
    if (score.best + log_prior > contest->score.best) {
        contest->score.best = score.best + log_prior;
        strcpy(contest->winner, text); // NOLINT: both hold ALERT_HEADER_SIZE
    }
}

/* Some encoders do not pad the station's id, and some leave out the dash after a full one. */
static void try_stations(const float *odds, char *text, struct score score, struct contest *contest)
{
    for (int length = 1; length <= MOST_STATION_LENGTH; length++) {
        extend(odds, (const char[]){STATION, 0}, text, &score);
        struct score dash = {0};
        extend(odds, "-", text, &dash);
        if (length == MOST_STATION_LENGTH)
            dash.best = dash.total = log_of_sum(dash.best, log(0.01));
        enter(contest, text, (struct score){score.best + dash.best, score.total + dash.total},
              length == MOST_STATION_LENGTH ? 0 : log(0.01));
        text[strlen(text) - 1] = '\0';
    }
}

/* Mexico's seismic alert sends a time of six digits. */
static void try_endings(const float *odds, char *text, struct score score, struct contest *contest)
{
    size_t length = strlen(text);
    extend(odds, "+dddd-dddddd", text, &score);
    size_t time_length = strlen(text);
    for (int is_short = 0; is_short <= 1; is_short++) {
        double log_prior = is_short ? log(0.001) : 0;
        struct score ending = {score.best + log_prior, score.total + log_prior};
        extend(odds, is_short ? "-" : "d-", text, &ending);
        try_stations(odds, text, ending, contest);
        text[time_length] = '\0';
    }
    text[length] = '\0';
}

void grammar_guess_header(const float odds[TEXT_BITS], struct header_guess *guess)
{
    struct contest contest = {{-1e9, -1e9}, guess->text};
    struct score score = {0};
    char text[ALERT_HEADER_SIZE] = "ZCZC";
    extend(odds, "-aaa-eee", text, &score);
    for (int locations = 1; locations <= ALERT_MAX_LOCATIONS; locations++) {
        extend(odds, "-dddddd", text, &score);
        try_endings(odds, text, score, &contest);
        if (score.total < contest.score.best - HOPELESS)
            break;
    }
    guess->doubt = -expm1(contest.score.best - contest.score.total);
}
