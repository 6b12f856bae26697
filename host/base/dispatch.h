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

/* Calls an inline function with `degree` as a constant last argument, so that its loops unroll. */
#define SL_WITH_DEGREE(degree, function, ...)                                                      \
    ((degree) == 3   ? function(__VA_ARGS__, 3)                                                    \
     : (degree) == 2 ? function(__VA_ARGS__, 2)                                                    \
     : (degree) == 4 ? function(__VA_ARGS__, 4)                                                    \
     : (degree) == 5 ? function(__VA_ARGS__, 5)                                                    \
                     : function(__VA_ARGS__, 6))

#endif
