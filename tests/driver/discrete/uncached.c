/* Uncached pages are kept closed, apart from the few that were touched last. Touching a closed one
 * faults; the handler opens it, and counts it if the access was a read. A page cannot be open to
 * writes alone, so reads of a page that has just been written go uncounted. */
#include "uncached.h"
#include "pages.h"
#include "stage.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

/* Enough for several threads that each copy across a page's edge. */
enum { OPEN_PAGES = 16 };

enum { NOT_UNCACHED, CLOSED, READABLE, WRITABLE };

static AddressRange range;
static struct sigaction earlier_action;

/* A signal handler cannot take a mutex. This guards all that follows. */
static atomic_flag busy = ATOMIC_FLAG_INIT;
static uint8_t *page_states;
static uintptr_t open_pages[OPEN_PAGES];
static unsigned oldest;
static uint64_t bytes_read;

static void lock(void) {
    while (atomic_flag_test_and_set(&busy)) {
        sched_yield();
    }
}

static void unlock(void) {
    atomic_flag_clear(&busy);
}

static uint8_t *state_of(uintptr_t page) {
    return &page_states[(page - range.start) / PAGE];
}

static void close_page(uintptr_t *slot) {
    if (*slot && *state_of(*slot) > CLOSED) {
        *state_of(*slot) = CLOSED;
        mprotect((void *)*slot, PAGE, PROT_NONE);
    }
    *slot = 0;
}

/* Where the processor does not say, a page's first fault counts as a read, which errs high. */
static bool is_write(const ucontext_t *context, uint8_t state) {
#ifdef __x86_64__
    enum { WRITE_FAULT = 2 };
    (void)state;
    return context->uc_mcontext.gregs[REG_ERR] & WRITE_FAULT;
#else
    (void)context;
    return state == READABLE;
#endif
}

static bool open_page(uintptr_t page, const ucontext_t *context) {
    uint8_t *state = state_of(page);
    if (*state == NOT_UNCACHED) {
        return false;
    }
    bool write = is_write(context, *state);
    if (*state == CLOSED) {
        close_page(&open_pages[oldest]);
        open_pages[oldest] = page;
        oldest = (oldest + 1) % OPEN_PAGES;
        bytes_read += write ? 0 : PAGE;
    }
    *state = write || *state == WRITABLE ? WRITABLE : READABLE;
    return mprotect((void *)page, PAGE, PROT_READ | (*state == WRITABLE ? PROT_WRITE : 0)) == 0;
}

static void on_fault(int signal, siginfo_t *info, void *context) {
    int saved_errno = errno;
    uintptr_t page = (uintptr_t)info->si_addr / PAGE * PAGE;
    bool sent = info->si_code <= 0, opened = false;
    if (!sent && page >= range.start && page < range.end) {
        lock();
        opened = open_page(page, context);
        unlock();
    }
    if (!opened) {
        /* A real crash. The access faults again, and meets whatever handled it before. */
        sigaction(signal, &earlier_action, NULL);
    }
    if (sent) {
        raise(signal);
    }
    errno = saved_errno;
}

void start_counting_reads(AddressRange all) {
    range = all;
    page_states = mmap(NULL, (range.end - range.start) / PAGE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO};
    sigfillset(&action.sa_mask);
    REQUIRE(page_states != MAP_FAILED && sigaction(SIGSEGV, &action, &earlier_action) == 0,
            "cannot count reads of uncached memory");
}

void set_uncached(uint8_t *mapping, size_t size, bool uncached) {
    lock();
    memset(state_of((uintptr_t)mapping), uncached ? CLOSED : NOT_UNCACHED, size / PAGE);
    mprotect(mapping, size, PROT_NONE);
    unlock();
}

EXPORT uint64_t test_driver_uncached_reads(void) {
    lock();
    for (unsigned i = 0; i < OPEN_PAGES; i++) {
        close_page(&open_pages[i]);
    }
    uint64_t count = bytes_read;
    unlock();
    return count;
}
