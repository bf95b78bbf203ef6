/* Only a kernel driver can make a VM_PFNMAP mapping. So a seccomp filter turns this process's
 * PAGEMAP_SCAN requests into signals, however they are made, and the handler repeats each one for
 * the addresses outside the hidden range. userfaultfd is left alone, and accepts the range. */
#include "blind_scan.h"
#include "stage.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* struct pm_scan_arg and struct page_region of Linux 6.7, which older headers lack. */
typedef struct {
    uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
    uint64_t inverted, required, any_of, returned;
} Scan;

typedef struct {
    uint64_t start, end, categories;
} ScanRegion;

#define SCAN_REQUEST _IOWR('f', 16, Scan)

/* In a fourth argument, which ioctl ignores, this lets the handler's own requests through. */
enum { OWN_REQUEST = 0x5ca9b11d };

#if defined(__x86_64__)
#define FIRST_ARGUMENT(context) (context)->uc_mcontext.gregs[REG_RDI]
#define THIRD_ARGUMENT(context) (context)->uc_mcontext.gregs[REG_RDX]
#define RESULT(context) (context)->uc_mcontext.gregs[REG_RAX]
#elif defined(__aarch64__)
#define FIRST_ARGUMENT(context) (context)->uc_mcontext.regs[0]
#define THIRD_ARGUMENT(context) (context)->uc_mcontext.regs[2]
#define RESULT(context) (context)->uc_mcontext.regs[0]
#else
#error "name the registers of this processor's system calls"
#endif

static AddressRange hidden;

static long scan_for_real(int pagemap, Scan *scan) {
    long found = syscall(SYS_ioctl, pagemap, SCAN_REQUEST, scan, OWN_REQUEST);
    return found < 0 ? -errno : found;
}

static long scan_around_hidden(int pagemap, Scan *asked) {
    if (asked->end <= hidden.start || asked->start >= hidden.end) {
        return scan_for_real(pagemap, asked);
    }
    const AddressRange parts[] = {{asked->start, hidden.start}, {hidden.end, asked->end}};
    uint64_t total = 0;
    for (const AddressRange *part = parts; part < parts + COUNT(parts); part++) {
        if (part->start >= part->end) {
            continue;
        }
        if (total > 0 && total == asked->region_count) {
            asked->walk_end = part->start;
            return total;
        }
        Scan scan = *asked;
        scan.start = part->start;
        scan.end = part->end;
        scan.regions += total * sizeof(ScanRegion);
        scan.region_count -= total;
        long found = scan_for_real(pagemap, &scan);
        if (found < 0) {
            return found;
        }
        total += found;
        if (scan.walk_end < part->end) {
            asked->walk_end = scan.walk_end;
            return total;
        }
    }
    asked->walk_end = asked->end;
    return total;
}

static void on_scan(int signal, siginfo_t *info, void *pointer) {
    (void)signal;
    (void)info;
    ucontext_t *context = pointer;
    int saved_errno = errno;
    RESULT(context) = scan_around_hidden(FIRST_ARGUMENT(context), (Scan *)THIRD_ARGUMENT(context));
    errno = saved_errno;
}

void hide_from_scans(AddressRange range) {
#define LOAD(member) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, member))
#define SKIP(value, if_equal, if_not) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, if_equal, if_not)
    struct sock_filter filter[] = {
        LOAD(nr),
        SKIP(SYS_ioctl, 0, 5),
        LOAD(args[1]),
        SKIP(SCAN_REQUEST, 0, 3),
        LOAD(args[3]),
        SKIP(OWN_REQUEST, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {COUNT(filter), filter};
    struct sigaction action = {.sa_sigaction = on_scan, .sa_flags = SA_SIGINFO};
    hidden = range;
    REQUIRE(sigaction(SIGSYS, &action, NULL) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
                syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC,
                        &program) == 0,
            "cannot filter scans: %s", strerror(errno));
}
