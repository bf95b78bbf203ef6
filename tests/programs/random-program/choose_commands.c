/* Chooses regions and commands, by trying random ones until one is valid. */
#include "choose.h"
#include "dice.h"
#include "harness/expect.h"
#include "model.h"

enum { TRIES = 40, REMEMBERED = 8 };

static Region written[REMEMBERED];
static unsigned written_count;

void remember_written(Region region) {
    written[written_count++ % REMEMBERED] = region;
}

uint32_t choose_value(void) {
    if (plan.with[WITH_HELD_VALUES] && chance(45)) {
        return chance(70) ? 0 : below(FIRST_UNIQUE);
    }
    return unique_word();
}

static bool is_any(unsigned resource) {
    (void)resource;
    return true;
}

static bool is_buffer(unsigned resource) {
    return !is_image(&plan.resources[resource]);
}

static bool is_any_image(unsigned resource) {
    return is_image(&plan.resources[resource]);
}

/* Linear images take part in transfers alone, as on most GPUs. */
static bool is_optimal_image(unsigned resource) {
    return plan.resources[resource].shape == IMAGE;
}

static bool is_not_linear(unsigned resource) {
    return plan.resources[resource].shape != LINEAR_IMAGE;
}

static unsigned at_most(unsigned value, unsigned limit) {
    return value < limit ? value : limit;
}

/* Puts a region of this size anywhere in the resource, if there is room. */
static bool place(Region *region, unsigned index, unsigned width, unsigned height) {
    const Resource *resource = &plan.resources[index];
    unsigned across = is_image(resource) ? width : width * height;
    unsigned down = is_image(resource) ? height : 1;
    if (across > resource->width || down > resource->height) {
        return false;
    }
    unsigned x = between(0, resource->width - across), y = between(0, resource->height - down);
    *region = (Region){index, x, y, width, height};
    return true;
}

static Region anywhere_in(unsigned index) {
    const Resource *resource = &plan.resources[index];
    if (resource->shape != ROWS && chance(25)) {
        /* A buffer's words are given two sides, so that they can go to an image. */
        return is_image(resource) ? whole(index) : (Region){index, 0, 0, 16, resource->width / 16};
    }
    unsigned width = between(2, at_most(resource->width, MAX_SIDE)), rows = 1;
    if (resource->shape != ROWS) {
        rows = is_image(resource) ? resource->height : at_most(resource->width / width, 16);
    }
    Region region;
    place(&region, index, width, between(1, rows));
    return region;
}

static Region part_of(Region region) {
    if (chance(65)) {
        return region;
    }
    unsigned width = between(at_most(2, region.width), region.width);
    unsigned height = between(1, region.height);
    if (is_image(resource_of(region))) {
        region.x += between(0, region.width - width);
        region.y += between(0, region.height - height);
    } else {
        region.x += between(0, words_in(region) - width * height);
    }
    return (Region){region.resource, region.x, region.y, width, height};
}

/* The same words as seen through the resource's defined alias, where it has one that holds them. */
static Region through_alias(Region region) {
    const Resource *own = resource_of(region);
    const Allocation *allocation = &plan.allocations[own->allocation];
    unsigned index = allocation->first_resource + (region.resource == allocation->first_resource);
    const Resource *alias = &plan.resources[index];
    if (allocation->resource_count < 2 || alias->contents != own->contents) {
        return region;
    }
    Region seen = {index, region.x + own->first_word - alias->first_word, region.y, region.width,
                   region.height};
    if (alias->shape == BUFFER) {
        bool inside = seen.x < alias->width && words_in(seen) <= alias->width - seen.x;
        return inside ? seen : region;
    }
    if (alias->shape == ROWS) {
        seen.y += below(region.height);
    }
    seen.height = alias->shape == IMAGE ? region.height : 1;
    return seen;
}

bool choose_region(Region *region, bool (*fits)(unsigned resource)) {
    for (unsigned try = 0; try < TRIES; try++) {
        if (written_count && chance(70)) {
            *region = part_of(written[below(at_most(written_count, REMEMBERED))]);
            *region = chance(60) ? through_alias(*region) : *region;
        } else {
            *region = anywhere_in(below(plan.resource_count));
        }
        if (model.usable[region->resource] && fits(region->resource)) {
            return true;
        }
    }
    return false;
}

