/* Keeps the package's OpenBLAS to one thread, and every other OpenBLAS as it is. The linker's
 * --wrap sends calls here. */

int __wrap_openblas_num_threads_env(void);
void __wrap_openblas_set_num_threads(int count);

/* A static OpenBLAS asks this as it starts, in place of OPENBLAS_NUM_THREADS. */
int __wrap_openblas_num_threads_env(void) {
    return 1;
}

/* An engine calls this. A static OpenBLAS has no need of it, and a shared one may be NumPy's. */
void __wrap_openblas_set_num_threads(int count) {
    (void)count;
}
