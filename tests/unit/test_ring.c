#include "check.h"

#include <stdatomic.h>
#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"
#include "batch/ring.h"

enum {
    ITEMS = 1000,
    ITEM_BYTES = 10,
    SLACK_ITEMS = 40,
    NEVER = -1
};

typedef struct {
    int failing_read, failing_write;
    int overtakers; /* the first item is not done until this many others are */
    int read, most_in_flight;
    atomic_int worked, written, released;
    bool disordered;
} trial;

typedef struct {
    trial *of;
    int index, square;
} item;

static bool more(void *context) {
    return ((trial *)context)->read < ITEMS;
}

static sl_code read_item(void *context, void *room, sl_error *error) {
    trial *self = context;
    *(item *)room = (item){self, self->read++, NEVER};
    int in_flight = self->read - self->written;
    self->most_in_flight = SL_MAX(self->most_in_flight, in_flight);
    return self->read - 1 == self->failing_read ? SL_FAIL(error, SL_ERROR_INPUT, "read") : SL_OK;
}

static size_t work_item(void *context, size_t worker, void *room) {
    (void)worker;
    trial *self = context;
    item *own = room;
    while (own->index == 0 && self->worked < self->overtakers) {
        usleep(100);
    }
    own->square = own->index * own->index;
    self->worked++;
    return ITEM_BYTES;
}

static sl_code write_item(void *context, void *room, sl_error *error) {
    trial *self = context;
    int index = self->written++;
    self->disordered |= ((item *)room)->square != index * index;
    if (index % 100 == 0) {
        usleep(2000); /* gives the others every chance to run ahead */
    }
    return index == self->failing_write ? SL_FAIL(error, SL_ERROR_IO, "write") : SL_OK;
}

static void release_item(void *room) {
    ((item *)room)->of->released++;
}

static sl_code run(trial *self, size_t workers, size_t slack_items, sl_error *error) {
    sl_ring_stages stages = {self,         sizeof(item), workers,   slack_items * ITEM_BYTES,
                             more,         read_item,    work_item, write_item,
                             release_item, NULL};
    sl_code code = sl_ring_run(&stages, error);
    require(!self->disordered && self->released == self->read);
    return code;
}

static void items_keep_their_order_and_few_are_in_flight(void **state) {
    (void)state;
    for (int workers = 1; workers <= 64; workers *= 4) {
        trial self = {.failing_read = NEVER, .failing_write = NEVER};
        assert_int_equal(run(&self, workers, 0, NULL), SL_OK);
        assert_int_equal(self.written, ITEMS);
        assert_in_range(self.most_in_flight, 1, 3 * workers);
    }
}

static void others_go_on_past_a_slow_item_as_far_as_the_slack(void **state) {
    (void)state;
    trial self = {.failing_read = NEVER, .failing_write = NEVER, .overtakers = SLACK_ITEMS};
    assert_int_equal(run(&self, 2, SLACK_ITEMS, NULL), SL_OK);
    assert_in_range(self.most_in_flight, SLACK_ITEMS, SLACK_ITEMS + 4);
}

static void a_failure_stops_the_run_and_is_reported(void **state) {
    (void)state;
    sl_error error;
    trial reading = {.failing_read = 500, .failing_write = NEVER};
    assert_int_equal(run(&reading, 3, SLACK_ITEMS, &error), SL_ERROR_INPUT);
    assert_string_equal(error.text, "read");
    require(reading.read == 501 && reading.written <= 500);
    trial writing = {.failing_read = NEVER, .failing_write = 500};
    assert_int_equal(run(&writing, 3, SLACK_ITEMS, &error), SL_ERROR_IO);
    assert_string_equal(error.text, "write");
    require(writing.written == 501 && writing.read < ITEMS);
}

int main(void) {
    alarm(600); /* a stall is a failure */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(items_keep_their_order_and_few_are_in_flight),
        cmocka_unit_test(others_go_on_past_a_slow_item_as_far_as_the_slack),
        cmocka_unit_test(a_failure_stops_the_run_and_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
