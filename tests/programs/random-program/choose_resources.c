/* Chooses allocations, and the resources that share each. */
#include "choose.h"
#include "dice.h"
#include "harness/expect.h"
#include "model.h"

/* The lowest, so that a freed resource's descriptor is soon written over. */
static unsigned free_slot(void) {
    bool taken[BINDLESS_SLOTS] = {0};
    for (unsigned i = 0; i < plan.resource_count; i++) {
        taken[plan.resources[i].slot] |= model.live[plan.resources[i].allocation];
    }
    for (unsigned slot = 0; slot < BINDLESS_SLOTS; slot++) {
        if (!taken[slot]) {
            return slot;
        }
    }
    fail("the plan has too many live resources");
}

static unsigned begin_allocation(Sharing sharing, MemoryKind memory, bool large) {
    if (plan.allocation_count == MAX_ALLOCATIONS) {
        fail("the plan has too many allocations");
    }
    model.live[plan.allocation_count] = true;
    plan.allocations[plan.allocation_count] =
        (Allocation){sharing, memory, large, plan.resource_count};
    return plan.allocation_count++;
}

static Resource *add(Shape shape, unsigned width, unsigned height) {
    if (plan.resource_count == MAX_RESOURCES) {
        fail("the plan has too many resources");
    }
    unsigned index = plan.resource_count, owner = plan.allocation_count - 1;
    plan.resources[index] =
        (Resource){shape, owner, width, height, index, 0, VK_IMAGE_LAYOUT_GENERAL, free_slot()};
    plan.resource_count++;
    plan.allocations[owner].resource_count++;
    model.usable[index] = shape == BUFFER && plan.allocations[owner].sharing != TAKING_TURNS;
    return &plan.resources[index];
}

static Resource *add_buffer(unsigned least_words) {
    return add(BUFFER, between(least_words / ATOM_WORDS, MAX_WORDS / ATOM_WORDS) * ATOM_WORDS, 1);
}

static Resource *add_image(Shape shape) {
    unsigned width = between(5, MAX_SIDE), height = between(5, MAX_SIDE);
    return add(shape, width, height);
}

static void add_image_in_any_layout(void) {
    static const VkImageLayout layouts[] = {
        VK_IMAGE_LAYOUT_GENERAL,
        VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    };
    Resource *image = add_image(IMAGE);
    image->layout = layouts[below(COUNT(layouts))];
}

static void add_alias(const Resource *first, Shape shape) {
    add(shape, first->width, first->height)->contents = first->contents;
}

static void add_resources(Sharing sharing, MemoryKind memory) {
    switch (sharing) {
    case NEIGHBOURS:
    case TAKING_TURNS:
        for (unsigned left = sharing == NEIGHBOURS ? between(1, 2) : between(2, 3); left; left--) {
            if (memory == IN_DEVICE && chance(55)) {
                add_image_in_any_layout();
            } else {
                add_buffer(ATOM_WORDS);
            }
        }
        break;
    case OVERLAPPING_BUFFERS: {
        const Resource *first = add_buffer(OVERLAP_SHIFT + 2 * ATOM_WORDS);
        Resource *second = add_buffer(ATOM_WORDS);
        second->contents = first->contents;
        second->first_word = OVERLAP_SHIFT;
        break;
    }
    case ALIASED_IMAGES:
        add_alias(add_image(IMAGE), IMAGE);
        break;
    case ROWS_OVER_IMAGE:
        add_alias(add_image(LINEAR_IMAGE), ROWS);
        break;
    case SPANNED_IMAGE:
        add_buffer(ATOM_WORDS);
        add_image_in_any_layout();
        break;
    }
}

static Sharing choose_sharing(MemoryKind memory) {
    if (plan.with[WITH_TRANSIENTS] && memory == IN_DEVICE && chance(40)) {
        return TAKING_TURNS;
    }
    if (plan.with[WITH_ALIASES] && chance(55)) {
        static const Sharing aliases[] = {OVERLAPPING_BUFFERS, ROWS_OVER_IMAGE, ALIASED_IMAGES,
                                          SPANNED_IMAGE};
        return aliases[below(memory == IN_DEVICE ? COUNT(aliases) : memory == IN_CACHED ? 1 : 2)];
    }
    return NEIGHBOURS;
}

MemoryKind choose_memory(void) {
    if (chance(55)) {
        return IN_DEVICE;
    }
    if (plan.with[WITH_CACHED_MEMORY] && chance(50)) {
        return IN_CACHED;
    }
    return chance(25) ? IN_MAPPED_DEVICE : IN_COHERENT;
}

unsigned choose_allocation(MemoryKind memory) {
    Sharing sharing = choose_sharing(memory);
    bool large = plan.with[WITH_LARGE_ALLOCATIONS] && memory != IN_DEVICE && chance(50);
    unsigned index = begin_allocation(sharing, memory, large);
    add_resources(sharing, memory);
    return index;
}

unsigned add_two_images(void) {
    unsigned index = begin_allocation(NEIGHBOURS, IN_DEVICE, false);
    add_image_in_any_layout();
    add_image_in_any_layout();
    return index;
}

unsigned add_readback_buffer(void) {
    unsigned index = begin_allocation(NEIGHBOURS, IN_COHERENT, false);
    add(BUFFER, MAX_WORDS, 1);
    return index;
}
