#include "batch/process.h"

#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    CPU_SETS = 8,                  /* of 1,024 processors each */
    BLAS_BUFFER_BYTES = 136 << 20, /* OpenBLAS's for each caller, with a margin */
    THREAD_BYTES = 128 << 20       /* of address space, for a stack and a heap */
};

/* As it is loaded, OpenBLAS starts a spinning thread with a large buffer for each processor that
 * the process may use. We never give them work, and its environment variable cannot be set that
 * early, so the process keeps to one processor while the libraries start. */
static cpu_set_t first_affinity[CPU_SETS];
static bool narrowed;

static void narrow_affinity(void) {
    cpu_set_t one[CPU_SETS];
    int here = sched_getcpu();
    if (here >= 0 && sched_getaffinity(0, sizeof first_affinity, first_affinity) == 0) {
        CPU_ZERO_S(sizeof one, one);
        CPU_SET_S(here, sizeof one, one);
        narrowed = sched_setaffinity(0, sizeof one, one) == 0;
    }
}

__attribute__((used,
               section(".preinit_array"))) static void (*before_libraries)(void) = narrow_affinity;

__attribute__((constructor)) static void restore_affinity(void) {
    if (narrowed) {
        sched_setaffinity(0, sizeof first_affinity, first_affinity);
    }
}

void sl_process_prepare(void) {
#ifdef M_MMAP_THRESHOLD
    /* Nets are made and freed by the gigabyte; if handed back, their pages would fault again. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    /* Were stderr closed, a file of ours could take its number, and with it our messages. */
    int spare;
    do {
        spare = open("/dev/null", O_RDWR);
    } while (spare >= 0 && spare <= STDERR_FILENO);
    close(spare);
}

void sl_process_trim(void) {
#ifdef M_TRIM_THRESHOLD
    malloc_trim(0);
#endif
}

static _Atomic(const char *) last_words;

/* The journal is sound at every moment, so there is nothing to wait for or to tidy. */
static void leave(int number) {
    const char *text = atomic_exchange(&last_words, NULL);
    ssize_t said = text ? write(STDERR_FILENO, text, strlen(text)) : 0;
    (void)said;
    signal(number, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    _exit(128 + number); /* the first process of a container outlives its own signal */
}

void sl_process_on_signal(const char *farewell) {
    last_words = farewell;
    struct sigaction action = {.sa_handler = leave};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

/* What follows `label` on the first line of the file that starts with it; "" if none does. */
static const char *find_line(const char *path, const char *label, char *line, int size) {
    FILE *file = fopen(path, "re");
    const char *found = NULL;
    while (file && !found && fgets(line, size, file)) {
        found = strncmp(line, label, strlen(label)) == 0 ? line + strlen(label) : NULL;
    }
    if (file) {
        fclose(file);
    }
    return found ? found : "";
}

static size_t at_most(size_t cores, double limit) {
    return limit > 0 && limit < (double)cores ? (size_t)ceil(limit) : cores;
}

size_t sl_process_cores(void) {
    cpu_set_t allowed[CPU_SETS];
    bool known = sched_getaffinity(0, sizeof allowed, allowed) == 0;
    size_t cores = known ? (size_t)CPU_COUNT_S(sizeof allowed, allowed) : 1;
    char line[128], *rest;
    double quota = strtod(find_line("/sys/fs/cgroup/cpu.max", "", line, sizeof line), &rest);
    cores = at_most(cores, quota / fmax(strtod(rest, NULL), 1));
    const char *granted = getenv("SLURM_CPUS_PER_TASK"); /* not every cluster binds its tasks */
    return at_most(cores, granted ? strtod(granted, NULL) : 0);
}

void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

static bool is_capped(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static bool has_address_space(size_t bytes) {
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* If OpenBLAS cannot map a buffer it tries for ever, or exits. It keeps those it has, so each
 * thread's is taken now, while it is known to fit. */
size_t sl_process_afford_threads(size_t wanted) {
    if (!(is_capped(RLIMIT_AS) || is_capped(RLIMIT_DATA)) || !blas_memory_alloc) {
        return wanted;
    }
    void **buffers = calloc(wanted, sizeof(void *));
    size_t count = 0;
    while (buffers && count < wanted &&
           has_address_space(BLAS_BUFFER_BYTES + (count ? count + 1 : 0) * THREAD_BYTES)) {
        buffers[count++] = blas_memory_alloc(1);
    }
    for (size_t i = 0; i < count; i++) {
        blas_memory_free(buffers[i]);
    }
    free((void *)buffers);
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, (int)count); /* each heap takes 64 MiB of address space */
#endif
    return count;
}

/* Not getrusage(), whose figure starts from that of the parent process. */
uint64_t sl_process_peak_memory(void) {
    char line[128];
    return 1024 * strtoull(find_line("/proc/self/status", "VmHWM:", line, sizeof line), NULL, 10);
}
