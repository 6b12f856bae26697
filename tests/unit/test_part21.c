#include "base/vector.h"
#include "check.h"
#include "io/export/part21.h"

static void values_are_spelled_as_the_standard_asks(void **state) {
    (void)state;
    char text[256] = "";
    sl_part21 file = {fmemopen(text, sizeof text, "w"), 6};
    require(file.stream);
    assert_int_equal(sl_part21_add(&file, "A(%v,%b,#%d)", (sl_vec){2, -0.5, 1e20}, false, 3), 7);
    sl_part21_add(&file, "B(%t)", "it's\n\u00E4\xFF");
    sl_part21_list(&file, 1, 3, 4);
    fclose(file.stream);
    assert_string_equal(text, "#7=A((2.,-0.5,1.E+20),.F.,#3);\n"
                              "#8=B('it\\X2\\0027\\X0\\s?\\X2\\00E4\\X0\\?');\n(#1,#5,#9)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_spelled_as_the_standard_asks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
