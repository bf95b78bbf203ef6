/* What a real GPU's mappings are like for the host. */
#include "harness/harness.h"
#include "harness/imitation.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SIZE = 1 << 20, PAGE = 4096 };

static void uncached(void) {
    gpu_open(NULL);
    Buffer source = host_buffer("source", SIZE, 0);
    Buffer local = make_buffer("local", SIZE, BUFFER_TRANSFERS, HOST_MEMORY | DEVICE_MEMORY);
    Buffer cached = make_buffer("cached", SIZE, BUFFER_TRANSFERS,
                                HOST_MEMORY | VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    memset(source.data, 0x5a, SIZE);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &source, &local);
    copy_buffer(cmd, &local, &cached);
    run(cmd);
    expect_filled(&cached, 0x5a5a5a5a);
    EXPECT(uncached_reads() == 0);
    expect_filled(&source, 0x5a5a5a5a);
    EXPECT(uncached_reads() == SIZE);
    expect_filled(&local, 0x5a5a5a5a);
    expect_filled(&source, 0x5a5a5a5a);
    EXPECT(uncached_reads() == 3 * SIZE);
}

/* Of Linux 6.7, which older headers lack. */
enum { FEATURE_WP_UNPOPULATED = 1 << 13, FEATURE_WP_ASYNC = 1 << 15, PAGE_WRITTEN = 2 };
typedef struct {
    uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
    uint64_t inverted, required, any_of, returned;
} Scan;

/* Protects the pages, writes to one, and returns how many runs of written pages a scan finds. */
static int scan_after_write(uint8_t *pages) {
    int faults = syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY);
    struct uffdio_api api = {UFFD_API, FEATURE_WP_UNPOPULATED | FEATURE_WP_ASYNC};
    if (faults < 0 || ioctl(faults, UFFDIO_API, &api) != 0) {
        skip("asynchronous write protection");
    }
    struct uffdio_range range = {(uintptr_t)pages, SIZE};
    struct uffdio_register watch = {range, UFFDIO_REGISTER_MODE_WP};
    struct uffdio_writeprotect protect = {range, UFFDIO_WRITEPROTECT_MODE_WP};
    EXPECT(ioctl(faults, UFFDIO_REGISTER, &watch) == 0);
    EXPECT(ioctl(faults, UFFDIO_WRITEPROTECT, &protect) == 0);
    pages[5 * PAGE] = 1;
    uint64_t regions[4][3];
    Scan scan = {sizeof scan, 0, range.start, range.start + SIZE, 0, (uintptr_t)regions,
                 COUNT(regions), .required = PAGE_WRITTEN, .returned = PAGE_WRITTEN};
    int pagemap = open("/proc/self/pagemap", O_RDONLY);
    int found = ioctl(pagemap, _IOWR('f', 16, Scan), &scan);
    EXPECT(scan.walk_end == scan.end);
    close(pagemap);
    close(faults);
    return found;
}

static void blind_scan(void) {
    gpu_open(NULL);
    Buffer buffer = host_buffer("buffer", SIZE + PAGE, 0);
    void *ordinary = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(scan_after_write(ordinary) == 1);
    EXPECT(scan_after_write((uint8_t *)align_up((uintptr_t)buffer.data, PAGE)) == 0);
}

const Case mapping_cases[] = {
    {"uncached", uncached},
    {"blind-scan", blind_scan},
    {0},
};
