#include "io/import/units.h"

#include <stdio.h>
#include <string.h>

static const sl_unit units[] = {
    {"mm", 1, " mm millimeter millimeters millimetre millimetres "},
    {"cm", 10, " cm centimeter centimeters centimetre centimetres "},
    {"m", 1000, " m meter meters metre metres "},
    {"um", 1e-3,
     " um \u00b5m \u03bcm micron microns micrometer micrometers micrometre micrometres "},
    {"nm", 1e-6, " nm nanometer nanometers nanometre nanometres "},
    {"in", 25.4, " in inch inches "},
    {"ft", 304.8, " ft foot feet "},
    {"px", 0, " px pix pixel pixels vox voxel voxels "},
};

const sl_unit *sl_unit_find(const char *word) {
    char spaced[32];
    snprintf(spaced, sizeof spaced, " %s ", word);
    for (size_t i = 0; !strchr(word, ' ') && i < sizeof units / sizeof *units; i++) {
        if (strcasestr(units[i].spellings, spaced)) {
            return &units[i];
        }
    }
    return NULL;
}
