/* Going through the user's files and folders, and handing each file to the importer of its format.
 */
#include <string.h>

#include "import/formats.h"
#include "import/intake_volume.h"
#include "import/stems.h"
#include "import/tables.h"
#include "io/file/output.h"
#include "io/import/detached.h"
#include "io/import/walk.h"

typedef struct {
    sl_intake intake;
    const char *argument,
        *prefix; /* that led to the file at hand, and what stands for it in names */
    sl_walk walk;
    sl_waiting_tables tables;
    sl_keys headers; /* by path: the files that were named, themselves or through their voxels */
    sl_keys noted;   /* the foreign formats that have had a note */
} run;

static sl_code take_medical(sl_intake *intake, const sl_format *format, sl_error *error) {
    SL_TRY(sl_intake_start_file(intake, error));
    sl_error why;
    sl_code code = format->open_volume ? sl_intake_volume_file(intake, format->open_volume, &why)
                                       : format->take(intake, &why);
    return sl_intake_end_file(intake, code, &why, error);
}

static void pass_over(run *r, const sl_format *format, bool named) {
    sl_intake *intake = &r->intake;
    sl_error why;
    sl_error_set(&why, "it is %s, which import does not read; %s", format->name, format->advice);
    if (named || format->role == SL_FORMAT_UNREAD) {
        sl_intake_fail(intake, NULL, why.text);
        return;
    }
    intake->tallies[SL_COUNTED_OTHER_FILES]++;
    size_t *notes = sl_keys_at(&r->noted, sl_keys_hash(0, format->name, strlen(format->name)));
    bool is_output = intake->output && sl_same_file(intake->output, intake->path);
    if (notes && !is_output && (*notes)++ == 0) {
        SL_REMARK(&intake->remarks, "skipped, with any others of its kind: %s", why.text);
    }
}

static sl_code dispatch(run *r, const sl_format *format, bool named, sl_error *error) {
    sl_intake *intake = &r->intake;
    if (!format && !named) {
        intake->tallies[SL_COUNTED_OTHER_FILES]++;
        return SL_OK;
    }
    sl_format_role role = format ? format->role : SL_FORMAT_TABLE;
    if (intake->output && (named || role != SL_FORMAT_FOREIGN)) {
        SL_TRY(sl_output_spare(intake->output, intake->path, error));
    }
    if (role == SL_FORMAT_MEDICAL) {
        return take_medical(intake, format, error);
    }
    if (role == SL_FORMAT_TABLE || role == SL_FORMAT_TEXT) {
        return sl_tables_add(&r->tables, intake, named || role == SL_FORMAT_TABLE, error);
    }
    pass_over(r, format, named);
    return SL_OK;
}

/* Whether this is the first time that a file is named, by itself or through its voxels. */
static bool is_first_mention(run *r, const char *path) {
    size_t *mentions = sl_keys_at(&r->headers, sl_keys_hash(0, path, strlen(path)));
    return !mentions || (*mentions)++ == 0;
}

/* Imports `path`, under the name of the file that the walk has reached. */
static sl_code take_file(run *r, const char *path, const sl_format *format, const sl_found *entry,
                         sl_error *error) {
    if (entry->named && !is_first_mention(r, path)) {
        return SL_OK;
    }
    char *stem = sl_stems_make(r->prefix, r->argument, entry->path);
    if (!stem) {
        return SL_FAIL_MEMORY(error);
    }
    char *extension = strrchr(stem, '.');
    if (path != entry->path && extension) {
        *extension = 0;
    }
    r->intake.path = path;
    r->intake.stem = stem;
    sl_code code = dispatch(r, format, entry->named, error);
    r->intake.path = r->intake.stem = NULL;
    free(stem);
    return code;
}

static sl_code meet_file(run *r, const sl_found *entry, sl_error *error) {
    static const char *const header_endings[] = {".hdr", ".hdr.gz", ".HDR", ".mhd", ".nhdr", NULL};
    const sl_format *format;
    sl_error why;
    sl_code found = sl_format_identify(entry->path, &format, &why);
    char *header = NULL;
    if (format && format->role == SL_FORMAT_VOXELS) {
        header = sl_detached_sibling(entry->path, header_endings);
    }
    if (header && !entry->named) {
        free(header);
        return SL_OK; /* the walk meets the header too */
    }
    if (header) {
        found = sl_format_identify(header, &format, &why);
    }
    sl_code code = SL_OK;
    if (found == SL_OK) {
        code = take_file(r, header ? header : entry->path, format, entry, error);
    } else {
        if (r->intake.output && (entry->named || format)) {
            code = sl_output_spare(r->intake.output, entry->path, error);
        }
        sl_intake_fail(&r->intake, NULL, why.text);
    }
    free(header);
    return code;
}

