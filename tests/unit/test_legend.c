#include "check.h"

#include "io/import/legend.h"

static void reads_text_literal_or_escaped(void **state) {
    (void)state;
    const char *xml = "<LabelTable><Label Red='1'>no key</Label>"
                      "<Label Red='1' Key='12'> a &amp; b </Label>"
                      "<Label Key=\"-3\"><![CDATA[<a> &amp;]]></Label><Label Key=\"4";
    sl_legend_entry entry;
    require(sl_legend_next(&xml, &entry));
    assert_int_equal(entry.value, 12);
    assert_string_equal(entry.name, "a & b");
    require(sl_legend_next(&xml, &entry));
    assert_int_equal(entry.value, -3);
    assert_string_equal(entry.name, "<a> &amp;");
    assert_false(sl_legend_next(&xml, &entry));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reads_text_literal_or_escaped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
