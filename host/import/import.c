#include "import/import.h"

#include <stdio.h>
#include <string.h>

#include "import/intake.h"
#include "import/naming.h"
#include "io/file/output.h"
#include "io/hdf5/contours.h"
#include "io/import/source.h"
#include "io/import/walk.h"

static const double medical_tolerance = 0.5;

typedef struct {
    char *path;
    int input;
    bool named;
    sl_source_kind kind;
} source;

typedef struct {
    sl_intake intake;
    char **prefixes;
    sl_walk walk;
    SL_LIST(source) tables;
} importer;

static void remark_on_file(void *context, const char *line) {
    const sl_intake *intake = context;
    SL_REMARK(&intake->options->remarks, "%s: %s", intake->path, line);
}

static sl_code take_file(importer *im, source file, sl_error *error) {
    sl_intake *intake = &im->intake;
    char *stem =
        sl_naming_stem(im->prefixes[file.input], intake->options->inputs[file.input], file.path);
    if (!stem) {
        return SL_FAIL_MEMORY(error);
    }
    intake->path = file.path;
    intake->stem = stem;
    size_t before = intake->tallies[SL_COUNTED_STACKS];
    sl_error why;
    sl_code code = file.kind == SL_SOURCE_DICOM ? sl_intake_dicom(intake, &why)
                   : file.kind == SL_SOURCE_NIFTI
                       ? sl_intake_nifti(intake, &why)
                       : sl_intake_table(intake, file.named || file.kind == SL_SOURCE_TABLE, &why);
    free(stem);
    if (intake->fatal) {
        return SL_FAIL(error, intake->fatal, "%s", why.text);
    }
    if (code != SL_OK) {
        sl_intake_fail(intake, NULL, why.text);
    }
    intake->tallies[SL_COUNTED_FILES] += intake->tallies[SL_COUNTED_STACKS] > before;
    return SL_OK;
}

static sl_code meet_file(importer *im, const sl_found *entry, int input, sl_error *error) {
    sl_intake *intake = &im->intake;
    source file = {(char *)entry->path, input, entry->named, SL_SOURCE_OTHER};
    sl_error why;
    sl_code code = sl_source_identify(file.path, &file.kind, &why);
    if (file.named || file.kind != SL_SOURCE_OTHER) {
        SL_TRY(sl_output_spare(intake->options->output, file.path, error));
    }
    if (code != SL_OK) {
        sl_intake_fail(intake, NULL, why.text);
    } else if (file.kind == SL_SOURCE_DICOM || file.kind == SL_SOURCE_NIFTI) {
        return take_file(im, file, error);
    } else if (file.kind == SL_SOURCE_OTHER && !file.named) {
        intake->tallies[SL_COUNTED_OTHER_FILES]++;
    } else if (!(file.path = strdup(file.path)) || !SL_LIST_ADD(im->tables, file)) {
        free(file.path);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

static sl_code walk_input(importer *im, int input, sl_error *error) {
    sl_intake *intake = &im->intake;
    SL_TRY(sl_walk_start(&im->walk, intake->options->inputs[input], error));
    sl_error why;
    for (sl_found entry; (entry = sl_walk_next(&im->walk, &why)).kind != SL_ENTRY_END;) {
        intake->path = entry.path;
        if (entry.kind == SL_ENTRY_FILE) {
            SL_TRY(meet_file(im, &entry, input, error));
        } else if (entry.kind == SL_ENTRY_FAILED) {
            sl_intake_fail(intake, NULL, why.text);
        } else if (entry.kind == SL_ENTRY_SPECIAL && entry.named) {
            sl_intake_fail(intake, NULL, "it is not a regular file or a folder");
        } else if (entry.kind != SL_ENTRY_HIDDEN) {
            intake->tallies[entry.kind == SL_ENTRY_REPEATED ? SL_COUNTED_REPEATS
                                                            : SL_COUNTED_OTHER_FILES]++;
        }
    }
    return SL_OK;
}

static void remark_on_whole(const sl_intake *intake) {
    const sl_import_options *options = intake->options;
    for (int p = 0; p < options->pattern_count; p++) {
        if (!intake->matched[p]) {
            SL_REMARK(&options->remarks, "--roi '%s' matches nothing", options->patterns[p]);
        }
    }
    if (intake->unit && intake->unitless_stacks) {
        SL_REMARK(&options->remarks,
                  "tables that state no unit are taken to be in %s, like the other files; --units "
                  "can say otherwise",
                  intake->unit->symbol);
    }
    if (intake->medical && intake->table_stacks) {
        SL_REMARK(&options->remarks,
                  "the tables share the medical files' tolerance of %g mm and slab caps; import "
                  "them apart to fit them without",
                  medical_tolerance);
    }
}

static sl_code finish(const sl_intake *intake, sl_error *error) {
    remark_on_whole(intake);
    if (!intake->tallies[SL_COUNTED_STACKS]) {
        return SL_FAIL(error, SL_ERROR_INPUT, "no closed contours to import, so %s is not written",
                       intake->options->output);
    }
    sl_contours_attributes attributes = {.has_tolerance = intake->medical,
                                         .has_caps = intake->medical,
                                         .tolerance = medical_tolerance,
                                         .caps = SL_CAPS_SLAB};
    snprintf(attributes.units, sizeof attributes.units, "%s",
             intake->unit ? intake->unit->symbol : "");
    if (intake->medical) {
        SL_TRY(sl_contours_writer_annotate(intake->writer, "axes",
                                           intake->options->ras ? "RAS" : "LPS", error));
    }
    return sl_contours_writer_finish(intake->writer, &attributes, error);
}

static sl_code run(importer *im, sl_error *error) {
    const sl_import_options *options = im->intake.options;
    if (!im->prefixes || !im->intake.matched) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_contours_writer_open(options->output, options->replace, &im->intake.writer, error));
    for (int i = 0; i < options->input_count; i++) {
        SL_TRY(walk_input(im, i, error));
    }
    for (size_t t = 0; t < im->tables.count; t++) {
        SL_TRY(take_file(im, im->tables.items[t], error));
    }
    return finish(&im->intake, error);
}

sl_code sl_import(const sl_import_options *options, size_t tallies[SL_IMPORT_COUNTS],
                  sl_error *error) {
    memset(tallies, 0, SL_IMPORT_COUNTS * sizeof *tallies);
    importer im = {.intake = {.options = options,
                              .tallies = tallies,
                              .matched = calloc((size_t)options->pattern_count + 1, sizeof(bool)),
                              .remarks = {remark_on_file, &im.intake}},
                   .prefixes = sl_naming_prefixes(options->inputs, options->input_count)};
    sl_code code = run(&im, error);
    for (size_t t = 0; t < im.tables.count; t++) {
        free(im.tables.items[t].path);
    }
    free(im.tables.items);
    sl_walk_free(&im.walk);
    sl_naming_free(im.prefixes);
    sl_contours_writer_close(im.intake.writer);
    free(im.intake.names.slots);
    free(im.intake.matched);
    return code;
}
