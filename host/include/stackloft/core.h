/* The interface of release 1.0: contours, options, surfaces, fitting, and both kinds of file.
 * Programs include <stackloft.h>. The structs and enum values here never change. */
#ifndef STACKLOFT_CORE_H
#define STACKLOFT_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The library's version, as "major.minor.patch". */
const char *sl_version(void);

/* ---- Errors ---- */

typedef enum {
    SL_OK,
    SL_ERROR_ARGUMENT, /* an option or argument is out of range */
    SL_ERROR_INPUT,    /* a file or stack is not what it should be */
    SL_ERROR_IO,       /* the system refused a read or a write */
    SL_ERROR_MEMORY,   /* out of memory, or over a budget */
    SL_ERROR_DEVICE    /* no usable OpenCL device, or it failed */
} sl_code;

typedef struct {
    char text[1024]; /* one line */
} sl_error;

/* ---- Contours in ---- */

/* One structure. Contour c is points offsets[c] up to offsets[c + 1], and offsets[0] is 0. */
typedef struct {
    const char *name; /* UTF-8; may be NULL when fitting */
    size_t contour_count;
    const int64_t *offsets; /* [contour_count + 1] */
    const double *points;   /* [offsets[contour_count], 3] */
    const int32_t *parts;   /* [contour_count] or NULL: different parts are never lofted together */
    double slice_thickness; /* of a contour with no neighbour; 0 to infer it */
} sl_stack;

/* ---- Options ---- */

typedef enum {
    SL_METHOD_MINIMAL,    /* the fewest common knots, least energy */
    SL_METHOD_PARK,       /* Park and Wang: common knots row by row, least energy */
    SL_METHOD_PIEGL,      /* Piegl and Tiller: each row reuses the knots of those before */
    SL_METHOD_TRADITIONAL /* the union of every row's own knots */
} sl_method;

typedef enum {
    SL_CAPS_FLAT, /* on the outermost contours */
    SL_CAPS_SLAB, /* half a slice further out */
    SL_CAPS_NONE,
    SL_CAPS_ROUND /* where the last slices say that the shape closes; else as SL_CAPS_SLAB */
} sl_caps;

typedef enum {
    SL_BACKEND_AUTO, /* an fp64 GPU if there is one, else the CPU path */
    SL_BACKEND_OPENCL,
    SL_BACKEND_CPU
} sl_backend;

typedef enum {
    SL_SOLVER_LAPACKE,
    SL_SOLVER_BATCHED
} sl_solver;

#define SL_AUTO (-1.0) /* for `per` and `tolerance` */
#define SL_OFF 0.0     /* for `tolerance` and `approximate` */

typedef struct {
    sl_method method;
    int degree_u;       /* across the slices, 1 to 5 */
    int degree_v;       /* around a contour, 2 to 6 */
    double per;         /* knot freedom, 0 to 1, or SL_AUTO for the method's own */
    double alpha, beta; /* stretching and bending weights */
    double exponent;    /* 1 chord length, 0.5 centripetal, 0 uniform */
    double tolerance;   /* how far a row may stray from its polygon, SL_AUTO or SL_OFF */
    double approximate; /* fit within this distance of the points, or SL_OFF to pass through */
    bool align;         /* false keeps order, direction and start points as given */
    bool open;          /* sections are open curves */
    bool creases;       /* false lofts with full smoothness, and only reports what that causes */
    bool save_parameters;
    sl_caps caps;
    sl_backend backend;
    const char *device; /* an index or part of a name, as `stackloft devices` lists; or NULL */
    size_t device_turn; /* without `device`: which of equally good devices, modulo their number */
    sl_solver solver;
    size_t stack_memory; /* bytes that one stack may use before it fails alone */
} sl_options;

sl_options sl_options_default(void);
sl_code sl_options_check(const sl_options *options, sl_error *error);

/* ---- Surfaces out ---- */

/* A tensor-product B-spline on [0, 1]^2, clamped in u. A closed surface is periodic in v with its
 * wrapped columns stored, or clamped at the seam; either evaluates as a plain B-spline. With
 * aligned closed contours, dS/dv x dS/du points out of the region that the surface encloses. */
typedef struct {
    int degree_u, degree_v;
    int rows, columns;
    double *knots_u;            /* [rows + degree_u + 1] */
    double *knots_v;            /* [columns + degree_v + 1] */
    double *control_points;     /* [rows, columns, 3] */
    int sign;                   /* +1 solid, -1 hole */
    double end_extension[2][3]; /* the ends u = 0 and u = 1 are drawn out by these, then capped */
} sl_surface;

typedef enum {
    SL_STATUS_FINE,
    SL_STATUS_WARNING,
    SL_STATUS_FAILED /* no surfaces */
} sl_status;

