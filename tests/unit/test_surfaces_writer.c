#include "check.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/result.h"
#include "empty_folder.h"
#include "io/hdf5/surfaces.h"

/* Two bilinear patches whose numbers all derive from `seed`, and three points of which one is lost.
 */
static sl_result patches(int seed) {
    sl_result result = sl_result_empty(3);
    result.status = SL_STATUS_WARNING;
    result.causes = 1U << SL_CAUSE_FOLD;
    result.message = strdup("contour 3 f\xC3\xB6lds");
    result.volume = seed;
    result.surface_count = 2;
    result.surfaces = calloc(2, sizeof(sl_surface));
    result.point_surface = malloc(3 * sizeof(int32_t));
    result.point_uv = malloc(6 * sizeof(double));
    require(result.surfaces && result.point_surface && result.point_uv);
    memcpy(result.point_surface, (int32_t[]){1, -1, 0}, 3 * sizeof(int32_t));
    memcpy(result.point_uv, (double[]){0.25, 1, -1, -1, 0, 0.5}, 6 * sizeof(double));
    for (int t = 0; t < 2; t++) {
        sl_surface *surface = &result.surfaces[t];
        *surface = (sl_surface){1, 1, 2, 2, .sign = 1 - 2 * t, .end_extension[1][2] = seed};
        require(sl_surface_allocate(surface));
        memcpy(surface->knots_u, (double[]){0, 0, 1, 1}, 4 * sizeof(double));
        memcpy(surface->knots_v, (double[]){-1, 0, 1, 2}, 4 * sizeof(double));
        for (int i = 0; i < 12; i++) {
            surface->control_points[i] = 100 * seed + 12 * t + i;
        }
    }
    return result;
}

static sl_surfaces_attributes attributes(void) {
    sl_surfaces_attributes made = {sl_options_default(), "mm", "Abacus"};
    made.options.backend = SL_BACKEND_OPENCL;
    made.options.save_parameters = true;
    made.options.tolerance = 0.1;
    made.options.caps = SL_CAPS_SLAB;
    made.options.align = false;
    return made;
}

static void put(sl_surfaces_writer *writer, int seed, const char *backend, const char *device) {
    char name[16];
    snprintf(name, sizeof name, "s%d", seed);
    sl_entry entry = {name, backend, device, .result = patches(seed)};
    require(sl_surfaces_writer_put(writer, &entry, NULL) == SL_OK);
    sl_result_free(&entry.result);
}

static void check_patches(sl_surfaces_reader *reader, int seed) {
    sl_result read, made = patches(seed);
    require(sl_surfaces_reader_read(reader, seed, true, &read, NULL) == SL_OK);
    assert_int_equal(strtol(sl_surfaces_reader_name(reader, seed) + 1, NULL, 10), seed);
    require(read.status == made.status && read.causes == made.causes && read.surface_count == 2);
    require(read.volume == seed && isnan(read.area) && read.point_count == 3);
    assert_string_equal(read.message, made.message);
    assert_memory_equal(read.point_surface, made.point_surface, 3 * sizeof(int32_t));
    assert_memory_equal(read.point_uv, made.point_uv, 6 * sizeof(double));
    for (int t = 0; t < 2; t++) {
        const sl_surface *a = &read.surfaces[t], *b = &made.surfaces[t];
        require(a->sign == b->sign && a->end_extension[1][2] == seed);
        assert_memory_equal(a->knots_v, b->knots_v, 4 * sizeof(double));
        assert_memory_equal(a->control_points, b->control_points, 12 * sizeof(double));
    }
    sl_result_free(&read);
    sl_result_free(&made);
}

static sl_surfaces_reader *finish_and_open(sl_surfaces_writer *writer) {
    sl_surfaces_reader *reader;
    sl_error error = {""};
    sl_surfaces_writer_finish(writer, &error);
    assert_string_equal(error.text, "");
    sl_surfaces_writer_close(writer);
    sl_surfaces_reader_open("out.h5", &reader, &error);
    assert_string_equal(error.text, "");
    assert_int_equal(files_in_folder(), 1);
    return reader;
}

