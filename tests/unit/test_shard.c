#include "check.h"

#include <stdio.h>
#include <string.h>

#include "batch/shard.h"

#define ARRAY(id, least, most, step, count)                                                        \
    "SLURM_ARRAY_TASK_ID=" #id " SLURM_ARRAY_TASK_MIN=" #least " SLURM_ARRAY_TASK_MAX=" #most      \
    " SLURM_ARRAY_TASK_STEP=" #step " SLURM_ARRAY_TASK_COUNT=" #count " "
#define BATCH_SCRIPT "SLURM_PROCID=0 SLURM_LOCALID=0 SLURM_NTASKS=4 "
#define SRUN "SLURM_PROCID=5 SLURM_LOCALID=1 SLURM_STEP_NUM_TASKS=8 SLURM_NTASKS=16 "
#define OPEN_MPI "OMPI_COMM_WORLD_RANK=6 OMPI_COMM_WORLD_SIZE=7 OMPI_COMM_WORLD_LOCAL_RANK=2 "

static const struct {
    const char *option, *environment, *expected; /* "index/count turn" */
} cases[] = {
    {NULL, "", "0/0 0"},
    {NULL, OPEN_MPI, "0/0 2"},
    {"2/3", "", "2/3 2"},
    {"2/3", SRUN, "2/3 1"},
    {"2/3", BATCH_SCRIPT, "2/3 2"},
    {"3/3", "", "refused"},
    {"-1/3", "", "refused"},
    {"0/0", "", "refused"},
    {"1", "", "refused"},
    {"1/2/3", "", "refused"},
    {"0/99999999999", "", "refused"},
    {"auto", "", "refused"},
    {"auto", ARRAY(3, 0, 3, 1, 4), "3/4 3"},
    {"auto", ARRAY(1, 1, 4, 1, 4) BATCH_SCRIPT, "0/4 0"},
    {"auto", ARRAY(8, 5, 11, 3, 3), "1/3 1"},
    {"auto", ARRAY(8, 5, 11, , 3), "1/3 1"},
    {"auto", ARRAY(2, , , , 3), "2/3 2"},
    {"auto", ARRAY(7, 7, 7, 1, 1), "0/1 0"},
    {"auto", ARRAY(3, 1, 7, 1, 3), "refused"}, /* --array=1,3,7 */
    {"auto", ARRAY(3, , , , 3), "refused"},
    {"auto", ARRAY(x, 0, 3, 1, 4), "refused"},
    {"auto", ARRAY(2, 1, 2, 1, 2) SRUN, "13/16 9"},
    {"auto", SRUN, "5/8 1"},
    {"auto", "SLURM_PROCID=1 SLURM_NTASKS=2", "1/2 1"},
    {"auto", "SLURM_PROCID=2 SLURM_NTASKS=2", "refused"},
    {"auto", OPEN_MPI BATCH_SCRIPT, "6/7 2"},
    {"auto", "PMI_RANK=3 PMI_SIZE=4 MPI_LOCALRANKID=1", "3/4 1"},
};

static void a_task_finds_its_place(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char settings[512], found[64] = "refused";
        snprintf(settings, sizeof settings, "%s", cases[i].environment);
        for (char *rest = settings, *word; (word = strtok_r(rest, " ", &rest));) {
            putenv(word);
        }
        sl_shard shard;
        if (sl_shard_parse(cases[i].option, &shard, NULL) == SL_OK) {
            snprintf(found, sizeof found, "%d/%d %d", shard.index, shard.count, shard.turn);
        }
        clearenv();
        if (strcmp(found, cases[i].expected) != 0) {
            fail_msg("case %zu gives %s, not %s", i, found, cases[i].expected);
        }
    }
}

static void every_mark_in_a_name_becomes_the_number(void **state) {
    (void)state;
    char *name = sl_shard_name("{shard}/%s{shard}{shard.h5", 2000000000);
    assert_string_equal(name, "2000000000/%s2000000000{shard.h5");
    free(name);
}

int main(void) {
    clearenv();
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_task_finds_its_place),
                                       cmocka_unit_test(every_mark_in_a_name_becomes_the_number)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