/* Why a stack was warned about or failed. Bit 1 << cause of sl_result.causes; stored in files. */
typedef enum {
    SL_CAUSE_EMPTY,      /* no contours or no points */
    SL_CAUSE_NOT_FINITE, /* a NaN or an infinity */
    SL_CAUSE_DEGENERATE, /* contours that enclose nothing, or cannot be ordered */
    SL_CAUSE_LIMIT,      /* beyond a stated limit */
    SL_CAUSE_MEMORY,     /* over the memory budget */
    SL_CAUSE_MENDED,     /* a contour touched or crossed itself or another */
    SL_CAUSE_LEFT_OUT,   /* some points are on no surface */
    SL_CAUSE_RESIDUAL,   /* a point is missed */
    SL_CAUSE_STRAY,      /* a row leaves its polygon by more than the tolerance */
    SL_CAUSE_FOLD,       /* the surface runs backwards */
    SL_CAUSE_CROSSING,   /* a surface crosses itself, or another */
    SL_CAUSE_ASSUMED,    /* something that the input does not say had to be assumed */
    SL_CAUSE_COUNT
} sl_cause;

const char *sl_cause_name(sl_cause cause);

/* What became of one stack. Every pointer in it is its own malloc() block, or NULL. */
typedef struct {
    sl_status status;
    uint32_t causes;
    char *message; /* NULL when there is nothing to say; contours count from 0 within the stack */
    size_t surface_count;
    sl_surface *surfaces;
    double volume, area, centroid[3]; /* of the capped solid; NaN where there is none */
    double residual, stray;           /* in input units; NaN for a failed stack */
    size_t point_count;               /* of the input stack */
    int32_t *point_surface; /* [point_count] into `surfaces`, -1 for none; NULL if none is saved */
    double *point_uv;       /* [point_count, 2], -1 for none; NULL with point_surface */
} sl_result;

/* Frees what the result points to, and zeroes it. */
void sl_result_free(sl_result *result);

/* The derivative d^(order_u + order_v) S / du^order_u dv^order_v; orders 0, 0 give the point.
 * u and v are clamped to [0, 1]. */
void sl_surface_evaluate(const sl_surface *surface, double u, double v, int order_u, int order_v,
                         double value[3]);

/* ---- Closed curves, for those who study the method ---- */

typedef enum {
    SL_KNOTS_NATURAL,   /* at the parameters: for odd degrees */
    SL_KNOTS_AVERAGING, /* the means of three neighbouring parameters: for odd degrees */
    SL_KNOTS_SHIFTING   /* midway between the parameters, which move on to keep a knot at 0 */
} sl_knot_rule;

/* Parameters in [0, 1) for the closed polygon points[count, 3], starting at 0, with steps in
 * proportion to each edge's length to the power `exponent`. */
void sl_closed_parameters(const double *points, int count, double exponent, double *parameters);

/* knots[count] in [0, 1), starting at 0, for such parameters. */
void sl_closed_knots(sl_knot_rule rule, double *parameters, int count, double *knots);

/* The condition of Tang's first conjecture: knot i lies inside the window of parameter i, for each
 * i. It makes the interpolation matrix invertible as a rule, but not always: see docs/paper.md. */
bool sl_closed_knots_interlace(const double *parameters, const double *knots, int count,
                               int degree);

/* The condition of the second: the window of each parameter holds one of the rising `knots`. */
bool sl_closed_knots_suffice(const double *parameters, int count, const double *knots,
                             int knot_count, int degree);

/* ---- Fitting ---- */

typedef struct sl_engine sl_engine;
typedef struct sl_worker sl_worker;

/* Checks and copies the options, picks the device, and builds its kernels. */
sl_code sl_engine_open(const sl_options *options, sl_engine **opened, sl_error *error);
void sl_engine_close(sl_engine *engine);
sl_backend sl_engine_backend(const sl_engine *engine); /* never SL_BACKEND_AUTO */
const char *sl_engine_device(const sl_engine *engine);
const char *sl_engine_reason(const sl_engine *engine); /* why that device; may be empty */
/* About how many input points a call of sl_worker_fit() needs to keep the device busy. */
size_t sl_engine_batch_points(const sl_engine *engine);

sl_code sl_worker_open(sl_engine *engine, sl_worker **opened, sl_error *error);
void sl_worker_close(sl_worker *worker);

/* Fills results[0..count). It cannot fail as a whole: a bad stack gets SL_STATUS_FAILED, and work
 * that a device fails at is redone on the CPU. A result does not depend on the other stacks. */
void sl_worker_fit(sl_worker *worker, const sl_stack *stacks, size_t count, sl_result *results);

/* Evaluates the grid u x v on the worker's device, into points[u_count, v_count, 3]. */
sl_code sl_worker_evaluate(sl_worker *worker, const sl_surface *surface, const double *u,
                           size_t u_count, const double *v, size_t v_count, double *points,
                           sl_error *error);

