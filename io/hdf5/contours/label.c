#include "io/hdf5/contours/label.h"

#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* Moves past a number if one starts here. A hyphen that joins it to a word is not its sign, unless
 * that word is a lone z. */
static bool take_number(const char *name, const char **at, double *value) {
    const char *c = *at;
    bool after_z = c > name && (c[-1] | 0x20) == 'z' && (c - 1 == name || !is_letter(c[-2]));
    bool negative = *c == '-' && (c == name || after_z || !(is_letter(c[-1]) || is_digit(c[-1])));
    c += negative;
    if (!is_digit(*c)) {
        return false;
    }
    for (*value = 0; is_digit(*c); c++) {
        *value = 10 * *value + (*c - '0');
    }
    if (*c == '.' && is_digit(c[1])) {
        double place = 1;
        for (c++; is_digit(*c); c++) {
            place /= 10;
            *value += place * (*c - '0');
        }
    }
    *value = negative ? -*value : *value;
    *at = c;
    return true;
}

int sl_label_compare(const char *a, const char *b) {
    for (const char *p = a, *q = b; *p || *q;) {
        double x = 0, y = 0;
        /* Every number ranks as a '0' among other characters, which keeps the order total. */
        int left = take_number(a, &p, &x) ? '0' : (unsigned char)*p++;
        int right = take_number(b, &q, &y) ? '0' : (unsigned char)*q++;
        if (left != right) {
            return left - right;
        }
        if (x != y) {
            return x < y ? -1 : 1;
        }
    }
    return strcmp(a, b);
}

bool sl_label_has_number(const char *name) {
    return strpbrk(name, DIGITS) != NULL;
}

static size_t stem_length(const char *name) {
    size_t length = strcspn(name, DIGITS);
    while (length > 0 && strchr("_-+=. ", name[length - 1])) {
        length--;
    }
    return length;
}

bool sl_label_same_series(const char *a, const char *b) {
    size_t length = stem_length(a);
    return sl_label_has_number(a) && sl_label_has_number(b) && length == stem_length(b) &&
           strncasecmp(a, b, length) == 0;
}

/* Whether the stem is one of the words or, unless `whole`, ends in one. */
static bool stem_matches(const char *name, const char *const *words, bool whole) {
    size_t length = stem_length(name);
    for (; *words; words++) {
        size_t size = strlen(*words);
        if ((whole ? size == length : size <= length) &&
            strncasecmp(name + length - size, *words, size) == 0) {
            return true;
        }
    }
    return false;
}

bool sl_label_is_slice(const char *name) {
    static const char *const words[] = {"slice", "section", "plane", "level", "z", NULL};
    return sl_label_has_number(name) && stem_matches(name, words, true);
}

bool sl_label_is_cloud(const char *name) {
    static const char *const words[] = {"points", "vertices", "coordinates", "coords",
                                        "xyz",    "x",        NULL};
    return stem_matches(name, words, true);
}

bool sl_label_is_metadata(const char *name, bool small) {
    static const char *const always[] = {
        "normals", "tangents",  "colors",    "colours",    "centroids",  "centers", "centres",
        "origins", "rotations", "triangles", "centerline", "centreline", NULL};
    static const char *const if_small[] = {
        "origin",    "spacing", "direction", "orientation", "rotation", "affine",
        "transform", "matrix",  "color",     "colour",      "rgb",      "bbox",
        "bounds",    "extent",  "normal",    "center",      "centre",   "centroid",
        "position",  "size",    "shape",     "dim",         "dims",     "axis",
        "axes",      "offset",  "scale",     "resolution",  NULL};
    /* Numbered, such a word as "position" may well name a contour of few points. */
    return stem_matches(name, always, false) ||
           (small && !sl_label_has_number(name) && stem_matches(name, if_small, false));
}
