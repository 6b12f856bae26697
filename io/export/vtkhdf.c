/* VTKHDF, as an unstructured grid of version 1.0, which every reader of the format opens. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/export/formats.h"
#include "io/hdf5/h5.h"

enum {
    VTK_TRIANGLE = 5
};

/* A list that creates objects without the time of day, so that the same mesh gives the same bytes.
 * Whether a group would hold that depends on the release of HDF5. */
static hid_t undated(hid_t kind) {
    hid_t list = H5Pcreate(kind);
    H5Pset_obj_track_times(list, false);
    return list;
}

static hid_t put_group(hid_t parent, const char *name) {
    hid_t list = undated(H5P_GROUP_CREATE);
    hid_t group = H5Gcreate2(parent, name, H5P_DEFAULT, list, H5P_DEFAULT);
    sl_h5_release(list);
    return group;
}

/* A count of 0 makes a scalar. */
static bool put_attribute(hid_t object, const char *name, hid_t type, hsize_t count,
                          const void *value) {
    hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool good = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
    sl_h5_release(attribute);
    sl_h5_release(space);
    return good;
}

/* VTK wants its own text as ASCII of a fixed length. */
static bool put_text(hid_t object, const char *name, const char *text, bool for_vtk) {
    hid_t type = H5Tcopy(H5T_C_S1);
    bool good = H5Tset_size(type, for_vtk ? strlen(text) : H5T_VARIABLE) >= 0 &&
                H5Tset_strpad(type, for_vtk ? H5T_STR_NULLPAD : H5T_STR_NULLTERM) >= 0 &&
                H5Tset_cset(type, for_vtk ? H5T_CSET_ASCII : H5T_CSET_UTF8) >= 0 &&
                put_attribute(object, name, type, 0, for_vtk ? text : (const void *)&text);
    sl_h5_release(type);
    return good;
}

/* Of shape [count], or [count, 3] from doubles if `stored` is a type of real. */
static bool put_dataset(hid_t group, const char *name, hid_t stored, int count,
                        const void *values) {
    bool points = H5Tget_class(stored) == H5T_FLOAT;
    hid_t space = H5Screate_simple(points ? 2 : 1, (hsize_t[]){(hsize_t)count, 3}, NULL);
    hid_t list = undated(H5P_DATASET_CREATE);
    hid_t dataset = H5Dcreate2(group, name, stored, space, H5P_DEFAULT, list, H5P_DEFAULT);
    bool good = dataset >= 0 && H5Dwrite(dataset, points ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT,
                                         H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    sl_h5_release(dataset);
    sl_h5_release(list);
    sl_h5_release(space);
    return good;
}

static bool put_cells(hid_t group, const sl_mesh *mesh, int *values) {
    int count = mesh->triangle_count;
    for (int i = 0; i < 3 * count; i++) {
        values[i] = mesh->triangles[i / 3].corners[i % 3];
    }
    bool good = put_dataset(group, "Connectivity", H5T_STD_I32LE, 3 * count, values);
    for (int t = 0; t < count; t++) {
        values[t] = VTK_TRIANGLE;
        values[count + t] = mesh->triangles[t].surface;
    }
    hid_t data = put_group(group, "CellData");
    good = good && put_dataset(group, "Types", H5T_STD_U8LE, count, values) &&
           put_dataset(data, "surface", H5T_STD_I32LE, count, values + count);
    sl_h5_release(data);
    for (int t = 0; t <= count; t++) {
        values[t] = 3 * t;
    }
    return good && put_dataset(group, "Offsets", H5T_STD_I32LE, count + 1, values) &&
           put_dataset(group, "NumberOfCells", H5T_STD_I64LE, 1, &count) &&
           put_dataset(group, "NumberOfConnectivityIds", H5T_STD_I64LE, 1, &values[count]);
}

static bool fill(hid_t file, const sl_mesh *mesh, sl_mesh_label label) {
    hid_t group = put_group(file, "VTKHDF");
    int *values = calloc(3 * (size_t)mesh->triangle_count + 1, sizeof *values);
    bool good = values && put_text(file, "name", label.name, false) &&
                put_text(file, "units", label.units, false) &&
                put_attribute(file, "chord_error", H5T_NATIVE_DOUBLE, 0, &mesh->chord_error) &&
                put_attribute(group, "Version", H5T_NATIVE_INT64, 2, (int64_t[]){1, 0}) &&
                put_text(group, "Type", "UnstructuredGrid", true) &&
                put_dataset(group, "NumberOfPoints", H5T_STD_I64LE, 1, &mesh->vertex_count) &&
                put_dataset(group, "Points", mesh->single ? H5T_IEEE_F32LE : H5T_IEEE_F64LE,
                            mesh->vertex_count, mesh->vertices) &&
                put_cells(group, mesh, values);
    free(values);
    sl_h5_release(group);
    return good;
}

/* Built in memory, so that a full disk is an error of the stream and never one inside HDF5. */
sl_code sl_vtkhdf_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label, sl_error *error) {
    sl_h5_quiet();
    hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(list, 1 << 20, false);
    hid_t creation = undated(H5P_FILE_CREATE);
    hid_t file = H5Fcreate("/dev/null/in memory", H5F_ACC_TRUNC, creation, list);
    bool good = file >= 0 && fill(file, mesh, label) && H5Fflush(file, H5F_SCOPE_LOCAL) >= 0;
    ssize_t size = good ? H5Fget_file_image(file, NULL, 0) : -1;
    void *image = size > 0 ? malloc((size_t)size) : NULL;
    good = image && H5Fget_file_image(file, image, (size_t)size) == size;
    if (good) {
        fwrite(image, (size_t)size, 1, stream);
    }
    free(image);
    sl_h5_release(file);
    sl_h5_release(creation);
    sl_h5_release(list);
    return good ? SL_OK : SL_FAIL_MEMORY(error);
}
