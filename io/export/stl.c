/* Binary STL. */
#include "io/export/bytes.h"
#include "io/export/formats.h"

enum {
    HEADER_BYTES = 80,
    FACET_BYTES = 50
};

void sl_stl_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label) {
    /* No name here: readers take "solid", "COLOR=" and "SPACE=" in a header as instructions. */
    uint8_t bytes[HEADER_BYTES + 4] = {0};
    char units[SL_WORD_BYTES];
    snprintf((char *)bytes, HEADER_BYTES, "stackloft, chord error %.3g, units %.16s",
             mesh->chord_error, sl_header_word(label.units, units));
    sl_put_integer(bytes + HEADER_BYTES, (uint64_t)mesh->triangle_count, 4);
    fwrite(bytes, sizeof bytes, 1, stream);
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t].corners;
        sl_vec a = mesh->vertices[corners[0]];
        sl_vec b = mesh->vertices[corners[1]];
        sl_vec c = mesh->vertices[corners[2]];
        sl_vec normal = sl_vec_unit(sl_vec_cross(sl_vec_sub(b, a), sl_vec_sub(c, a)));
        uint8_t *at = sl_put_vector(bytes, normal, true);
        for (int i = 0; i < 3; i++) {
            at = sl_put_vector(at, mesh->vertices[corners[i]], true);
        }
        sl_put_integer(at, 0, 2);
        fwrite_unlocked(bytes, FACET_BYTES, 1, stream);
    }
}
