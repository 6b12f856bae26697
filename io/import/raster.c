#include "io/import/raster.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "io/import/number.h"
#include "io/import/voxels.h"

enum {
    MOST_FILES = 1 << 16
};

typedef struct {
    sl_raster raster;
    const sl_volume *volume;
    sl_stream *stream;
    size_t next_file;
    uint64_t left;  /* numbers that the open file has yet to give */
    char *stored;   /* one plane of every interleaved layer */
    bool blank;     /* all its bytes are 0 */
    double *values; /* one plane */
} reader;

/* Decimal text is parsed into doubles. */
static sl_voxel_type stored_type(const sl_raster *raster) {
    return raster->spelling == SL_SPELLING_DECIMAL ? SL_VOXEL_DOUBLE : raster->type;
}

static bool is_separator(char byte) {
    return isspace((unsigned char)byte) || byte == ',';
}

/* Reads the next run of other characters than separators, up to `most` of them. */
static sl_code read_word(sl_stream *stream, char *word, size_t most, size_t *length,
                         sl_error *error) {
    *length = 0;
    while (*length < most) {
        size_t count;
        SL_TRY(sl_stream_read(stream, word + *length, 1, *length ? &count : NULL, error));
        if (*length && (!count || is_separator(word[*length]))) {
            break;
        }
        *length += !is_separator(word[*length]);
    }
    word[*length] = 0;
    return SL_OK;
}

static sl_code read_decimals(sl_stream *stream, char *stored, size_t count, sl_error *error) {
    for (size_t i = 0; i < count; i++) {
        char word[128];
        size_t length;
        SL_TRY(read_word(stream, word, sizeof word - 1, &length, error));
        sl_number number = {.value = NAN};
        if (!strcasestr(word, "nan") && !sl_number_read(word, length, '.', &number)) {
            return SL_FAIL(error, SL_ERROR_INPUT, "a voxel is not a number");
        }
        memcpy(stored + i * sizeof(double), &number.value, sizeof(double));
    }
    return SL_OK;
}

static sl_code read_hex(sl_stream *stream, char *stored, size_t size, sl_error *error) {
    for (size_t i = 0; i < size; i++) {
        char digits[3];
        size_t length;
        SL_TRY(read_word(stream, digits, 1, &length, error));
        SL_TRY(read_word(stream, digits + 1, 1, &length, error));
        if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1])) {
            return SL_FAIL(error, SL_ERROR_INPUT, "a voxel is not hexadecimal");
        }
        stored[i] = (char)strtol(digits, NULL, 16);
    }
    return SL_OK;
}

static sl_code read_numbers(reader *r, char *stored, size_t count, sl_error *error) {
    size_t size = count * sl_voxel_bytes(r->raster.type);
    if (r->raster.spelling == SL_SPELLING_DECIMAL) {
        return read_decimals(r->stream, stored, count, error);
    }
    if (r->raster.spelling == SL_SPELLING_HEX) {
        return read_hex(r->stream, stored, size, error);
    }
    return sl_stream_read(r->stream, stored, size, NULL, error);
}

static size_t plane_voxels(const sl_volume *volume) {
    return (size_t)volume->grid.size[0] * (size_t)volume->grid.size[1];
}

static uint64_t all_numbers(const sl_volume *volume) {
    return plane_voxels(volume) * (uint64_t)volume->grid.size[2] * (uint64_t)volume->layers;
}

static sl_code open_next_file(reader *r, sl_error *error) {
    const char *path = r->raster.files.items[r->next_file++];
    r->left = all_numbers(r->volume) / r->raster.files.count;
    sl_stream_start start = r->raster.start;
    if (r->raster.at_end) {
        struct stat status;
        int64_t size = (int64_t)(r->left * sl_voxel_bytes(r->raster.type));
        if (stat(path, &status) != 0 || status.st_size - size < start.offset) {
            return SL_FAIL(error, SL_ERROR_INPUT, "it is cut short");
        }
        start = (sl_stream_start){.offset = status.st_size - size};
    }
    sl_stream_close(r->stream);
    return sl_stream_open(path, &start, &r->stream, error);
}