static void what_is_written_is_read_back(void **state) {
    (void)state;
    static const int counts[] = {0, 1, 4500}; /* the last fills every buffer twice */
    sl_surfaces_attributes given = attributes();
    for (int c = 0; c < 3; c++) {
        sl_surfaces_writer *writer;
        require(sl_surfaces_writer_open("out.h5", true, &given, &writer, NULL) == SL_OK);
        for (int s = 0; s < counts[c]; s++) {
            put(writer, s, NULL, NULL);
        }
        sl_surfaces_reader *reader = finish_and_open(writer);
        assert_int_equal(sl_surfaces_reader_count(reader), counts[c]);
        for (int s = 0; s < counts[c]; s++) {
            check_patches(reader, s);
        }
        const sl_surfaces_attributes *read = sl_surfaces_reader_attributes(reader);
        require(read->options.tolerance == 0.1 && read->options.caps == SL_CAPS_SLAB);
        require(!read->options.align && read->options.backend == SL_BACKEND_OPENCL);
        assert_string_equal(read->units, "mm");
        assert_string_equal(read->device, "Abacus");
        sl_result none;
        require(sl_surfaces_reader_read(reader, counts[c], false, &none, NULL) != SL_OK);
        sl_surfaces_reader_close(reader);
    }
}

static void an_unfinished_or_unsound_result_is_not_stored(void **state) {
    (void)state;
    sl_surfaces_attributes given = attributes();
    sl_surfaces_writer *writer;
    sl_error error;
    require(sl_surfaces_writer_open("out.h5", false, &given, &writer, NULL) == SL_OK);
    put(writer, 0, NULL, NULL);
    sl_result result = patches(1);
    result.surfaces[1].degree_v = 2;
    require(sl_surfaces_writer_add(writer, "odd", &result, &error) != SL_OK);
    require(strstr(error.text, "'odd'") && strstr(error.text, "too few control points"));
    sl_result_free(&result);
    sl_surfaces_writer_close(writer);
    assert_int_equal(files_in_folder(), 0);
}

static sl_surfaces_writer *resume(const sl_origin *origin, sl_journal_found expected) {
    sl_surfaces_writer *writer;
    sl_journal_found found;
    require(sl_surfaces_writer_claim("out.h5", false, origin, &writer, NULL) == SL_OK);
    require(sl_surfaces_writer_resume(writer, &found, NULL) == SL_OK);
    assert_int_equal(found, expected);
    return writer;
}

static void work_goes_on_elsewhere_and_records_both_devices(void **state) {
    (void)state;
    sl_surfaces_attributes given = attributes();
    const sl_settings settings = sl_settings_make(&given.options);
    sl_origin origin = sl_origin_make(&settings);
    sl_surfaces_writer *writer = resume(&origin, SL_JOURNAL_NOTHING);
    put(writer, 0, "opencl", "Abacus 2");
    require(sl_surfaces_writer_commit(writer, NULL) == SL_OK);
    put(writer, 99, "opencl", "never committed");
    sl_surfaces_writer_suspend(writer);
    writer = resume(&origin, SL_JOURNAL_RESUMED);
    put(writer, 1, "cpu", "Abacus");
    put(writer, 2, "cpu + opencl", "Abacus + Abacus 2");
    sl_surfaces_reader *reader = finish_and_open(writer);
    for (int s = 0; s < 3; s++) {
        check_patches(reader, s);
    }
    assert_string_equal(sl_surfaces_reader_origin(reader)->backend, "opencl + cpu");
    assert_string_equal(sl_surfaces_reader_attributes(reader)->device, "Abacus 2 + Abacus");
    sl_surfaces_reader_close(reader);
}

static void work_of_another_release_or_shard_is_discarded(void **state) {
    (void)state;
    sl_surfaces_attributes given = attributes();
    const sl_settings settings = sl_settings_make(&given.options);
    sl_origin origins[4] = {sl_origin_make(&settings)};
    origins[1] = origins[0];
    origins[1].program_version[0]++;
    origins[2] = origins[1];
    origins[2].shard_count = 2;
    origins[3] = origins[2];
    origins[3].settings.options.beta = nextafter(given.options.beta, 1);
    for (int i = 0; i < 4; i++) {
        sl_surfaces_writer *writer =
            resume(&origins[i], i ? SL_JOURNAL_FOREIGN : SL_JOURNAL_NOTHING);
        put(writer, 0, NULL, NULL);
        require(sl_surfaces_writer_commit(writer, NULL) == SL_OK);
        sl_surfaces_writer_suspend(writer);
    }
    sl_surfaces_reader *reader = finish_and_open(resume(&origins[3], SL_JOURNAL_RESUMED));
    assert_int_equal(sl_surfaces_reader_count(reader), 1);
    sl_surfaces_reader_close(reader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_empty_folder(what_is_written_is_read_back),
        test_in_empty_folder(an_unfinished_or_unsound_result_is_not_stored),
        test_in_empty_folder(work_goes_on_elsewhere_and_records_both_devices),
        test_in_empty_folder(work_of_another_release_or_shard_is_discarded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
