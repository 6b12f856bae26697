/* stackloft generate */
#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "batch/say.h"
#include "cli/command.h"
#include "generate/generate.h"

extern const sl_command sl_command_generate;

#define SCAN_TOLERANCE 0.5 /* mm, as import records for medical files */

/* Reads "N" or "MIN:MAX". No text leaves the range as it is. */
static bool parse_range(const char *text, long lowest, long highest, sl_range *range) {
    if (!text) {
        return true;
    }
    char *end;
    long least = strtol(text, &end, 10);
    long most = *end == ':' ? strtol(end + 1, &end, 10) : least;
    *range = (sl_range){(int)least, (int)most};
    return !*end && lowest <= least && least <= most && most <= highest;
}

static sl_code write_stacks(const sl_recipe *recipe, int64_t count, sl_contours_writer *writer,
                            sl_error *error) {
    sl_arena arena = {0};
    sl_code code = SL_OK;
    for (int64_t s = 0; s < count && code == SL_OK; s++) {
        sl_stack stack;
        if (!sl_generate_stack(recipe, s, &arena, &stack)) {
            code = SL_FAIL_MEMORY(error);
        } else if (stack.offsets[stack.contour_count] > SL_MAX_STACK_POINTS) {
            code = SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "%s would have more than the limit of %d points; lower --slices or "
                           "--points",
                           stack.name, SL_MAX_STACK_POINTS);
        } else if (stack.contour_count > SL_MAX_STACK_CONTOURS) {
            code = SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "%s would have more than the limit of %d contours; lower --slices",
                           stack.name, SL_MAX_STACK_CONTOURS);
        } else {
            code = sl_contours_writer_add(writer, &stack, error);
        }
        sl_arena_reset(&arena);
    }
    sl_arena_free(&arena);
    SL_TRY(code);
    sl_contours_attributes attributes = {.units = "mm"};
    if (sl_family_is_scanned(recipe->shape)) {
        attributes.has_tolerance = attributes.has_caps = true;
        attributes.tolerance = SCAN_TOLERANCE;
        attributes.caps = SL_CAPS_SLAB;
    }
    return sl_contours_writer_finish(writer, &attributes, error);
}

static int read_sizes(const char *slices, const char *points, sl_recipe *recipe) {
    const sl_command *self = &sl_command_generate;
    if (!parse_range(slices, 2, SL_MAX_STACK_CONTOURS, &recipe->slices)) {
        return sl_command_misuse(self, "--slices takes N or MIN:MAX, from 2 to %d, not '%s'",
                                 SL_MAX_STACK_CONTOURS, slices);
    }
    if (points && sl_family_is_scanned(recipe->shape)) {
        return sl_command_misuse(
            self, "--points does not go with --shape %s, whose outlines are traced from pixels",
            sl_family_names[recipe->shape]);
    }
    if (!parse_range(points, 3, SL_MAX_CONTOUR_POINTS, &recipe->points)) {
        return sl_command_misuse(self, "--points takes N or MIN:MAX, from 3 to %d, not '%s'",
                                 SL_MAX_CONTOUR_POINTS, points);
    }
    if ((int64_t)recipe->slices.most * recipe->points.most > SL_MAX_STACK_POINTS) {
        return sl_command_misuse(self, "--slices times --points is over the limit of %d a stack",
                                 SL_MAX_STACK_POINTS);
    }
    return SL_EXIT_CONTINUE;
}

static int run(int argc, char **argv) {
    const char *path = NULL, *slices = NULL, *points = NULL;
    int64_t count = 0, seed = 0;
    int shape = SL_FAMILY_MIXED, operand_count;
    bool force = false, quiet = false;
    const sl_option options[] = {
        {"output", 'o', "CONTOURS.h5", "The file to write.", true, .text = &path},
        {"stacks", 0, "N", "How many stacks to make.", true, .integer = &count, 1,
         SL_MAX_FILE_STACKS},
        {"seed", 0, "S", "The same seed gives the same stacks (default 0).", .integer = &seed, 0,
         INT64_MAX},
        {"shape", 0, NULL, "What kind of stacks (default mixed).", .choice = &shape,
         sl_family_names},
        {"slices", 0, "MIN[:MAX]", "Slices a stack (default: as in real ones).", .text = &slices},
        {"points", 0, "MIN[:MAX]", "Points a contour (default: as in real ones).", .text = &points},
        {"force", 0, NULL, "Replace an existing output.", .flag = &force},
        {"quiet", 'q', NULL, "Print no summary.", .flag = &quiet},
        {0}};
    int status = sl_command_parse(&sl_command_generate, options, argc, argv, &operand_count);
    sl_recipe recipe = {.seed = seed, .shape = (sl_family)shape};
    status = status == SL_EXIT_CONTINUE ? read_sizes(slices, points, &recipe) : status;
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    sl_error error;
    sl_contours_writer *writer;
    sl_code code = sl_contours_writer_open(path, force, &writer, &error);
    code = code == SL_OK ? write_stacks(&recipe, count, writer, &error) : code;
    sl_contours_writer_close(writer);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    if (!quiet) {
        sl_say(stderr, "wrote %s: %zu stack%s", path, (size_t)count, sl_plural((size_t)count));
    }
    return SL_EXIT_OK;
}

const sl_command sl_command_generate = {
    .name = "generate",
    .summary = "Make stacks like anatomy, blades and bottles, to try and to time.",
    .usage = "-o CONTOURS.h5 --stacks N [OPTIONS]",
    .example = "stackloft generate -o organs.h5 --stacks 100 --shape organ --seed 7",
    .run = run,
};
