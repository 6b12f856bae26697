#include "io/export/step.h"

#include <strings.h>

#include "base/error.h"
#include "io/export/step_faces.h"

enum {
    INCH = 4, /* in sl_step_units */
    SPELLINGS = 8
};

const char *const sl_step_units[] = {"mm", "cm", "m", "um", "inch", NULL};

static const struct {
    const char *prefix; /* of the metre that it is, or is defined by */
    const char *spellings[SPELLINGS];
} units[] = {
    {".MILLI.", {"mm", "millimeter", "millimetre", "millimeters", "millimetres"}},
    {".CENTI.", {"cm", "centimeter", "centimetre", "centimeters", "centimetres"}},
    {"$", {"m", "meter", "metre", "meters", "metres"}},
    {".MICRO.",
     {"um", "\u00B5m", "\u03BCm", "micron", "microns", "micrometer", "micrometre", "micrometers"}},
    {".MILLI.", {"inch", "in", "inches"}},
};

int sl_step_unit_find(const char *text) {
    for (int unit = 0; sl_step_units[unit]; unit++) {
        for (int i = 0; i < SPELLINGS && units[unit].spellings[i]; i++) {
            if (strcasecmp(text, units[unit].spellings[i]) == 0) {
                return unit;
            }
        }
    }
    return -1;
}

static void write_header(sl_part21 *file, sl_step_label label) {
    char stamp[32] = "";
    struct tm parts;
    if (gmtime_r(&label.date, &parts)) {
        strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    sl_part21_print(
        file,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Lofted B-spline surfaces'),'2;1');\n"
        "FILE_NAME(%h,'%s',(''),(''),'stackloft %s','stackloft','');\n"
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n",
        label.name, stamp, sl_version());
}

/* Returns the definition of the product's shape. */
static int add_product(sl_part21 *file, const char *name) {
    int application = sl_part21_add(
        file, "APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    sl_part21_add(
        file,
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#%d)",
        application);
    int context = sl_part21_add(file, "PRODUCT_CONTEXT('',#%d,'mechanical')", application);
    int product = sl_part21_add(file, "PRODUCT(%t,%t,'',(#%d))", name, name, context);
    sl_part21_add(file, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#%d))", product);
    int version = sl_part21_add(file, "PRODUCT_DEFINITION_FORMATION('','',#%d)", product);
    int stage = sl_part21_add(file, "PRODUCT_DEFINITION_CONTEXT('part definition',#%d,'design')",
                              application);
    int definition = sl_part21_add(file, "PRODUCT_DEFINITION('design','',#%d,#%d)", version, stage);
    return sl_part21_add(file, "PRODUCT_DEFINITION_SHAPE('','',#%d)", definition);
}

static int add_space(sl_part21 *file, int unit, double tolerance) {
    int length =
        sl_part21_add(file, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(%s,.METRE.))", units[unit].prefix);
    if (unit == INCH) {
        int size =
            sl_part21_add(file, "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#%d)", length);
        int powers = sl_part21_add(file, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
        length = sl_part21_add(
            file, "(CONVERSION_BASED_UNIT('INCH',#%d)LENGTH_UNIT()NAMED_UNIT(#%d))", size, powers);
    }
    int angle = sl_part21_add(file, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    int solid = sl_part21_add(file, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
    int uncertainty = sl_part21_add(
        file, "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(%r),#%d,'distance_accuracy_value','')",
        tolerance, length);
    return sl_part21_add(
        file,
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#%d))\n"
        "GLOBAL_UNIT_ASSIGNED_CONTEXT((#%d,#%d,#%d))REPRESENTATION_CONTEXT('',''))",
        uncertainty, length, angle, solid);
}

/* `shells` holds the shell that starts with each wall, or 0. */
static int add_solid(sl_part21 *file, const sl_brep *brep, const int *shells, int solid,
                     const char *name) {
    if (!brep->capped) {
        return sl_part21_add(file, "SHELL_BASED_SURFACE_MODEL(%t,(#%d))", name, shells[solid]);
    }
    int first = file->last + 1;
    for (int w = 0; w < brep->wall_count; w++) {
        if (w != solid && shells[w] && brep->walls[w].body == solid) {
            sl_part21_add(file, "ORIENTED_CLOSED_SHELL('',*,#%d,.F.)", shells[w]);
        }
    }
    if (file->last < first) {
        return sl_part21_add(file, "MANIFOLD_SOLID_BREP(%t,#%d)", name, shells[solid]);
    }
    sl_part21_print(file, "#%d=BREP_WITH_VOIDS(%t,#%d,", ++file->last, name, shells[solid]);
    sl_part21_list(file, first, file->last - first, 1);
    sl_part21_print(file, ");\n");
    return file->last;
}

sl_code sl_step_write(FILE *stream, const sl_brep *brep, sl_step_label label, sl_arena *arena,
                      sl_error *error) {
    int *shells = SL_NEW_ZEROED(arena, int, brep->wall_count);
    int *bodies = SL_NEW(arena, int, brep->wall_count);
    if (!shells || !bodies) {
        return SL_FAIL_MEMORY(error);
    }
    sl_part21 file = {stream, 0};
    write_header(&file, label);
    int product = add_product(&file, label.name);
    int space = add_space(&file, label.unit, brep->tolerance);
    int parameters = sl_part21_add(&file, "(GEOMETRIC_REPRESENTATION_CONTEXT(2)"
                                          "PARAMETRIC_REPRESENTATION_CONTEXT()"
                                          "REPRESENTATION_CONTEXT('',''))");
    int origin = sl_step_add_placement(&file, (sl_vec){0, 0, 0}, (sl_vec){0, 0, 1});
    if (!sl_step_add_shells(&file, brep, parameters, arena, shells)) {
        return SL_FAIL_MEMORY(error);
    }
    int solids = 0;
    for (int w = 0; w < brep->wall_count; w++) {
        if (brep->walls[w].body == w) {
            bodies[solids++] = add_solid(&file, brep, shells, w, label.name);
        }
    }
    int shape = ++file.last;
    sl_part21_print(&file, "#%d=%s_SHAPE_REPRESENTATION(%t,(#%d", shape,
                    brep->capped ? "ADVANCED_BREP" : "MANIFOLD_SURFACE", label.name, origin);
    for (int s = 0; s < solids; s++) {
        sl_part21_print(&file, ",\n#%d", bodies[s]);
    }
    sl_part21_print(&file, "),#%d);\n", space);
    sl_part21_add(&file, "SHAPE_DEFINITION_REPRESENTATION(#%d,#%d)", product, shape);
    sl_part21_print(&file, "ENDSEC;\nEND-ISO-10303-21;\n");
    return SL_OK;
}
