#include "import/formats.h"

#include <stdio.h>
#include <string.h>

#include "import/intake_dicom.h"
#include "io/import/metaimage.h"
#include "io/import/mgh.h"
#include "io/import/nifti.h"
#include "io/import/nrrd.h"
#include "io/import/source.h"

enum {
    HEAD_BYTES = 512
};

/* Without a preamble, a file starts with an early element of group 2 or 8, and soon has a UID. */
static bool starts_as_dicom(const char *head, size_t count) {
    bool early = (!head[1] && !head[3] && (head[0] == 2 || head[0] == 8)) ||
                 (!head[0] && !head[2] && head[1] == 8);
    return memcmp(head + 128, "DICM", 4) == 0 ||
           (early &&
            (memmem(head, count, "1.2.840.10008.", 14) || memmem(head, count, "RTSTRUCT", 8)));
}

/* The signatures end in a NUL, which keeps text from passing for one. */
static bool starts_as_nifti(const char *head, size_t count) {
    (void)count;
    return memcmp(head + 344, "n+1", 4) == 0 || memcmp(head + 344, "ni1", 4) == 0 ||
           memcmp(head + 4, "n+2", 4) == 0 || memcmp(head + 4, "ni2", 4) == 0;
}

static const char to_volume[] = "convert it to NIfTI or NRRD, as 3D Slicer or ITK can";
static const char to_table[] = "export its points as a table of x, y and z";
static const char to_sections[] = "cut it into sections, and export those as tables of x, y and z";
static const char to_unpack[] = "unpack it, and import what it holds";

/* Text tables are often saved as .xls or .mat, so only their content tells those formats. */
static const sl_format formats[] = {
    {"a DICOM file", SL_FORMAT_MEDICAL, ".dcm .dicom .ima", .starts = starts_as_dicom,
     .take = sl_intake_dicom},
    {"a NIfTI volume", SL_FORMAT_MEDICAL, ".nii .hdr", .starts = starts_as_nifti,
     .open_volume = sl_nifti_open},
    {"a NRRD volume",
     SL_FORMAT_MEDICAL,
     ".seg.nrrd .seg.nhdr .nrrd .nhdr",
     {{0, "NRRD00"}},
     .open_volume = sl_nrrd_open},
    {"a MetaImage",
     SL_FORMAT_MEDICAL,
     ".mha .mhd",
     {{0, "ObjectType = Image"}, {0, "NDims = "}},
     .open_volume = sl_metaimage_open},
    {"a FreeSurfer volume", SL_FORMAT_MEDICAL, ".mgz .mgh", .open_volume = sl_mgh_open},
    {"a table", SL_FORMAT_TABLE, .endings = ".csv .tsv .xyz"},
    {"a text file", SL_FORMAT_TEXT, .endings = ".txt .dat .tab .pts .asc .prn .crv .sldcrv"},
    {"a file of bare voxels", SL_FORMAT_VOXELS, ".img .raw .zraw .raw.bz2",
     .advice = "import the .hdr, .mhd or .nhdr header that describes it"},

    {"a MINC volume", SL_FORMAT_UNREAD, ".mnc .mnc2", .advice = "convert it with mnc2nii"},
    {"an AFNI dataset", SL_FORMAT_UNREAD, ".head .brik", .advice = "convert it with 3dAFNItoNIFTI"},
    {"an MRtrix image",
     SL_FORMAT_UNREAD,
     ".mif .mih",
     {{0, "mrtrix image"}},
     .advice = "convert it to NIfTI with mrconvert"},
    {"an Amira or Avizo file",
     SL_FORMAT_UNREAD,
     "",
     {{0, "# AmiraMesh"}, {0, "# Avizo"}},
     .advice = "export its labels as NIfTI"},
    {"a GIPL volume", SL_FORMAT_UNREAD, ".gipl", .advice = to_volume},
    {"an MRC volume", SL_FORMAT_UNREAD, ".mrc", .advice = to_volume},
    {"a VTK image", SL_FORMAT_UNREAD, ".vti", .advice = to_volume},
    {"a 3D Slicer scene", SL_FORMAT_UNREAD, ".mrb", .advice = "save its segmentation as .seg.nrrd"},
    {"a 3D Slicer segmentation of surfaces", SL_FORMAT_UNREAD, ".seg.vtm",
     .advice = "save it as a binary labelmap, in .seg.nrrd"},
    {"an ImageJ selection", SL_FORMAT_UNREAD, "", {{0, "Iout"}}, .advice = to_table},
    {"an IMOD model",
     SL_FORMAT_UNREAD,
     "",
     {{0, "IMODV1"}},
     .advice = "write its points with model2point -contour"},
    {"a volume packed with bzip2, xz or zstd", SL_FORMAT_UNREAD,
     ".nii.bz2 .nii.xz .nii.zst .dcm.bz2 .dcm.xz .dcm.zst", .advice = to_unpack},

    {"a spreadsheet",
     SL_FORMAT_FOREIGN,
     ".xlsx .xlsm .ods",
     {{0, "\xd0\xcf\x11\xe0"}},
     .advice = "save it as CSV"},
    {"a MAT-file",
     SL_FORMAT_FOREIGN,
     "",
     {{0, "MATLAB "}},
     .advice = "give it straight to fit, saved with -v7.3"},
    {"an HDF5 file",
     SL_FORMAT_FOREIGN,
     ".h5 .hdf5",
     {{0, "\x89HDF\r\n"}},
     .advice = "give it straight to fit if it holds contours"},
    {"a NumPy array",
     SL_FORMAT_FOREIGN,
     ".npy .npz",
     {{0, "\x93NUMPY"}},
     .advice = "save labels as NIfTI, or points as CSV or HDF5"},
    {"a VTK file",
     SL_FORMAT_FOREIGN,
     ".vtk .vtp .vtu .vtm",
     {{0, "# vtk DataFile"}},
     .advice = "save an image as NIfTI or NRRD, or curves as a table of x, y and z"},
    {"a mesh", SL_FORMAT_FOREIGN, ".stl .obj .ply .off .gii .3mf .glb .gltf",
     .advice = to_sections},
    {"a CAD file",
     SL_FORMAT_FOREIGN,
     ".step .stp .iges .igs .dxf .dwg .3dm",
     {{0, "ISO-10303-21"}},
     .advice = "export its curves as tables of x, y and z, and use --one-stack"},
    {"a JSON or XML file", SL_FORMAT_FOREIGN, ".json .geojson .xml .svg", .advice = to_table},
    {"a picture",
     SL_FORMAT_FOREIGN,
     ".png .tif .tiff .jpg .jpeg .bmp .gif",
     {{0, "\x89PNG"}, {0, "\xff\xd8\xff"}},
     .advice = "save a stack of masks as NIfTI or NRRD, with its spacing"},
    {"an archive",
     SL_FORMAT_FOREIGN,
     ".zip .tar .tgz .7z .rar .bz2 .xz .zst",
     {{0, "PK\3\4"}, {257, "ustar"}},
     .advice = to_unpack},
};

