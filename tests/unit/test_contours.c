#include "check.h"
#include "empty_folder.h"

#include "generate/generate.h"
#include "io/hdf5/contours.h"
#include "io/hdf5/h5.h"

/* Enough for the points, offsets and names each to span several chunks. */
enum {
    STACKS = 2500,
    MARKED = 1500
};

static sl_error error;
static const int32_t PARTS[16] = {0, 0, 7, 7, -1};

static sl_stack stack_at(size_t s, sl_arena *arena) {
    sl_stack stack;
    require(
        sl_generate_stack(&(sl_recipe){1, SL_FAMILY_MIXED, {14, 16}, {3, 5}}, s, arena, &stack));
    stack.contour_count = s % 100 == 1 ? 0 : stack.contour_count;
    stack.name = s == 2 ? NULL : stack.name;
    stack.parts = s == MARKED ? PARTS : NULL;
    stack.slice_thickness = s == MARKED ? 2.5 : 0;
    return stack;
}

static void write_file(size_t count, const sl_contours_attributes *attributes) {
    sl_contours_writer *writer;
    sl_arena arena = {0};
    require(sl_contours_writer_open("c.h5", true, &writer, &error) == SL_OK);
    for (size_t s = 0; s < count; s++) {
        sl_stack stack = stack_at(s, &arena);
        const char *source = s == MARKED ? "a.dcm" : NULL;
        assert_int_equal(
            sl_contours_writer_add_from(writer, &stack, &(sl_provenance){.source = source}, &error),
            SL_OK);
    }
    assert_int_equal(sl_contours_writer_set_axes(writer, "LPS", &error), SL_OK);
    assert_int_equal(sl_contours_writer_finish(writer, attributes, &error), SL_OK);
    sl_contours_writer_close(writer);
    sl_arena_free(&arena);
}

static void expect_stack(const sl_stack *read, size_t s, sl_arena *arena) {
    static const int32_t no_parts[16];
    sl_stack made = stack_at(s, arena);
    size_t count = made.contour_count;
    assert_string_equal(read->name, made.name ? made.name : "2");
    assert_int_equal(read->contour_count, count);
    assert_memory_equal(read->offsets, made.offsets, (count + 1) * sizeof(int64_t));
    assert_memory_equal(read->points, made.points, made.offsets[count] * 3 * sizeof(double));
    assert_memory_equal(read->parts, made.parts ? PARTS : no_parts, count * sizeof(int32_t));
    assert_near(read->slice_thickness, made.slice_thickness, 0);
}

static void stacks_come_back_in_any_batches(void **state) {
    (void)state;
    sl_contours_reader *reader;
    sl_contours batch;
    sl_arena arena = {0};
    write_file(STACKS, NULL);
    require(sl_contours_reader_open("c.h5", false, &reader, &error) == SL_OK);
    assert_int_equal(sl_contours_reader_count(reader), STACKS);
    uint64_t points = 0, contours = 0;
    for (size_t first = 0, count = 0; first < STACKS; first += count++) {
        count = count < STACKS - first ? count : STACKS - first;
        require(sl_contours_reader_read(reader, first, count, &batch, &error) == SL_OK);
        for (size_t s = 0; s < count; s++) {
            expect_stack(&batch.stacks[s], first + s, &arena);
            assert_null(batch.refusals[s]);
            contours += batch.stacks[s].contour_count;
            points += batch.stacks[s].offsets[batch.stacks[s].contour_count];
        }
        assert_int_equal(sl_contours_reader_points_before(reader, first + count), points);
        assert_int_equal(sl_contours_reader_contours_before(reader, first + count), contours);
        sl_contours_free(&batch);
    }
    assert_int_equal(sl_contours_reader_read(reader, STACKS, 1, &batch, &error), SL_ERROR_ARGUMENT);
    sl_contours_reader_close(reader);
    sl_arena_free(&arena);
}

static void sources_and_notes_are_kept(void **state) {
    (void)state;
    sl_h5_file file;
    sl_h5_dataset sources;
    sl_arena arena = {0};
    const char *texts[3];
    char axes[8];
    write_file(MARKED + 2, NULL);
    require(sl_h5_open("c.h5", false, &file, &error) == SL_OK);
    require(sl_h5_get_text(file.id, "axes", axes, sizeof axes));
    assert_string_equal(axes, "LPS");
    require(sl_h5_dataset_open(&file, "sources", &sources, &error) == SL_OK);
    require(sl_h5_read_strings(&sources, MARKED - 1, 3, &arena, texts, &error) == SL_OK);
    assert_string_equal(texts[0], "");
    assert_string_equal(texts[1], "a.dcm");
    assert_string_equal(texts[2], "");
    sl_h5_dataset_close(&sources);
    sl_h5_close(&file);
    sl_arena_free(&arena);
}

static void attributes_come_back_even_without_stacks(void **state) {
    (void)state;
    const sl_contours_attributes cases[] = {{"", false, false, 0, 0},
                                            {"µm", true, true, 0.5, SL_CAPS_SLAB},
                                            {"mm", true, false, SL_AUTO, 0},
                                            {"mm", true, true, SL_OFF, SL_CAPS_NONE}};
    for (const sl_contours_attributes *given = cases; given < cases + 4; given++) {
        sl_contours_reader *reader;
        write_file(0, given);
        require(sl_contours_reader_open("c.h5", false, &reader, &error) == SL_OK);
        const sl_contours_attributes *read = sl_contours_reader_attributes(reader);
        assert_int_equal(sl_contours_reader_count(reader), 0);
        assert_string_equal(read->units, given->units);
        assert_int_equal(read->has_tolerance, given->has_tolerance);
        assert_int_equal(read->has_caps, given->has_caps);
        assert_int_equal(read->caps, given->caps);
        assert_near(read->tolerance, given->tolerance, 0);
        sl_contours_reader_close(reader);
    }
}

static void falling_offsets_and_an_endless_tolerance_are_not_written(void **state) {
    (void)state;
    sl_contours_writer *writer;
    sl_stack stack = {"bad", 2, (int64_t[]){0, 2, 1}, (double[6]){0}, NULL, 0};
    require(sl_contours_writer_open("c.h5", false, &writer, &error) == SL_OK);
    assert_int_equal(sl_contours_writer_add(writer, &stack, &error), SL_ERROR_ARGUMENT);
    assert_non_null(strstr(error.text, "c.h5: stack 'bad', contour 1"));
    sl_contours_attributes endless = {.has_tolerance = true, .tolerance = INFINITY};
    assert_int_equal(sl_contours_writer_finish(writer, &endless, &error), SL_ERROR_ARGUMENT);
    sl_contours_writer_close(writer);
    assert_int_equal(files_in_folder(), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_empty_folder(stacks_come_back_in_any_batches),
        test_in_empty_folder(sources_and_notes_are_kept),
        test_in_empty_folder(attributes_come_back_even_without_stacks),
        test_in_empty_folder(falling_offsets_and_an_endless_tolerance_are_not_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
