#include "io/export/part21.h"

#include <limits.h>
#include <stdarg.h>
#include <string.h>

#include "base/text.h"
#include "base/vector.h"

enum {
    ITEMS_A_LINE = 8,
    LONGEST_TEXT = 1000,    /* characters; a string may not pass 32769 bytes when encoded */
    LONGEST_IN_HEADER = 256 /* bytes when encoded, which is the stricter reading of the limit */
};

/* A real must have a decimal point. */
static void write_real(FILE *stream, double value) {
    char text[32];
    snprintf(text, sizeof text, "%.17G", value);
    int digits = (int)strcspn(text, "E");
    fprintf(stream, "%.*s%s%s", digits, text, strchr(text, '.') ? "" : ".", text + digits);
}

/* Apostrophes and backslashes are given by their codes too, not doubled: some readers end a string
 * at a doubled apostrophe that comes before a comma or a bracket. */
static void write_text(FILE *stream, const char *text, int most_bytes) {
    fputc('\'', stream);
    for (int count = 0; *text && count < LONGEST_TEXT; count++) {
        uint32_t character;
        size_t length = sl_text_decode(text, &character);
        char code[24] = {*text};
        if (!length || character < ' ' || character == 0x7F) {
            code[0] = '?';
        } else if (character > 0xFFFF) {
            snprintf(code, sizeof code, "\\X4\\%08X\\X0\\", (unsigned)character);
        } else if (character > 0x7F || character == '\'' || character == '\\') {
            snprintf(code, sizeof code, "\\X2\\%04X\\X0\\", (unsigned)character);
        }
        most_bytes -= (int)strlen(code);
        if (most_bytes < 0) {
            break;
        }
        fputs(code, stream);
        text += length ? length : 1;
    }
    fputc('\'', stream);
}

static void write_vector(FILE *stream, sl_vec vector) {
    const double parts[] = {vector.x, vector.y, vector.z};
    for (int i = 0; i < 3; i++) {
        fputc(i ? ',' : '(', stream);
        write_real(stream, parts[i]);
    }
    fputc(')', stream);
}

/* The analyser misses va_start() in every file but the first of a run.
 * NOLINTBEGIN(clang-analyzer-valist.Uninitialized) */
static void write_formatted(FILE *stream, const char *format, va_list arguments) {
    for (; *format; format++) {
        if (*format != '%') {
            fputc_unlocked(*format, stream);
        } else if (*++format == 'd') {
            fprintf(stream, "%d", va_arg(arguments, int));
        } else if (*format == 'r') {
            write_real(stream, va_arg(arguments, double));
        } else if (*format == 'v') {
            write_vector(stream, va_arg(arguments, sl_vec));
        } else if (*format == 'b') {
            fputs(va_arg(arguments, int) ? ".T." : ".F.", stream);
        } else if (*format == 't' || *format == 'h') {
            write_text(stream, va_arg(arguments, const char *),
                       *format == 'h' ? LONGEST_IN_HEADER : INT_MAX);
        } else {
            fputs(va_arg(arguments, const char *), stream);
        }
    }
}
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

void sl_part21_print(sl_part21 *file, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_formatted(file->stream, format, arguments);
    va_end(arguments);
}

int sl_part21_add(sl_part21 *file, const char *format, ...) {
    fprintf(file->stream, "#%d=", ++file->last);
    va_list arguments;
    va_start(arguments, format);
    write_formatted(file->stream, format, arguments);
    va_end(arguments);
    fputs(";\n", file->stream);
    return file->last;
}

static const char *before_item(int index) {
    if (index == 0) {
        return "(";
    }
    return index % ITEMS_A_LINE ? "," : ",\n";
}

void sl_part21_list(sl_part21 *file, int first, int count, int step) {
    for (int i = 0; i < count; i++) {
        fprintf(file->stream, "%s#%d", before_item(i), first + i * step);
    }
    fputc(')', file->stream);
}

/* Writes a comma, and then the distinct knots or how often each is repeated. */
static void write_knots(sl_part21 *file, const double *knots, int count, bool values) {
    fputs(",\n", file->stream);
    for (int first = 0, index = 0, last = 1; first < count; first = last++, index++) {
        while (last < count && knots[last] == knots[first]) {
            last++;
        }
        if (values) {
            sl_part21_print(file, "%s%r", before_item(index), knots[first]);
        } else {
            sl_part21_print(file, "%s%d", before_item(index), last - first);
        }
    }
    fputc(')', file->stream);
}

int sl_part21_net(sl_part21 *file, const sl_surface *surface) {
    int first = file->last + 1;
    for (size_t i = 0; i < (size_t)surface->rows * (size_t)surface->columns; i++) {
        sl_part21_add(file, "CARTESIAN_POINT('',%v)", sl_vec_load(surface->control_points + 3 * i));
    }
    return first;
}

int sl_part21_surface(sl_part21 *file, const sl_surface *surface, int net) {
    sl_part21_print(file, "#%d=B_SPLINE_SURFACE_WITH_KNOTS('',%d,%d,", ++file->last,
                    surface->degree_u, surface->degree_v);
    for (int i = 0; i < surface->rows; i++) {
        fputs(i ? ",\n" : "(\n", file->stream);
        sl_part21_list(file, net + i * surface->columns, surface->columns, 1);
    }
    sl_part21_print(file, "),\n.UNSPECIFIED.,.F.,.F.,.F.");
    for (int values = 0; values < 2; values++) {
        write_knots(file, surface->knots_u, surface->rows + surface->degree_u + 1, values);
        write_knots(file, surface->knots_v, surface->columns + surface->degree_v + 1, values);
    }
    fputs(",.UNSPECIFIED.);\n", file->stream);
    return file->last;
}

int sl_part21_column(sl_part21 *file, const sl_surface *surface, int net, int column) {
    sl_part21_print(file, "#%d=B_SPLINE_CURVE_WITH_KNOTS('',%d,", ++file->last, surface->degree_u);
    sl_part21_list(file, net + column, surface->rows, surface->columns);
    fputs(",\n.UNSPECIFIED.,.F.,.F.", file->stream);
    for (int values = 0; values < 2; values++) {
        write_knots(file, surface->knots_u, surface->rows + surface->degree_u + 1, values);
    }
    fputs(",.UNSPECIFIED.);\n", file->stream);
    return file->last;
}

int sl_part21_polyline(sl_part21 *file, int first, const double *parameters, int count) {
    sl_part21_print(file, "#%d=B_SPLINE_CURVE_WITH_KNOTS('',1,", ++file->last);
    sl_part21_list(file, first, count, 1);
    fputs(",.UNSPECIFIED.,.F.,.F.,\n", file->stream);
    for (int i = 0; i < count; i++) {
        sl_part21_print(file, "%s%d", before_item(i), i == 0 || i == count - 1 ? 2 : 1);
    }
    fputc(')', file->stream);
    write_knots(file, parameters, count, true);
    fputs(",.UNSPECIFIED.);\n", file->stream);
    return file->last;
}
