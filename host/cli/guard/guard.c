#include "cli/guard/guard.h"

#include <string.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "io/hdf5/h5_watch.h"

enum {
    SIGNAL_STACK_BYTES = 1 << 16
};

static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
static struct sigaction earlier[NSIG];

static void give_up(const char *why) {
    const char *parts[] = {"stackloft: ", sl_h5_watched.path.text,
                           ": the file is damaged: the HDF5 library ", why};
    struct iovec line[4];
    for (int i = 0; i < 4; i++) {
        line[i] = (struct iovec){(void *)parts[i], strlen(parts[i])};
    }
    (void)!writev(STDERR_FILENO, line, 4);
    _exit(SL_EXIT_NO_RESULT);
}

/* On return a faulting instruction runs again, and meets the earlier handler. */
static void on_fault(int number, siginfo_t *info, void *context) {
    (void)context;
    if (sl_h5_watched.inside) {
        give_up("crashed on it\n");
    }
    sigaction(number, &earlier[number], NULL);
    if (info->si_code <= 0) {
        raise(number);
    }
}

static void on_second(int number) {
    (void)number;
    if (sl_h5_watched.inside && ++sl_h5_watched.seconds > sl_h5_watched.patience) {
        give_up("is stuck on it\n");
    }
}

/* The timer counts this thread's own CPU time, so a slow disk or a busy machine never trips it.
 * The second stack is for a crash by endless recursion. */
static void watch_thread(void) {
    static char room[SIGNAL_STACK_BYTES]; /* shared, since HDF5 runs on one thread at a time */
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && (stack.ss_flags & SS_DISABLE)) {
        sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
    }
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGVTALRM};
    event._sigev_un._tid = gettid();
    if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) == 0) {
        timer_settime(timer, 0, &(struct itimerspec){{1, 0}, {1, 0}}, NULL);
    }
}

void sl_guard_install(void) {
    struct sigaction fault = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++) {
        sigaction(FAULTS[i], &fault, &earlier[FAULTS[i]]);
    }
    sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = on_second, .sa_flags = SA_RESTART},
              NULL);
    sl_h5_watch_hook = watch_thread;
}
