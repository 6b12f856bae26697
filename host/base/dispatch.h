/* Compiling a hot function once for each instruction set, to be chosen when the program starts. */
#ifndef SL_BASE_DISPATCH_H
#define SL_BASE_DISPATCH_H

/* The choice runs before a sanitizer has started, which it cannot cope with. */
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__) &&                        \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define SL_DISPATCHED __attribute__((target_clones("avx2", "default")))
#else
#define SL_DISPATCHED
#endif

/* Tells the compiler what sl_options_check() has made sure of. */
static inline int sl_degree_in_range(int degree) {
    if (degree < 2 || degree > 6) {
        __builtin_unreachable();
    }
    return degree;
}

#endif