enum {
    FORMAT_COUNT = sizeof formats / sizeof *formats
};

static bool is_read(const sl_format *format) {
    return format->role <= SL_FORMAT_TEXT;
}

static bool has_signature(const sl_format *format, const char *head, size_t count) {
    for (size_t m = 0; m < sizeof format->marks / sizeof *format->marks; m++) {
        const char *bytes = format->marks[m].bytes;
        if (bytes && memcmp(head + format->marks[m].at, bytes, strlen(bytes)) == 0) {
            return true;
        }
    }
    return format->starts && format->starts(head, count);
}

/* The length of the format's ending that the first `length` bytes of `path` have; or 0. */
static size_t ending_length(const sl_format *format, const char *path, size_t length) {
    for (const char *at = format->endings; *at; at += strspn(at, " ")) {
        char ending[16];
        size_t size = strcspn(at, " ");
        snprintf(ending, sizeof ending, "%.*s", (int)size, at);
        if (sl_source_ends_with(path, length, ending)) {
            return size;
        }
        at += size;
    }
    return 0;
}

/* The content decides among the formats that are read. Among the others the name does, since many
 * of them are ZIP or HDF5 within. */
static const sl_format *find(const char *path, const char *head, size_t count) {
    for (const sl_format *format = formats; format < formats + FORMAT_COUNT; format++) {
        if (is_read(format) && has_signature(format, head, count)) {
            return format;
        }
    }
    for (const sl_format *format = formats; format < formats + FORMAT_COUNT; format++) {
        if (ending_length(format, path, sl_source_without_gz(path))) {
            return format;
        }
    }
    for (const sl_format *format = formats; format < formats + FORMAT_COUNT; format++) {
        if (has_signature(format, head, count)) {
            return format;
        }
    }
    return NULL;
}

sl_code sl_format_identify(const char *path, const sl_format **format, sl_error *error) {
    gzFile file;
    *format = NULL;
    SL_TRY(sl_source_open(path, &file, error));
    char head[HEAD_BYTES] = {0};
    size_t count = 0;
    sl_code code = sl_source_read(file, head, sizeof head, &count, error);
    gzclose(file);
    *format = find(path, head, count);
    /* Bare voxels may start like gzip by chance. */
    return *format && (*format)->role == SL_FORMAT_VOXELS ? SL_OK : code;
}

size_t sl_format_stem(const char *path) {
    size_t length = sl_source_without_gz(path);
    for (const sl_format *format = formats; is_read(format); format++) {
        size_t ending = ending_length(format, path, length);
        if (ending) {
            return length - ending;
        }
    }
    return length;
}
