/* Each submission binds a 256 MiB mapped index buffer and needs one word of it. Prints how much of
 * the mapping was touched meanwhile, and how much uncached memory was read. */
#include "harness/imitation.h"
#include "scenes.h"

#include <inttypes.h>

enum { SIZE = 256 << 20, SUBMISSIONS = 4 };

static FILE *open_own(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file) {
        fail("cannot open %s", path);
    }
    return file;
}

static void forget_touches(void) {
    FILE *file = open_own("/proc/self/clear_refs", "w");
    fputs("1", file);
    fclose(file);
}

static uint64_t touched_bytes(uintptr_t mapping) {
    FILE *file = open_own("/proc/self/smaps", "r");
    uint64_t total = 0, kib;
    bool inside = false;
    for (char line[512]; fgets(line, sizeof line, file);) {
        uintptr_t start, end;
        if (sscanf(line, "%" SCNxPTR "-%" SCNxPTR " ", &start, &end) == 2) {
            inside = start < mapping + SIZE && mapping < end;
        } else if (inside && sscanf(line, "Referenced: %" SCNu64, &kib) == 1) {
            total += kib << 10;
        }
    }
    fclose(file);
    return total;
}

static void wide_mapping(void) {
    gpu_open(NULL);
    Buffer indices = host_buffer("indices", SIZE, VK_BUFFER_USAGE_INDEX_BUFFER_BIT | STORAGE);
    Buffer output = host_buffer("output", 4, 0);
    memset(indices.data, 0, SIZE);
    for (uint32_t round = 1; round <= SUBMISSIONS; round++) {
        forget_touches();
        uint64_t before = uncached_reads();
        *(uint32_t *)indices.data = round;
        VkCommandBuffer cmd = begin_commands();
        vkCmdBindIndexBuffer(cmd, indices.handle, 0, VK_INDEX_TYPE_UINT16);
        copy_buffer(cmd, &indices, &output);
        run(cmd);
        expect_filled(&output, round);
        printf("uncached %" PRIu64 "\n", uncached_reads() - before);
        printf("touched %" PRIu64 "\n", touched_bytes((uintptr_t)indices.data));
    }
}

const Case wide_mapping_cases[] = {
    {"wide-mapping", wide_mapping},
    {0},
};
