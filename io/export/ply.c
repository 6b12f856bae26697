/* Binary PLY. */
#include "io/export/bytes.h"
#include "io/export/formats.h"

/* Some readers end the header at the first "end_header", wherever in a line it is. */
static void write_comment(FILE *stream, const char *key, const char *text) {
    char word[SL_WORD_BYTES];
    const char *shown = sl_header_word(text, word);
    for (char *found; (found = strstr(word, "end_header"));) {
        found[3] = '-';
    }
    fprintf(stream, "comment %s=%s\n", key, shown);
}

void sl_ply_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label) {
    const char *type = mesh->single ? "float" : "double";
    fputs("ply\nformat binary_little_endian 1.0\n", stream);
    write_comment(stream, "name", label.name);
    write_comment(stream, "units", label.units);
    fprintf(stream,
            "comment chord_error=%.6g\nelement vertex %d\nproperty %s x\nproperty %s y\n"
            "property %s z\nelement face %d\nproperty list uchar int vertex_indices\nend_header\n",
            mesh->chord_error, mesh->vertex_count, type, type, type, mesh->triangle_count);
    uint8_t bytes[sizeof(sl_vec)];
    for (int v = 0; v < mesh->vertex_count; v++) {
        uint8_t *end = sl_put_vector(bytes, mesh->vertices[v], mesh->single);
        fwrite_unlocked(bytes, (size_t)(end - bytes), 1, stream);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        uint8_t *end = sl_put_integer(bytes, 3, 1);
        for (int i = 0; i < 3; i++) {
            end = sl_put_integer(end, (uint64_t)mesh->triangles[t].corners[i], 4);
        }
        fwrite_unlocked(bytes, (size_t)(end - bytes), 1, stream);
    }
}
