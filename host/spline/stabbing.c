/* Given one knot, the rest are best placed greedily: each as late as the windows still unserved
 * allow. On a circle that sweep is at most one knot over the fewest, whichever knot it starts
 * from, so it remains to find out whether another start saves that one. */
#include "spline/stabbing.h"

#include <string.h>

typedef struct {
    double low, high;
} interval;

typedef struct {
    const sl_windows *rows;
    int row_count;
    interval *queue; /* each row's windows in the order of the sweep, and one beyond reach */
    int *next;       /* for each row, its first unserved window in the queue */
} sweeper;

typedef struct {
    int count;
    double *knots;
    double latest; /* where the last knot before the start could be at the latest, or 0 */
} sweep;

/* Queues the windows by where they begin, in (0, 1] measured from `start`. */
static void enqueue(const sweeper *s, double start) {
    int at = 0;
    for (int r = 0; r < s->row_count; r++) {
        sl_windows row = s->rows[r];
        interval *queue = s->queue + at;
        int first = 0;
        for (int i = 0; i < row.count; i++) {
            double low = row.items[i].low - start;
            low += low <= -1 ? 2 : low <= 0 ? 1 : low > 1 ? -1 : 0;
            queue[i] = (interval){low, low + (row.items[i].high - row.items[i].low)};
            first = i && low < queue[i - 1].low ? i : first;
        }
        sl_rotate(queue, row.count, sizeof *queue, first);
        queue[row.count] = (interval){3, 3};
        s->next[r] = at;
        at += row.count + 1;
    }
}

/* Places knots after `start`, and last the one at `start` itself, measured from it. */
static void run(const sweeper *s, double start, sweep *result) {
    enqueue(s, start);
    *result = (sweep){.knots = result->knots};
    double deadline = 3;
    for (int r = 0; r < s->row_count; r++) {
        deadline = SL_MIN(deadline, s->queue[s->next[r]].high);
    }
    for (bool last = false; !last;) {
        last = deadline >= 1;
        double knot = last ? 1 : deadline;
        double low = 0;
        double following = 3;
        for (int r = 0; r < s->row_count; r++) {
            const interval *window = s->queue + s->next[r];
            int served = window->low <= knot;
            double bound = window->low * served;
            low = SL_MAX(low, bound);
            following = SL_MIN(following, window[served].high);
            s->next[r] += served;
        }
        result->knots[result->count++] = low > 0 ? sl_snap((low + deadline) / 2) : 1;
        result->latest = last ? result->latest : knot;
        deadline = following;
    }
}

static sl_window narrowest(const sl_windows *rows, int row_count) {
    sl_window best = {0, 0, 2};
    for (int r = 0; r < row_count; r++) {
        for (int i = 0; i < rows[r].count; i++) {
            sl_window window = rows[r].items[i];
            best = window.high - window.low < best.high - best.low ? window : best;
        }
    }
    return best;
}

/* Every solution has a knot in the narrowest window. If one with a knot fewer than the first sweep
 * has its knot there at or before `start`, it also has it at or before where the sweep's last knot
 * but one comes round to. So move the start back to there, until it works or leaves the window. */
static double search(const sweeper *s, sweep *best, sweep *trial) {
    sl_window window = narrowest(s->rows, s->row_count);
    run(s, window.high, best);
    double start = window.high + best->latest - 1;
    while (best->count > 1 && start >= window.low) {
        run(s, start, trial);
        if (trial->count < best->count) {
            *best = *trial;
            return start;
        }
        if (trial->count > best->count) {
            break;
        }
        start += trial->latest - 1;
    }
    return window.high;
}

sl_knots sl_stab(const sl_windows *rows, int row_count, bool keep_zero, sl_arena *arena) {
    size_t total = 0;
    for (int r = 0; r < row_count; r++) {
        total += (size_t)rows[r].count + 1;
    }
    sweeper s = {rows, row_count, SL_NEW(arena, interval, total), SL_NEW(arena, int, row_count)};
    sweep best = {.knots = SL_NEW(arena, double, total + 1)};
    sweep trial = {.knots = SL_NEW(arena, double, total + 1)};
    if (!s.queue || !s.next || !best.knots || !trial.knots) {
        return (sl_knots){0};
    }
    double start = 0;
    if (keep_zero) {
        run(&s, 0, &best);
        best.knots[best.count - 1] = 1;
    } else {
        start = sl_wrap(search(&s, &best, &trial));
    }
    for (int i = 0; i < best.count; i++) {
        best.knots[i] += start - 1;
    }
    return sl_knots_from_cycle(best.knots, best.count);
}