/* Reads as many of `*count` numbers as the next file has, and says how many those were. */
static sl_code read_some(reader *r, char *stored, size_t *count, sl_error *error) {
    if (!r->left) {
        SL_TRY(open_next_file(r, error));
    }
    *count = SL_MIN(*count, r->left);
    SL_TRY(read_numbers(r, stored, *count, error));
    r->left -= *count;
    if (!r->left) {
        char rest[4096]; /* a checksum comes after the data */
        size_t length;
        SL_TRY(sl_stream_read(r->stream, rest, sizeof rest, &length, error));
    }
    return SL_OK;
}

static sl_code read_stored(reader *r, sl_error *error) {
    const sl_raster *raster = &r->raster;
    size_t total = plane_voxels(r->volume) * (size_t)r->volume->interleaved;
    size_t bytes = sl_voxel_bytes(stored_type(raster));
    for (size_t done = 0, count; done < total; done += count) {
        count = total - done;
        sl_error why;
        sl_code code = read_some(r, r->stored + done * bytes, &count, &why);
        if (code != SL_OK && raster->detached) {
            return SL_FAIL(error, code, "its data file %s: %s",
                           raster->files.items[r->next_file - 1], why.text);
        }
        if (code != SL_OK) {
            return SL_FAIL(error, code, "%s", why.text);
        }
    }
    r->blank = !r->stored[0] && memcmp(r->stored, r->stored + 1, total * bytes - 1) == 0;
    if (!r->blank && raster->spelling != SL_SPELLING_DECIMAL &&
        raster->big_endian != SL_HOST_IS_BIG_ENDIAN) {
        sl_voxels_swap(r->stored, raster->type, total);
    }
    return SL_OK;
}

static sl_code go_to_start(reader *r, sl_error *error) {
    size_t files = r->raster.files.count;
    if (!files || all_numbers(r->volume) % files) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its voxels cannot be shared among %zu data files",
                       files);
    }
    r->next_file = 0;
    r->left = 0;
    if (!r->stored) {
        size_t voxels = plane_voxels(r->volume);
        size_t bytes = sl_voxel_bytes(stored_type(&r->raster));
        r->stored = calloc(voxels * (size_t)r->volume->interleaved, bytes);
        r->values = malloc(voxels * sizeof *r->values);
    }
    return r->stored && r->values ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code read_plane(void *state, int64_t plane, const double **values, sl_error *error) {
    reader *r = state;
    const sl_raster *raster = &r->raster;
    int64_t interleaved = r->volume->interleaved;
    if (plane == 0) {
        SL_TRY(go_to_start(r, error));
    }
    if (plane % interleaved == 0) {
        SL_TRY(read_stored(r, error));
    }
    if (r->blank && (raster->slope == 0 || raster->intercept == 0)) {
        *values = NULL;
        return SL_OK;
    }
    size_t voxels = plane_voxels(r->volume);
    ptrdiff_t bytes = (ptrdiff_t)sl_voxel_bytes(stored_type(raster));
    sl_voxels_widen(r->stored + plane % interleaved * bytes, stored_type(raster),
                    interleaved * bytes, voxels, r->values);
    for (size_t i = 0; raster->slope != 0 && i < voxels; i++) {
        r->values[i] = r->values[i] * raster->slope + raster->intercept;
    }
    *values = r->values;
    return SL_OK;
}

static void close_reader(void *state) {
    reader *r = state;
    sl_stream_close(r->stream);
    for (size_t f = 0; f < r->raster.files.count; f++) {
        free(r->raster.files.items[f]);
    }
    free(r->raster.files.items);
    free(r->stored);
    free(r->values);
    free(r);
}

sl_code sl_raster_attach(sl_volume *volume, sl_raster **raster, sl_error *error) {
    reader *r = calloc(1, sizeof *r);
    if (!r) {
        return SL_FAIL_MEMORY(error);
    }
    r->volume = volume;
    volume->state = r;
    volume->read = read_plane;
    volume->close = close_reader;
    *raster = &r->raster;
    return SL_OK;
}

sl_code sl_raster_add_file(sl_raster *raster, const char *path, sl_error *error) {
    if (raster->files.count == MOST_FILES) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it names more than %d data files", MOST_FILES);
    }
    char *copy = strdup(path);
    if (!copy || !SL_LIST_ADD(raster->files, copy)) {
        free(copy);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}
