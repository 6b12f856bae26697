#include "io/file/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/random.h"

static sl_code fail_system(const char *path, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_IO, "%s: cannot write: %s", path, strerror(errno));
}

static sl_code fail_exists(const char *path, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_IO, "%s: already exists; --force replaces it", path);
}

static sl_code fail_busy(const char *path, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_IO, "%s: another run is writing it", path);
}

static bool same_inode(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool sl_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && same_inode(&first, &second);
}

sl_code sl_output_spare(const char *path, const char *input, sl_error *error) {
    if (sl_same_file(path, input)) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: the output would replace the input %s", path,
                       input);
    }
    return SL_OK;
}

sl_code sl_output_check(const char *path, bool replace, sl_error *error) {
    struct stat status;
    if (!*path) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the output's name is empty");
    }
    if (lstat(path, &status) != 0) {
        return errno == ENOENT && path[strlen(path) - 1] != '/' ? SL_OK : fail_system(path, error);
    }
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: cannot write: it is %s", path,
                       S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    }
    return replace ? SL_OK : fail_exists(path, error);
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* The hash stands for the name, which may already be as long as a name can be. */
static char *temporary_name(const char *path) {
    int folder = folder_length(path);
    uint64_t hash = 0;
    for (const char *letter = path + folder; *letter; letter++) {
        hash ^= (unsigned char)*letter;
        hash = sl_random_next(&hash);
    }
    char *name;
    int length =
        asprintf(&name, "%.*s.stackloft-%016llx.tmp", folder, path, (unsigned long long)hash);
    return length < 0 ? NULL : name;
}

static bool has_name(int descriptor, const char *name) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && lstat(name, &named) == 0 && same_inode(&held, &named);
}

/* Opens and locks `name`. Fails with EBUSY if another has it. Some cluster file systems have no
 * locks; there, sl_output_finish() notices that the temporary was taken over. */
static int claim(const char *name, int flags) {
    int descriptor = open(name, O_RDWR | O_CLOEXEC | O_NOFOLLOW | flags, 0666);
    if (descriptor < 0) {
        return -1;
    }
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    bool taken = fcntl(descriptor, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES);
    if (taken || !has_name(descriptor, name)) {
        close(descriptor);
        errno = EBUSY;
        return -1;
    }
    return descriptor;
}

static sl_code create_temporary(sl_output *output, sl_error *error) {
    /* A leftover is unlinked, never truncated: it may be a second name of a finished file. */
    int leftover = claim(output->temporary, 0);
    if (leftover >= 0) {
        unlink(output->temporary);
        close(leftover);
    }
    int descriptor = claim(output->temporary, O_CREAT | O_EXCL);
    if (descriptor < 0) {
        return errno == EEXIST || errno == EBUSY ? fail_busy(output->path, error)
                                                 : fail_system(output->path, error);
    }
    output->stream = fdopen(descriptor, "w+b");
    if (!output->stream) {
        unlink(output->temporary);
        close(descriptor);
        return SL_FAIL_MEMORY(error);
    }
    /* What was private stays private when it is replaced. */
    struct stat old;
    if (stat(output->path, &old) == 0) {
        fchmod(descriptor, (old.st_mode & 0777) | S_IRUSR | S_IWUSR);
    }
    return SL_OK;
}

sl_code sl_output_open(const char *path, bool replace, sl_output *output, sl_error *error) {
    *output = (sl_output){0};
    SL_TRY(sl_output_check(path, replace, error));
    struct stat status;
    char *target =
        lstat(path, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(path, NULL) : NULL;
    output->replace = replace;
    output->path = target ? target : strdup(path);
    output->temporary = output->path ? temporary_name(output->path) : NULL;
    sl_code code = output->temporary ? create_temporary(output, error) : SL_FAIL_MEMORY(error);
    if (code != SL_OK) {
        sl_output_close(output);
    }
    return code;
}

/* Renames unless `to` exists, by the safest way that the file system has. */
static int rename_new(const char *from, const char *to) {
    int result = renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (result == 0 || errno == EEXIST) {
        return result;
    }
    if (link(from, to) == 0) {
        unlink(from);
        return 0;
    }
    struct stat status;
    if (lstat(to, &status) == 0) {
        errno = EEXIST;
        return -1;
    }
    return rename(from, to);
}

/* The file is complete whether or not this works, and not every folder can be opened or synced. */
static void sync_folder(const char *path) {
    char *folder = strndup(path, folder_length(path));
    int descriptor = open(folder && *folder ? folder : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

sl_code sl_output_finish(sl_output *output, sl_error *error) {
    int descriptor = fileno(output->stream);
    if (fflush(output->stream) != 0 || ferror(output->stream) || fsync(descriptor) != 0) {
        return fail_system(output->path, error);
    }
    if (!has_name(descriptor, output->temporary)) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: its temporary file was removed or replaced",
                       output->path);
    }
    if ((output->replace ? rename : rename_new)(output->temporary, output->path) != 0) {
        return errno == EEXIST ? fail_exists(output->path, error)
                               : fail_system(output->path, error);
    }
    output->finished = true;
    sync_folder(output->path);
    return SL_OK;
}

void sl_output_close(sl_output *output) {
    if (output->stream && output->temporary) {
        if (!output->finished && has_name(fileno(output->stream), output->temporary)) {
            unlink(output->temporary);
        }
        fclose(output->stream);
    }
    free(output->path);
    free(output->temporary);
    *output = (sl_output){0};
}
