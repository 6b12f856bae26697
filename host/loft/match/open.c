#include "loft/match/open.h"

/* The first corner after point i, or the row's last point. */
static int next_corner(const sl_row *row, int i) {
    do {
        i++;
    } while (i < row->count - 1 && !(row->marks[i] & SL_MARK_CORNER));
    return i;
}

static int count_pieces(const sl_row *row) {
    int count = 0;
    for (int i = 0; i < row->count - 1; i = next_corner(row, i)) {
        count++;
    }
    return count;
}

void sl_open_rows_match(sl_row *rows, int count) {
    for (sl_row *row = rows + 1; row < rows + count; row++) {
        const sl_row *before = row - 1;
        int pieces = count_pieces(row);
        if (pieces < 2 || pieces != count_pieces(before)) {
            continue;
        }
        double start = 0; /* of the piece, before it is moved */
        for (int i = 0, j = 0; i < row->count - 1; j = next_corner(before, j)) {
            int end = next_corner(row, i);
            double to = before->t[next_corner(before, j)];
            double scale = (to - before->t[j]) / (row->t[end] - start);
            while (++i < end) {
                row->t[i] = before->t[j] + (row->t[i] - start) * scale;
            }
            start = row->t[end];
            row->t[end] = to;
        }
        sl_parameters_separate(row->t, row->count, 1);
    }
}
