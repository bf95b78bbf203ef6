/* Prints a plan in words. Resources have the names that they are given in Vulkan. */
#include "plan.h"

#include <stdio.h>

static void print_name(unsigned resource) {
    printf("%s%u", is_image(&plan.resources[resource]) ? "image" : "buffer", resource);
}

static void print_region(const char *before, Region region) {
    printf("%s", before);
    print_name(region.resource);
    if (is_image(resource_of(region))) {
        printf("[%ux%u at %u,%u]", region.width, region.height, region.x, region.y);
    } else if (resource_of(region)->shape == ROWS) {
        printf("[row %u, words %u..%u]", region.y, region.x, region.x + words_in(region));
    } else {
        printf("[words %u..%u]", region.x, region.x + words_in(region));
    }
}

static void describe_allocation(unsigned index) {
    static const char *const memories[] = {"device", "coherent", "cached", "mapped device"};
    static const char *const sharings[] = {
        [NEIGHBOURS] = "",
        [OVERLAPPING_BUFFERS] = ", the second from word 256 of the first",
        [ALIASED_IMAGES] = ", aliases of each other",
        [ROWS_OVER_IMAGE] = ", the buffer over the linear image",
        [SPANNED_IMAGE] = ", the buffer's unused end over the image",
        [TAKING_TURNS] = ", taking turns",
    };
    const Allocation *allocation = &plan.allocations[index];
    printf("allocate %u in %s%s memory:", index, allocation->large ? "much " : "",
           memories[allocation->memory]);
    for (unsigned i = 0; i < allocation->resource_count; i++) {
        const Resource *resource = &plan.resources[allocation->first_resource + i];
        printf(i ? " and " : " ");
        print_name(allocation->first_resource + i);
        printf(" (%ux%u)", resource->width, resource->height);
    }
    printf("%s", sharings[allocation->sharing]);
}

static void describe_command(unsigned index) {
    static const char *const kinds[] = {
        [TAKE_OVER] = "start using",
        [FILL] = "fill",
        [UPDATE] = "update",
        [CLEAR_IMAGE] = "clear",
        [CLEAR_ATTACHMENT] = "clear in a pass",
        [CLEAR_ON_LOAD] = "clear on load",
        [COPY] = "copy to",
        [BLIT] = "blit to",
        [DISPATCH] = "dispatch into",
        [DRAW] = "draw into",
    };
    static const char *const ways[WAY_COUNT] = {
        "descriptors",
        "bindless arrays",
        "pushed addresses",
        "addresses pushed in halves",
        "addresses that the host stores",
        "addresses that an update stores",
        "addresses that a copy stores",
    };
    const Command *command = &plan.commands[index];
    printf("\n  %3u %s", index + 1, kinds[command->kind]);
    print_region(" ", command->to);
    if (words_in(command->from)) {
        print_region(" from ", command->from);
    }
    if (command->kind == DISPATCH || command->kind == DRAW) {
        printf(" through %s%s", ways[command->way], command->narrow ? ", narrowly" : "");
    } else if (command->kind == UPDATE) {
        printf(" with noise");
    } else if (command->kind != TAKE_OVER && !words_in(command->from)) {
        printf(" with 0x%x", command->value);
    }
    printf("%s%s%s", command->accumulates ? ", accumulating" : "",
           command->dont_care ? ", after DONT_CARE" : "", command->mirrors ? ", mirrored" : "");
    if (index + 1 == plan.faulty_tag) {
        printf("  <- the fault");
    }
}

static void describe_batch(unsigned index) {
    const Batch *batch = &plan.batches[index];
    printf("record command buffer %u:", batch->command_buffer);
    for (unsigned i = 0; i < batch->command_count; i++) {
        describe_command(batch->first_command + i);
    }
    if (batch->presents) {
        printf("\n      clear an acquired image");
    }
    if (words_in(batch->shown)) {
        print_region(", and copy to it from ", batch->shown);
    }
    if (batch->raises_flag) {
        printf("\n      raise a flag in coherent memory");
    }
}

static void describe_write(const Step *step) {
    print_region(step->kind == START_THREAD ? "a second thread starts to write " : "write ",
                 step->region);
    if (step->pattern == CONSTANT) {
        printf(" with 0x%x", step->value);
    } else if (step->pattern == SAME_AGAIN) {
        printf(" with what it holds");
    } else {
        printf(" with noise%s", step->pattern == FROM_DIGEST ? " from the digest so far" : "");
    }
}

static void describe_step(const Step *step) {
    static const char *const waits[] = {
        [FOR_FENCE] = "wait for the fence of",
        [FOR_QUEUE] = "wait for an idle queue, for",
        [FOR_DEVICE] = "wait for an idle device, for",
        [FOR_TIMELINE] = "wait for the timeline to reach",
        [POLL_FENCE] = "poll the fence of",
        [POLL_TIMELINE] = "poll the timeline for",
        [POLL_FLAG] = "poll memory for the flag of",
    };
    switch (step->kind) {
    case CREATE:
        describe_allocation(step->index);
        break;
    case DESTROY:
        printf("free allocation %u and its resources", step->index);
        break;
    case RECORD:
        describe_batch(step->index);
        break;
    case SUBMIT:
        printf("submission %u: command buffer %u%s%s", step->submission,
               plan.batches[step->index].command_buffer, step->gated ? ", behind a gate" : "",
               plan.batches[step->index].presents ? ", then present" : "");
        break;
    case OPEN_GATE:
        printf("open the gate of submission %u", step->submission);
        break;
    case WAIT:
        printf("%s submission %u", waits[step->wait], step->submission);
        break;
    case HOST_WRITE:
    case START_THREAD:
        describe_write(step);
        break;
    case HOST_READ:
        print_region("read the defined words of ", step->region);
        break;
    case JOIN_THREAD:
        printf("join the second thread");
        break;
    }
    putchar('\n');
}

void describe_plan(void) {
    printf("features");
    for (Feature feature = 0; feature < FEATURE_COUNT; feature++) {
        if (plan.with[feature]) {
            printf(" %s", feature_names[feature]);
        }
    }
    putchar('\n');
    for (unsigned i = 0; i < plan.step_count; i++) {
        describe_step(&plan.steps[i]);
    }
}