typedef enum {
    SL_STAGE_READ,
    SL_STAGE_PREPARE,
    SL_STAGE_TRANSFER,
    SL_STAGE_KERNELS, /* basis and stiffness matrices */
    SL_STAGE_SOLVE,
    SL_STAGE_LOFT,
    SL_STAGE_CHECK,
    SL_STAGE_WRITE,
    SL_STAGE_COUNT
} sl_stage;

typedef struct {
    double seconds[SL_STAGE_COUNT]; /* a worker neither reads nor writes */
    uint64_t rows_solved;
    uint64_t rows_solved_again; /* missed the residual check, and went to LAPACKE's pivoted LU */
    uint64_t rows_repaired;     /* singular or poorly conditioned, and given more knots */
    uint64_t device_failures;   /* after one, the worker stays on the CPU */
    sl_error device_error;      /* what the device said */
} sl_statistics;

/* Totals since the worker was opened. */
sl_statistics sl_worker_statistics(const sl_worker *worker);

/* ---- Contours files ---- */

typedef struct sl_contours_reader sl_contours_reader;
typedef struct sl_contours_writer sl_contours_writer;

/* The root attributes that steer a fit. */
typedef struct {
    char units[64]; /* empty if not stated */
    bool has_tolerance, has_caps;
    double tolerance; /* as in sl_options */
    sl_caps caps;
} sl_contours_attributes;

/* Stacks read from a file. */
typedef struct {
    size_t count;
    sl_stack *stacks;
    const char **refusals; /* [count]: NULL, or the limit that left this stack without contours */
    void *storage;
} sl_contours;

/* Opens any of the layouts in docs/contours-file.md. Unless `allow_external`, a file that would
 * make HDF5 read other files is refused. */
sl_code sl_contours_reader_open(const char *path, bool allow_external, sl_contours_reader **reader,
                                sl_error *error);
void sl_contours_reader_close(sl_contours_reader *reader);
const sl_contours_attributes *sl_contours_reader_attributes(const sl_contours_reader *reader);
size_t sl_contours_reader_count(const sl_contours_reader *reader);
/* How many points come before `stack`, which runs from 0 to the count inclusive. */
uint64_t sl_contours_reader_points_before(const sl_contours_reader *reader, size_t stack);
sl_code sl_contours_reader_read(sl_contours_reader *reader, size_t first, size_t count,
                                sl_contours *contours, sl_error *error);
void sl_contours_free(sl_contours *contours);

/* A writer works under a temporary name. Its finish function gives the file its name, and its
 * close function, which must follow either way, discards a file that was not finished. */
sl_code sl_contours_writer_open(const char *path, bool replace, sl_contours_writer **writer,
                                sl_error *error);
sl_code sl_contours_writer_add(sl_contours_writer *writer, const sl_stack *stack, sl_error *error);
sl_code sl_contours_writer_finish(sl_contours_writer *writer,
                                  const sl_contours_attributes *attributes, sl_error *error);
void sl_contours_writer_close(sl_contours_writer *writer);

/* ---- Surfaces files ---- */

typedef struct sl_surfaces_reader sl_surfaces_reader;
typedef struct sl_surfaces_writer sl_surfaces_writer;

/* How the surfaces of a file were made. */
typedef struct {
    sl_options options; /* `backend` is the one that ran; `device` is not kept */
    char units[64];
    char device[256];
} sl_surfaces_attributes;

sl_code sl_surfaces_reader_open(const char *path, sl_surfaces_reader **reader, sl_error *error);
void sl_surfaces_reader_close(sl_surfaces_reader *reader);
const sl_surfaces_attributes *sl_surfaces_reader_attributes(const sl_surfaces_reader *reader);
size_t sl_surfaces_reader_count(const sl_surfaces_reader *reader);
/* Valid until the reader is closed. */
const char *sl_surfaces_reader_name(const sl_surfaces_reader *reader, size_t stack);
/* Without `geometry` this is quick: knots, control points and point parameters stay NULL. */
sl_code sl_surfaces_reader_read(sl_surfaces_reader *reader, size_t stack, bool geometry,
                                sl_result *result, sl_error *error);

sl_code sl_surfaces_writer_open(const char *path, bool replace,
                                const sl_surfaces_attributes *attributes,
                                sl_surfaces_writer **writer, sl_error *error);
sl_code sl_surfaces_writer_add(sl_surfaces_writer *writer, const char *name,
                               const sl_result *result, sl_error *error);
sl_code sl_surfaces_writer_finish(sl_surfaces_writer *writer, sl_error *error);
void sl_surfaces_writer_close(sl_surfaces_writer *writer);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
