#include "batch/progress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/vector.h"

enum {
    USUAL_COLUMNS = 80,
    USUAL_TEXT = 54, /* columns kept for the text, so that the bar keeps its width */
    BAR_FRAME = sizeof "[] " - 1,
    NARROWEST_BAR = 5
};

/* In seconds. */
static const double BAR_INTERVAL = 0.1, FIRST_LOG_INTERVAL = 5, LAST_LOG_INTERVAL = 300;

sl_progress sl_progress_start(FILE *stream, sl_amount total, sl_amount done, double now) {
    const char *terminal = getenv("TERM");
    bool is_bar = isatty(fileno(stream)) && !(terminal && strcmp(terminal, "dumb") == 0);
    return (sl_progress){.stream = stream,
                         .is_bar = is_bar,
                         .total = total,
                         .first = done,
                         .start = now,
                         .due = is_bar ? now : now + FIRST_LOG_INTERVAL,
                         .interval = is_bar ? BAR_INTERVAL : FIRST_LOG_INTERVAL};
}

/* Time goes with points, not with stacks. */
static double share(const sl_progress *progress, sl_amount done) {
    sl_amount total = progress->total;
    return total.stacks
               ? (double)(done.points + done.stacks) / (double)(total.points + total.stacks)
               : 1;
}

static int describe(const sl_progress *progress, sl_amount done, double now, char *text,
                    size_t size) {
    double part = share(progress, done), gained = part - share(progress, progress->first);
    double elapsed = now - progress->start;
    int length = snprintf(text, size, "%d%%, %zu/%zu stacks", (int)(100 * part), done.stacks,
                          progress->total.stacks);
    if (gained <= 0 || elapsed <= 0) {
        return length;
    }
    double rate = (double)(done.stacks - progress->first.stacks) / elapsed;
    long left = lround(fmin(elapsed * (1 - part) / gained, 1e9));
    return length + snprintf(text + length, size - length, ", %.*f stacks/s, %ld:%02ld:%02ld left",
                             rate < 10 ? 2 : 0, rate, left / 3600, left / 60 % 60, left % 60);
}

/* Never as wide as the terminal: a line that wraps cannot be drawn over. */
static void draw_bar(sl_progress *progress, double part, const char *text, int length) {
    static const char full[] = "##############################";
    struct winsize window = {0};
    ioctl(fileno(progress->stream), TIOCGWINSZ, &window);
    int room = (window.ws_col ? window.ws_col : USUAL_COLUMNS) - 1;
    int width = SL_MIN(room - SL_MAX(length, USUAL_TEXT) - BAR_FRAME, (int)sizeof full - 1);
    if (width >= NARROWEST_BAR) {
        fprintf(progress->stream, "\r[%-*.*s] %s\033[K", width, (int)(part * width), full, text);
    } else {
        fprintf(progress->stream, "\r%.*s\033[K", room, text);
    }
    progress->on_screen = true;
}

void sl_progress_update(sl_progress *progress, sl_amount done, double now) {
    bool at_once = progress->is_bar && (!progress->on_screen || share(progress, done) == 1);
    if (!progress->stream || (now < progress->due && !at_once)) {
        return;
    }
    char text[160];
    int length = describe(progress, done, now, text, sizeof text);
    if (progress->is_bar) {
        draw_bar(progress, share(progress, done), text, length);
    } else {
        fprintf(progress->stream, "%s\n", text);
        progress->interval = fmin(2 * progress->interval, LAST_LOG_INTERVAL);
    }
    progress->due = now + progress->interval;
}

void sl_progress_clear(sl_progress *progress) {
    if (progress->on_screen) {
        fputs("\r\033[K", progress->stream);
    }
    progress->on_screen = false;
}