/* Half of the targets are chosen with no regard to earlier writes, so that the data spreads. */
static bool choose_target(Region *region, bool (*fits)(unsigned resource)) {
    if (chance(50)) {
        return choose_region(region, fits);
    }
    *region = anywhere_in(below(plan.resource_count));
    return fits(region->resource);
}

static bool choose_pair(Command *command, bool (*source_fits)(unsigned),
                        bool (*target_fits)(unsigned), unsigned scale) {
    if (!choose_region(&command->from, source_fits)) {
        return false;
    }
    unsigned target = below(plan.resource_count);
    return target_fits(target) &&
           place(&command->to, target, command->from.width * scale, command->from.height * scale);
}

static Way choose_way(void) {
    if (plan.with[WITH_BINDLESS] && chance(45)) {
        return BY_BINDLESS;
    }
    if (!plan.with[WITH_ADDRESSES] || chance(30)) {
        return BY_DESCRIPTORS;
    }
    if (plan.with[WITH_ADDRESS_TABLES] && chance(50)) {
        return between(BY_MAPPED_TABLE, BY_COPIED_TABLE);
    }
    return plan.with[WITH_ADDRESS_HALVES] && chance(60) ? BY_ADDRESS_HALVES : BY_PUSHED_ADDRESS;
}

static bool complete_dispatch(Command *command) {
    bool (*fits)(unsigned) = command->way == BY_BINDLESS ? is_not_linear : is_buffer;
    if (command->way == BY_DESCRIPTORS && chance(40)) {
        fits = is_optimal_image;
    }
    command->accumulates = chance(30);
    /* A plain texture must be bound, whether it is read or not. */
    bool reads = fits == is_optimal_image || chance(75);
    return reads ? choose_pair(command, fits, fits, 1) : choose_target(&command->to, fits);
}

static bool complete_draw(Command *command) {
    command->dont_care = plan.with[WITH_DONT_CARE] && chance(40);
    return choose_pair(command, command->way >= BY_PUSHED_ADDRESS ? is_buffer : is_not_linear,
                       is_optimal_image, 1);
}

static bool complete(Command *command) {
    switch (command->kind) {
    case FILL:
    case UPDATE:
        return choose_target(&command->to, is_buffer);
    case CLEAR_IMAGE:
        command->to = whole(below(plan.resource_count));
        return is_any_image(command->to.resource);
    case CLEAR_ATTACHMENT:
    case CLEAR_ON_LOAD:
        return choose_target(&command->to, is_optimal_image);
    case COPY:
        return choose_pair(command, is_any, is_any, 1) &&
               (is_defined(command->from) || (plan.with[WITH_UNDEFINED_COPIES] && chance(30)));
    case BLIT:
        command->mirrors = chance(50);
        return choose_pair(command, is_any_image, is_any_image, between(1, 2));
    case DISPATCH:
        return complete_dispatch(command);
    case DRAW:
        return complete_draw(command);
    default:
        return false;
    }
}

static CommandKind choose_kind(void) {
    const unsigned weights[] = {
        [FILL] = 3,
        [UPDATE] = 2,
        [CLEAR_IMAGE] = 2,
        [CLEAR_ATTACHMENT] = 1,
        [CLEAR_ON_LOAD] = 1,
        [COPY] = 7,
        [BLIT] = plan.with[WITH_BLITS] ? 9 : 0,
        [DISPATCH] = plan.with[WITH_DISPATCHES] ? 10 : 0,
        [DRAW] = plan.with[WITH_DRAWS] ? 8 : 0,
    };
    for (;;) {
        CommandKind kind = below(COUNT(weights));
        if (below(10) < weights[kind]) {
            return kind;
        }
    }
}

bool choose_command(Command *command) {
    for (unsigned kinds = 0; kinds < TRIES; kinds++) {
        Command start = {choose_kind()};
        bool shades = start.kind == DISPATCH || start.kind == DRAW;
        start.value = shades || start.kind == UPDATE ? unique_word() : choose_value();
        start.way = shades ? choose_way() : BY_DESCRIPTORS;
        start.narrow = chance(50);
        for (unsigned try = 0; try < TRIES; try++) {
            *command = start;
            if (complete(command) && is_possible(command)) {
                return true;
            }
        }
    }
    return false;
}
