/* Follows the effects of commands and host writes. */
#include "model.h"
#include "dice.h"

Model model;

Word *word_of(Region region, unsigned n) {
    const Resource *resource = resource_of(region);
    unsigned row = region.y, column = region.x + n;
    if (is_image(resource)) {
        row = region.y + n / region.width;
        column = region.x + n % region.width;
    }
    return &model.words[resource->contents][resource->first_word + row * resource->width + column];
}

bool is_defined(Region region) {
    for (unsigned n = 0; n < words_in(region); n++) {
        if (word_of(region, n)->state == UNDEFINED) {
            return false;
        }
    }
    return true;
}

static MemoryKind memory_of(unsigned resource) {
    return plan.allocations[plan.resources[resource].allocation].memory;
}

bool is_mapped(unsigned resource) {
    return memory_of(resource) != IN_DEVICE && !is_image(&plan.resources[resource]);
}

bool is_coherent(unsigned resource) {
    return is_mapped(resource) && memory_of(resource) != IN_CACHED;
}

unsigned host_must_await(Region region, bool writes) {
    if (!is_coherent(region.resource)) {
        /* Flushes and invalidations take whole atoms. */
        unsigned first = region.x / ATOM_WORDS;
        unsigned last = (region.x + words_in(region) - 1) / ATOM_WORDS;
        region = (Region){region.resource, first * ATOM_WORDS, 0, ATOM_WORDS, last - first + 1};
    }
    unsigned latest = 0;
    for (unsigned n = 0; n < words_in(region); n++) {
        unsigned submission = writes ? word_of(region, n)->used_by : word_of(region, n)->written_by;
        latest = submission > latest ? submission : latest;
    }
    return latest;
}

static bool overlap(Region from, Region to) {
    if (resource_of(from)->contents != resource_of(to)->contents) {
        return false;
    }
    if (is_image(resource_of(from)) || is_image(resource_of(to))) {
        return true;
    }
    return word_of(from, 0) <= word_of(to, words_in(to) - 1) &&
           word_of(to, 0) <= word_of(from, words_in(from) - 1);
}

bool is_possible(const Command *command) {
    Region from = command->from, to = command->to;
    if (command->kind == TAKE_OVER) {
        return model.live[resource_of(to)->allocation];
    }
    if (!model.usable[to.resource] || (command->accumulates && !is_defined(to))) {
        return false;
    }
    return !words_in(from) || (model.usable[from.resource] && !overlap(from, to) &&
                               (command->kind == COPY || is_defined(from)));
}

/* A command may load and store more of an image than its region, so the host keeps off it all. */
static void mark_used(Region region, bool writes) {
    unsigned submission = model.submitted + 1;
    region = is_image(resource_of(region)) ? whole(region.resource) : region;
    for (unsigned n = 0; n < words_in(region); n++) {
        Word *word = word_of(region, n);
        word->used_by = submission;
        word->written_by = writes ? submission : word->written_by;
    }
    model.allocation_used_by[resource_of(region)->allocation] = submission;
}

void apply_read(Region region) {
    if (words_in(region)) {
        mark_used(region, false);
    }
}

static void set_state(Region region, WordState state) {
    for (unsigned n = 0; n < words_in(region); n++) {
        word_of(region, n)->state = state;
    }
}

static WordState state_of_value(uint32_t value) {
    return value < FIRST_UNIQUE ? COMMON : UNIQUE;
}

static WordState state_written(const Command *command, unsigned n) {
    switch (command->kind) {
    case COPY:
        return word_of(command->from, n)->state;
    case BLIT:
        /* Which texel goes where does not matter here, so this errs towards COMMON. */
        return COMMON;
    case UPDATE:
    case DISPATCH:
    case DRAW:
        return UNIQUE;
    default:
        return state_of_value(command->value);
    }
}

static void take_over(unsigned resource) {
    const Resource *taker = &plan.resources[resource];
    const Allocation *allocation = &plan.allocations[taker->allocation];
    for (unsigned i = 0; i < allocation->resource_count; i++) {
        unsigned other = allocation->first_resource + i;
        if (plan.resources[other].contents == taker->contents) {
            model.usable[other] = true;
        } else if (allocation->sharing == TAKING_TURNS) {
            model.usable[other] = false;
        }
    }
    set_state(whole(resource), UNDEFINED);
}

void apply_command(Command *command) {
    command->last_run = model.submitted + 1;
    command->first_run = command->first_run ? command->first_run : command->last_run;
    apply_read(command->from);
    mark_used(command->to, true);
    if (command->kind == TAKE_OVER) {
        take_over(command->to.resource);
        return;
    }
    if (command->dont_care) {
        set_state(whole(command->to.resource), UNDEFINED);
    }
    for (unsigned n = 0; n < words_in(command->to); n++) {
        Word *word = word_of(command->to, n);
        WordState state = state_written(command, n);
        command->may_pass_unseen |= word->state == UNDEFINED && state == COMMON;
        word->state = state;
    }
}

void apply_host_write(const Step *step) {
    if (step->pattern != SAME_AGAIN) {
        set_state(step->region, step->pattern == CONSTANT ? state_of_value(step->value) : UNIQUE);
    }
}
