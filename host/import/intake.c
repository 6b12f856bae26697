#include "import/intake.h"

#include <fnmatch.h>
#include <string.h>

#include "base/limits.h"
#include "import/naming.h"
#include "io/hdf5/contours.h"

/* A name is also taken literally, so that one with brackets can be pasted. */
static bool matches(const char *pattern, const char *name) {
    return name && (strcasecmp(pattern, name) == 0 || fnmatch(pattern, name, FNM_CASEFOLD) == 0);
}

bool sl_intake_wants(sl_intake *intake, const char *name, const char *alias, const char *number) {
    const sl_import_options *options = intake->options;
    char *whole = sl_naming_join(intake->stem, "/", name);
    bool wanted = !options->pattern_count;
    for (int p = 0; p < options->pattern_count; p++) {
        const char *pattern = options->patterns[p];
        /* Without a slash, "*lung*" must not take everything from the folder "lung study". */
        if (matches(pattern, *name ? name : basename(intake->stem)) || matches(pattern, alias) ||
            matches(pattern, number) || (strchr(pattern, '/') && matches(pattern, whole))) {
            wanted = intake->matched[p] = true;
        }
    }
    free(whole);
    return wanted;
}

static void stretch(sl_draft *draft, double across, double along) {
    for (size_t i = 0; i < draft->points.count; i++) {
        sl_vec *p = &draft->points.items[i];
        *p = (sl_vec){p->x * across, p->y * across, p->z * along};
    }
}

static sl_code add(sl_intake *intake, const sl_draft *draft, const char *name, const char *detail,
                   sl_error *error) {
    if (intake->tallies[SL_COUNTED_STACKS] == SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the output is full, at %d stacks",
                       SL_MAX_FILE_STACKS);
    }
    char *wanted = sl_naming_join(intake->stem, "/", name);
    char *unique = wanted ? sl_naming_claim(&intake->names, wanted) : NULL;
    char *source = sl_naming_join(intake->path, ": ", detail);
    sl_stack stack = sl_draft_stack(draft, unique);
    intake->fatal = unique && source
                        ? sl_contours_writer_add_from(intake->writer, &stack,
                                                      &(sl_provenance){.source = source}, error)
                        : SL_FAIL_MEMORY(error);
    free(wanted);
    free(unique);
    free(source);
    intake->tallies[SL_COUNTED_STACKS]++;
    intake->tallies[SL_COUNTED_CONTOURS] += stack.contour_count;
    intake->tallies[SL_COUNTED_POINTS] += draft->points.count;
    return intake->fatal;
}

sl_code sl_intake_add_medical(sl_intake *intake, sl_draft *draft, const char *name,
                              const char *detail, sl_error *error) {
    double turn = intake->options->ras ? -1 : 1;
    intake->medical = true;
    intake->unit = sl_unit_find("mm");
    stretch(draft, turn, 1);
    sl_code code = add(intake, draft, name, detail, error);
    stretch(draft, turn, 1); /* its planes still bear on the file's other structures */
    return code;
}

sl_code sl_intake_add_measured(sl_intake *intake, sl_draft *draft, const char *name,
                               const sl_unit *unit, sl_error *error) {
    const sl_unit *target = intake->unit = intake->unit ? intake->unit : unit;
    double scale = 1;
    if (unit && unit != target) {
        if (unit->millimetres == 0 || target->millimetres == 0) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "it is in %s, and the output in %s; import it on its own", unit->symbol,
                           target->symbol);
        }
        scale = unit->millimetres / target->millimetres;
    }
    intake->table_stacks++;
    intake->unitless_stacks += !unit;
    stretch(draft, scale, scale);
    return add(intake, draft, name, name, error);
}

void sl_intake_fail(sl_intake *intake, const char *structure, const char *why) {
    intake->tallies[SL_COUNTED_FAILURES]++;
    if (structure) {
        SL_REMARK(&intake->options->failures, "%s: '%s': %s", intake->path, structure, why);
    } else {
        SL_REMARK(&intake->options->failures, "%s: %s", intake->path, why);
    }
}
