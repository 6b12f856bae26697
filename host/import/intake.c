#include "import/intake.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "import/naming.h"

static const double medical_tolerance = 0.5;

static void remark_on_file(void *context, const char *line) {
    const sl_intake *intake = context;
    SL_REMARK(&intake->options->remarks, "%s: %s", intake->path, line);
}

sl_code sl_intake_open(sl_intake *intake, sl_importer *importer, sl_error *error) {
    memset(importer->tallies, 0, sizeof importer->tallies);
    importer->attributes = (sl_contours_attributes){0};
    importer->medical = false;
    *intake = (sl_intake){.options = importer,
                          .tallies = importer->tallies,
                          .matched = calloc(importer->patterns.count + 1, sizeof(bool)),
                          .remarks = {remark_on_file, intake}};
    return intake->matched ? SL_OK : SL_FAIL_MEMORY(error);
}

void sl_intake_finish(const sl_intake *intake, sl_importer *importer) {
    const sl_remarks *remarks = &importer->remarks;
    for (size_t p = 0; p < importer->patterns.count; p++) {
        if (!intake->matched[p]) {
            SL_REMARK(remarks, "--roi '%s' matches nothing", importer->patterns.items[p]);
        }
    }
    if (intake->unit && intake->unitless_stacks) {
        SL_REMARK(remarks,
                  "tables that state no unit are taken to be in %s, like the other files; --units "
                  "can say otherwise",
                  intake->unit->symbol);
    }
    if (intake->medical && intake->table_stacks) {
        SL_REMARK(remarks,
                  "the tables share the medical files' tolerance of %g mm and slab caps; import "
                  "them apart to fit them without",
                  medical_tolerance);
    }
    importer->medical = intake->medical;
    importer->attributes = (sl_contours_attributes){.has_tolerance = intake->medical,
                                                    .has_caps = intake->medical,
                                                    .tolerance = medical_tolerance,
                                                    .caps = SL_CAPS_SLAB};
    snprintf(importer->attributes.units, sizeof importer->attributes.units, "%s",
             intake->unit ? intake->unit->symbol : "");
}

void sl_intake_close(sl_intake *intake) {
    sl_sink_close(&intake->sink);
    free(intake->names.slots);
    free(intake->claimed.slots);
    free(intake->matched);
}

sl_code sl_intake_start_file(sl_intake *intake, sl_error *error) {
    const sl_importer *options = intake->options;
    if (options->proceed && !options->proceed(options->proceed_context, intake->path)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the import was stopped at %s", intake->path);
    }
    intake->stacks_before = intake->tallies[SL_COUNTED_STACKS];
    return SL_OK;
}

sl_code sl_intake_end_file(sl_intake *intake, sl_code code, const sl_error *why, sl_error *error) {
    if (intake->fatal) {
        return SL_FAIL(error, intake->fatal, "%s", why->text);
    }
    if (code != SL_OK) {
        sl_intake_fail(intake, NULL, why->text);
    }
    intake->tallies[SL_COUNTED_FILES] += intake->tallies[SL_COUNTED_STACKS] > intake->stacks_before;
    return SL_OK;
}

/* A name is also taken literally, so that one with brackets can be pasted. */
static bool matches(const char *pattern, const char *name) {
    return name && (strcasecmp(pattern, name) == 0 || fnmatch(pattern, name, FNM_CASEFOLD) == 0);
}

bool sl_intake_wants(sl_intake *intake, const char *name, const char *alias, const char *number) {
    const sl_importer *options = intake->options;
    char *whole = sl_naming_join(intake->stem, "/", name);
    bool wanted = !options->patterns.count;
    for (size_t p = 0; p < options->patterns.count; p++) {
        const char *pattern = options->patterns.items[p];
        /* Without a slash, "*lung*" must not take everything from the folder "lung study". */
        if (matches(pattern, *name ? name : basename(intake->stem)) || matches(pattern, alias) ||
            matches(pattern, number) || (strchr(pattern, '/') && matches(pattern, whole))) {
            wanted = intake->matched[p] = true;
        }
    }
    free(whole);
    intake->tallies[SL_COUNTED_UNCHOSEN] += !wanted;
    return wanted;
}

static sl_code add(sl_intake *intake, const sl_draft *draft, const char *name, const char *detail,
                   const sl_doubt *doubt, sl_error *error) {
    if (intake->tallies[SL_COUNTED_STACKS] == SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the output is full, at %d stacks",
                       SL_MAX_FILE_STACKS);
    }
    char *wanted = sl_naming_join(intake->stem, "/", name);
    char *unique = wanted ? sl_naming_claim(&intake->names, wanted) : NULL;
    char *source = sl_naming_join(intake->path, ": ", detail);
    sl_stack stack = sl_draft_stack(draft, unique);
    sl_provenance provenance = {source, *doubt->said.text ? doubt->said.text : NULL, doubt->warns};
    intake->fatal = unique && source ? sl_sink_add(&intake->sink, &stack, &provenance, error)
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
                              const char *detail, const sl_doubt *doubt, sl_error *error) {
    double turn = intake->options->axes == SL_AXES_RAS ? -1 : 1;
    intake->medical = true;
    intake->unit = sl_unit_find("mm");
    sl_draft_stretch(draft, turn, 1);
    sl_code code = add(intake, draft, name, detail, doubt, error);
    sl_draft_stretch(draft, turn, 1); /* its planes still bear on the file's other structures */
    return code;
}

sl_code sl_intake_convert(sl_intake *intake, sl_draft *draft, const sl_unit *unit,
                          sl_error *error) {
    intake->unitless_stacks += !unit;
    if (!intake->unit) {
        intake->unit = unit;
    }
    if (!unit || unit == intake->unit) {
        return SL_OK;
    }
    if (unit->millimetres == 0 || intake->unit->millimetres == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is in %s, and the output in %s; import it on its own", unit->symbol,
                       intake->unit->symbol);
    }
    double scale = unit->millimetres / intake->unit->millimetres;
    sl_draft_stretch(draft, scale, scale);
    return SL_OK;
}

sl_code sl_intake_add_measured(sl_intake *intake, const sl_draft *draft, const char *name,
                               const sl_doubt *doubt, sl_error *error) {
    intake->table_stacks++;
    return add(intake, draft, name, name, doubt, error);
}

void sl_intake_fail(sl_intake *intake, const char *structure, const char *why) {
    sl_error line;
    if (structure) {
        sl_error_set(&line, "%s: '%s': %s", intake->path, structure, why);
    } else {
        sl_error_set(&line, "%s: %s", intake->path, why);
    }
    if (intake->tallies[SL_COUNTED_FAILURES]++ == 0) {
        intake->first_failure = line;
    }
    SL_REMARK(&intake->options->failures, "%s", line.text);
}

uint64_t sl_intake_file_key(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return 0;
    }
    return sl_keys_hash(status.st_dev, &status.st_ino, sizeof status.st_ino);
}
