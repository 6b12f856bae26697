#include "check.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "empty_folder.h"
#include "io/journal/journal.h"

#define LOG "out.partial-log"
#define DATA "out.partial-data"

enum {
    RECORDS = 3,
    DATA_BYTES = 10,  /* of each record */
    RECORD_BYTES = 40 /* in the log, after its 8 of identity */
};

static void put_record(sl_journal *journal, char letter) {
    char data[DATA_BYTES];
    memset(data, letter, sizeof data);
    require(sl_journal_put_data(journal, data, 3, NULL) == SL_OK);
    require(sl_journal_put_data(journal, data, DATA_BYTES - 3, NULL) == SL_OK);
    require(sl_journal_put_note(journal, &letter, 1, NULL) == SL_OK);
    require(sl_journal_commit(journal, NULL) == SL_OK);
}

static void leave_work(void) {
    sl_journal journal;
    require(sl_journal_open("out", true, &journal, NULL) == SL_OK);
    require(sl_journal_start(&journal, 7, NULL) == SL_OK);
    for (int i = 0; i < RECORDS; i++) {
        put_record(&journal, (char)('a' + i));
    }
    sl_journal_close(&journal, true);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): a visitor's signature */
static sl_code collect(void *context, char *notes, size_t size, sl_error *error) {
    (void)error;
    assert_int_equal(size, SL_JOURNAL_ALIGNMENT);
    ((char *)context)[strlen(context)] = *notes;
    return SL_OK;
}

/* Resumes, adds a record "z", and checks that exactly `kept` records come before it. */
static void check_resumed(uint64_t identity, int kept) {
    sl_journal journal;
    sl_journal_found found;
    char letters[RECORDS + 2] = "", expected[RECORDS + 2], byte = 0;
    require(sl_journal_open("out", true, &journal, NULL) == SL_OK);
    require(sl_journal_resume(&journal, identity, &found, NULL) == SL_OK);
    assert_int_equal(found == SL_JOURNAL_RESUMED, kept > 0);
    put_record(&journal, 'z');
    require(sl_journal_replay(&journal, collect, letters, NULL) == SL_OK);
    snprintf(expected, sizeof expected, "%.*sz", kept, "abc");
    assert_string_equal(letters, expected);
    int data = fileno(journal.data.stream);
    assert_int_equal(lseek(data, 0, SEEK_END), SL_JOURNAL_HEAD + (kept + 1) * DATA_BYTES);
    for (int i = 0; i < (kept + 1) * DATA_BYTES; i++) {
        require(pread(data, &byte, 1, SL_JOURNAL_HEAD + i) == 1 &&
                byte == expected[i / DATA_BYTES]);
    }
    sl_journal_close(&journal, false);
    assert_int_equal(files_in_folder(), 0);
}

static void flip(const char *path, off_t offset) {
    unsigned char byte = 0;
    int file = open(path, O_RDWR);
    require(pread(file, &byte, 1, offset) == 1);
    byte ^= 0x80;
    require(pwrite(file, &byte, 1, offset) == 1 && close(file) == 0);
}

static void a_cut_or_a_flip_at_any_byte_keeps_the_records_before_it(void **state) {
    (void)state;
    for (int at = 0; at < 8 + RECORDS * RECORD_BYTES; at++) {
        leave_work();
        require(truncate(LOG, at) == 0);
        check_resumed(7, (at - 8) / RECORD_BYTES);
        leave_work();
        flip(LOG, at);
        check_resumed(7, (at - 8) / RECORD_BYTES);
    }
    for (int at = 0; at < RECORDS * DATA_BYTES; at++) {
        leave_work();
        require(truncate(DATA, SL_JOURNAL_HEAD + at) == 0);
        check_resumed(7, at / DATA_BYTES);
        leave_work();
        flip(DATA, SL_JOURNAL_HEAD + at);
        check_resumed(7, at / DATA_BYTES);
    }
}

static void only_work_of_the_same_identity_is_kept(void **state) {
    (void)state;
    leave_work();
    check_resumed(7, RECORDS);
    leave_work();
    check_resumed(8, 0);
}

static void a_second_run_is_refused_and_harms_nothing(void **state) {
    (void)state;
    leave_work();
    sl_journal first, second;
    sl_error error;
    require(sl_journal_open("out", false, &first, NULL) == SL_OK);
    require(sl_journal_open("./out", true, &second, &error) == SL_ERROR_IO);
    require(strstr(error.text, "another run"));
    sl_journal_close(&second, false);
    sl_journal_close(&first, true);
    check_resumed(7, RECORDS);
}

static void a_run_whose_claim_is_taken_stops_and_leaves_the_files(void **state) {
    (void)state;
    leave_work();
    sl_journal journal;
    sl_journal_found found;
    require(sl_journal_open("out", false, &journal, NULL) == SL_OK);
    require(sl_journal_resume(&journal, 7, &found, NULL) == SL_OK);
    require(unlink(journal.lock.temporary) == 0);
    require(sl_journal_put_note(&journal, "d", 1, NULL) == SL_OK);
    require(sl_journal_commit(&journal, NULL) == SL_ERROR_IO);
    sl_journal_close(&journal, false);
    check_resumed(7, RECORDS);
}

static void work_files_that_lead_to_other_files_are_not_written_through(void **state) {
    (void)state;
    FILE *file = fopen("precious", "w");
    require(file && fputs("12345", file) >= 0 && fclose(file) == 0);
    require(link("precious", DATA) == 0 && symlink("precious", LOG) == 0);
    leave_work();
    struct stat status;
    require(stat("precious", &status) == 0 && status.st_size == 5);
}

static void blocks_that_were_reserved_ahead_are_given_back(void **state) {
    (void)state;
    static char block[1 << 20];
    sl_journal journal;
    struct stat status;
    require(sl_journal_open("out", false, &journal, NULL) == SL_OK);
    require(sl_journal_start(&journal, 7, NULL) == SL_OK);
    for (int i = 0; i < 9; i++) {
        require(sl_journal_put_data(&journal, block, sizeof block, NULL) == SL_OK);
    }
    require(sl_journal_commit(&journal, NULL) == SL_OK);
    require(sl_journal_set_head(&journal, block, NULL) == SL_OK);
    require(sl_journal_finish(&journal, NULL) == SL_OK);
    sl_journal_close(&journal, false);
    require(stat("out", &status) == 0);
    assert_int_equal(status.st_size, SL_JOURNAL_HEAD + 9 * sizeof block);
    assert_in_range(status.st_blocks * 512, 0, 12 * sizeof block);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_empty_folder(a_cut_or_a_flip_at_any_byte_keeps_the_records_before_it),
        test_in_empty_folder(only_work_of_the_same_identity_is_kept),
        test_in_empty_folder(a_second_run_is_refused_and_harms_nothing),
        test_in_empty_folder(a_run_whose_claim_is_taken_stops_and_leaves_the_files),
        test_in_empty_folder(work_files_that_lead_to_other_files_are_not_written_through),
        test_in_empty_folder(blocks_that_were_reserved_ahead_are_given_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
