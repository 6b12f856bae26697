/* Wavefront OBJ. */
#include "io/export/bytes.h"
#include "io/export/formats.h"

void sl_obj_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label) {
    char word[SL_WORD_BYTES];
    fprintf(stream, "# chord_error=%.6g\n# units=%s\n", mesh->chord_error,
            sl_header_word(label.units, word));
    fprintf(stream, "o %s\n", sl_header_word(label.name, word));
    int digits = mesh->single ? 9 : 17;
    for (const sl_vec *v = mesh->vertices; v < mesh->vertices + mesh->vertex_count; v++) {
        fprintf(stream, "v %.*g %.*g %.*g\n", digits, v->x, digits, v->y, digits, v->z);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t].corners;
        fprintf(stream, "f %d %d %d\n", corners[0] + 1, corners[1] + 1, corners[2] + 1);
    }
}
