/* The table of measures, after RFC 4180, in UTF-8. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/export/formats.h"

/* A spreadsheet would run text that starts like a formula; an apostrophe stops it. One that splits
 * at semicolons ignores our quotes, so the same goes for what follows a semicolon. */
static void write_text(FILE *stream, const char *text) {
    fputs(",\"", stream);
    for (bool cell_start = true; text && *text;) {
        uint32_t character;
        size_t length = sl_text_decode(text, &character);
        if (cell_start && strchr("=+-@", *text)) {
            fputc('\'', stream);
        }
        if (!length || character < ' ' || (character >= 0x7F && character < 0xA0)) {
            fputc(length ? ' ' : '?', stream);
        } else {
            fprintf(stream, *text == '"' ? "\"%.*s" : "%.*s", (int)length, text);
        }
        cell_start = *text == ';' || (cell_start && length && (character <= ' ' || *text == '"'));
        text += length ? length : 1;
    }
    fputc('"', stream);
}

/* As short as reads back exactly; empty where there is no value. */
static void write_real(FILE *stream, double value) {
    char text[32] = "";
    for (int digits = 15; isfinite(value) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    fprintf(stream, ",%s", text);
}

void sl_csv_write_header(FILE *stream) {
    fputs("index,name,status,volume,area,centroid_x,centroid_y,centroid_z,residual,stray,units,"
          "points,surfaces,control_points,causes,message\r\n",
          stream);
}

void sl_csv_write_row(FILE *stream, size_t index, const char *name, const char *units,
                      const sl_result *result) {
    fprintf(stream, "%zu", index);
    write_text(stream, name);
    fprintf(stream, ",%d", (int)result->status);
    const double measures[] = {result->volume,      result->area,        result->centroid[0],
                               result->centroid[1], result->centroid[2], result->residual,
                               result->stray};
    for (size_t i = 0; i < sizeof measures / sizeof *measures; i++) {
        write_real(stream, measures[i]);
    }
    write_text(stream, units);
    size_t net = 0;
    for (size_t s = 0; s < result->surface_count; s++) {
        net += (size_t)result->surfaces[s].rows * (size_t)result->surfaces[s].columns;
    }
    fprintf(stream, ",%zu,%zu,%zu,", result->point_count, result->surface_count, net);
    const char *between = "";
    for (int cause = 0; cause < SL_CAUSE_COUNT; cause++) {
        if (result->causes >> cause & 1) {
            fprintf(stream, "%s%s", between, sl_cause_name((sl_cause)cause));
            between = "|";
        }
    }
    write_text(stream, result->message);
    fputs("\r\n", stream);
}
