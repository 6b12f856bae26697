#include "backend/opencl/survey.h"

#include <CL/cl_ext.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/opencl/status.h"
#include "base/text.h"
#include "base/vector.h"

enum {
    MAX_PLATFORMS = 32,
    LEAST_MEMORY = 16 << 10 /* a few pages: with less, no job could be laid out */
};

const char *const sl_cl_kind_names[] = {"CPU", "accelerator", "integrated GPU", "GPU"};

/* A question that the driver refuses reads as zero. */
static void ask(cl_device_id id, cl_device_info what, void *answer, size_t size) {
    if (clGetDeviceInfo(id, what, size, answer, NULL) != CL_SUCCESS) {
        memset(answer, 0, size);
    }
}

static bool ask_whether(cl_device_id id, cl_device_info what) {
    cl_bool answer;
    ask(id, what, &answer, sizeof answer);
    return answer;
}

/* Drivers pad their names with spaces. */
static void tidy(char *text, size_t size) {
    text[size - 1] = '\0';
    size_t start = strspn(text, " ");
    size_t end = strlen(text);
    while (end > start && text[end - 1] == ' ') {
        end--;
    }
    memmove(text, text + start, end - start);
    text[end - start] = '\0';
    sl_text_make_printable(text);
}

static void ask_text(cl_device_id id, cl_device_info what, char *text, size_t size) {
    ask(id, what, text, size);
    tidy(text, size);
}

static const char *find_flaw(const sl_cl_info *info) {
    cl_device_id id = info->id;
    char language[256] = "";
    cl_device_fp_config doubles;
    ask_text(id, CL_DEVICE_OPENCL_C_VERSION, language, sizeof language);
    ask(id, CL_DEVICE_DOUBLE_FP_CONFIG, &doubles, sizeof doubles);
    if (!ask_whether(id, CL_DEVICE_AVAILABLE)) {
        return "not available";
    }
    if (!doubles) {
        return "no double precision (fp64)";
    }
    if (!ask_whether(id, CL_DEVICE_COMPILER_AVAILABLE)) {
        return "no compiler";
    }
    if (strverscmp(language, "OpenCL C 1.2") < 0) {
        return "older than OpenCL C 1.2";
    }
    if (ask_whether(id, CL_DEVICE_ENDIAN_LITTLE) != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)) {
        return "not of the host's byte order";
    }
    if (info->memory < LEAST_MEMORY || info->largest_buffer < LEAST_MEMORY) {
        return "no memory";
    }
    return NULL;
}

static void describe(cl_platform_id platform, cl_device_id id, sl_cl_info *info) {
    *info = (sl_cl_info){.platform_id = platform, .id = id};
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof info->platform, info->platform, NULL);
    tidy(info->platform, sizeof info->platform);
    ask_text(id, CL_DEVICE_NAME, info->name, sizeof info->name);
    ask_text(id, CL_DEVICE_VERSION, info->version, sizeof info->version);
    ask_text(id, CL_DRIVER_VERSION, info->driver, sizeof info->driver);
    ask(id, CL_DEVICE_MAX_COMPUTE_UNITS, &info->compute_units, sizeof info->compute_units);
    ask(id, CL_DEVICE_GLOBAL_MEM_SIZE, &info->memory, sizeof info->memory);
    ask(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, &info->largest_buffer, sizeof info->largest_buffer);
    ask(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, &info->largest_group, sizeof info->largest_group);
    info->shares_memory = ask_whether(id, CL_DEVICE_HOST_UNIFIED_MEMORY);
    cl_device_type type;
    ask(id, CL_DEVICE_TYPE, &type, sizeof type);
    if (type & CL_DEVICE_TYPE_GPU) {
        info->kind = info->shares_memory ? SL_CL_INTEGRATED_GPU : SL_CL_GPU;
    } else {
        info->kind = type & CL_DEVICE_TYPE_CPU ? SL_CL_CPU : SL_CL_ACCELERATOR;
    }
    info->flaw = find_flaw(info);
}

/* One broken platform must not hide the devices of another. */
static sl_code list_devices(sl_cl_survey *survey, sl_error *error) {
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    cl_int status = clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count);
    if (status == CL_PLATFORM_NOT_FOUND_KHR || (status == CL_SUCCESS && platform_count == 0)) {
        return SL_FAIL(error, SL_ERROR_DEVICE,
                       "no OpenCL platform is installed (a GPU's driver or PoCL provides one)");
    }
    SL_TRY(sl_cl_check(status, "clGetPlatformIDs", error));
    for (cl_uint p = 0; p < SL_MIN(platform_count, MAX_PLATFORMS); p++) {
        cl_device_id ids[SL_CL_MAX_DEVICES];
        cl_uint count = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, SL_CL_MAX_DEVICES, ids, &count) ==
            CL_SUCCESS) {
            for (cl_uint d = 0; d < count && survey->count < SL_CL_MAX_DEVICES; d++) {
                describe(platforms[p], ids[d], &survey->devices[survey->count++]);
            }
        }
    }
    if (survey->count == 0) {
        return SL_FAIL(error, SL_ERROR_DEVICE,
                       "no OpenCL platform offers a device (PoCL offers none unless it can write "
                       "to its cache folder, which POCL_CACHE_DIR names)");
    }
    return SL_OK;
}

sl_code sl_cl_survey_take(sl_cl_survey **survey, sl_error *error) {
    /* A driver that is still starting up for one thread may tell another that it has no device. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    *survey = calloc(1, sizeof **survey);
    if (!*survey) {
        return SL_FAIL_MEMORY(error);
    }
    pthread_mutex_lock(&lock);
    sl_code code = list_devices(*survey, error);
    pthread_mutex_unlock(&lock);
    if (code != SL_OK) {
        free(*survey);
        *survey = NULL;
    }
    return code;
}

/* Digits are an index, unless they are too many for one: "4090" is part of a name. */
static bool is_named(const sl_cl_info *info, int index, const char *wanted) {
    size_t digits = strspn(wanted, "0123456789");
    if (digits > 0 && digits <= 2 && wanted[digits] == '\0') {
        return strtol(wanted, NULL, 10) == index;
    }
    return strcasestr(info->name, wanted) || strcasestr(info->platform, wanted);
}

const char *sl_cl_survey_objection(const sl_cl_survey *survey, int index,
                                   const sl_options *options) {
    const sl_cl_info *info = &survey->devices[index];
    if (options->device && !is_named(info, index, options->device)) {
        return "not the device asked for";
    }
    if (info->flaw) {
        return info->flaw;
    }
    bool needs_gpu = options->backend == SL_BACKEND_AUTO && !options->device;
    return needs_gpu && info->kind < SL_CL_INTEGRATED_GPU ? "not a GPU" : NULL;
}

int sl_cl_survey_rank(const sl_cl_survey *survey, const sl_options *options,
                      int order[SL_CL_MAX_DEVICES]) {
    int total = 0;
    for (int kind = SL_CL_GPU; kind >= SL_CL_CPU; kind--) {
        int equals[SL_CL_MAX_DEVICES];
        size_t count = 0;
        for (int i = 0; i < survey->count; i++) {
            if ((int)survey->devices[i].kind == kind &&
                !sl_cl_survey_objection(survey, i, options)) {
                equals[count++] = i;
            }
        }
        for (size_t i = 0; i < count; i++) {
            order[total++] = equals[(options->device_turn % count + i) % count];
        }
    }
    return total;
}