static sl_code walk_argument(run *r, sl_error *error) {
    sl_intake *intake = &r->intake;
    SL_TRY(sl_walk_start(&r->walk, r->argument, error));
    sl_error why;
    for (sl_found entry; (entry = sl_walk_next(&r->walk, &why)).kind != SL_ENTRY_END;) {
        intake->path = entry.path;
        if (entry.kind == SL_ENTRY_FILE) {
            SL_TRY(meet_file(r, &entry, error));
        } else if (entry.kind == SL_ENTRY_FAILED) {
            sl_intake_fail(intake, NULL, why.text);
        } else if (entry.kind == SL_ENTRY_SPECIAL && entry.named) {
            sl_intake_fail(intake, NULL, "it is not a regular file or a folder");
        } else if (entry.kind == SL_ENTRY_SPECIAL) {
            intake->tallies[SL_COUNTED_OTHER_FILES]++;
        } else if (entry.kind == SL_ENTRY_REPEATED) {
            intake->tallies[SL_COUNTED_REPEATS]++;
        }
    }
    return SL_OK;
}

static sl_code gather(run *r, sl_importer *importer, const char *const *paths, size_t count,
                      sl_error *error) {
    char **prefixes = sl_stems_prefixes(paths, count);
    if (!prefixes) {
        return SL_FAIL_MEMORY(error);
    }
    sl_code code = SL_OK;
    for (size_t i = 0; code == SL_OK && i < count; i++) {
        r->argument = paths[i];
        r->prefix = prefixes[i];
        code = walk_argument(r, error);
    }
    sl_stems_free(prefixes);
    SL_TRY(code);
    SL_TRY(sl_tables_take(&r->tables, &r->intake, error));
    sl_intake_finish(&r->intake, importer);
    return SL_OK;
}

static void close_run(run *r) {
    sl_tables_free(&r->tables);
    sl_walk_free(&r->walk);
    free(r->headers.slots);
    free(r->noted.slots);
    sl_intake_close(&r->intake);
}

static sl_code read_all(run *r, sl_importer *importer, const char *const *paths, size_t count,
                        sl_contours *contours, sl_error *error) {
    SL_TRY(sl_intake_open(&r->intake, importer, error));
    SL_TRY(gather(r, importer, paths, count, error));
    if (!importer->tallies[SL_COUNTED_STACKS]) {
        const char *cause = r->intake.first_failure.text;
        return SL_FAIL(error, SL_ERROR_INPUT, "%s",
                       *cause ? cause : "no closed contours to import");
    }
    return sl_sink_take(&r->intake.sink, contours, error);
}

sl_code sl_importer_read(sl_importer *importer, const char *const *paths, size_t count,
                         sl_contours *contours, sl_error *error) {
    *contours = (sl_contours){0};
    run r = {0};
    sl_code code = read_all(&r, importer, paths, count, contours, error);
    close_run(&r);
    return code;
}

static sl_code write_all(run *r, sl_importer *importer, const char *const *paths, size_t count,
                         const char *output, bool replace, sl_error *error) {
    SL_TRY(sl_intake_open(&r->intake, importer, error));
    r->intake.output = output;
    SL_TRY(sl_contours_writer_open(output, replace, &r->intake.sink.writer, error));
    SL_TRY(gather(r, importer, paths, count, error));
    if (!importer->tallies[SL_COUNTED_STACKS]) {
        return SL_FAIL(error, SL_ERROR_INPUT, "no closed contours to import, so %s is not written",
                       output);
    }
    SL_TRY(sl_contours_writer_set_axes(r->intake.sink.writer, sl_importer_axes(importer), error));
    return sl_contours_writer_finish(r->intake.sink.writer, &importer->attributes, error);
}

sl_code sl_importer_convert(sl_importer *importer, const char *const *paths, size_t count,
                            const char *output, bool replace, sl_error *error) {
    run r = {0};
    sl_code code = write_all(&r, importer, paths, count, output, replace, error);
    close_run(&r);
    return code;
}
