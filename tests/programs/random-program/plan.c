/* Strings random steps together, with the waits that make them valid and no others. */
#include "plan.h"
#include "choose.h"
#include "dice.h"
#include "harness/expect.h"
#include "model.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_RANDOM_ALLOCATIONS = 12 };

Plan plan;

#define FEATURE_NAME(id, name, percent) name,
const char *const feature_names[FEATURE_COUNT] = {FEATURES(FEATURE_NAME)};

/* The batch of each submission, and the batch that each command buffer holds. */
static unsigned batch_of[MAX_SUBMISSIONS + 1];
static unsigned held_by[MAX_SUBMISSIONS], command_buffer_count;

static void add_step(Step step) {
    if (plan.step_count == MAX_STEPS) {
        fail("the plan has too many steps");
    }
    plan.steps[plan.step_count++] = step;
}

static void retire(unsigned submission) {
    if (submission <= model.retired) {
        return;
    }
    WaitKind kind = between(FOR_FENCE, POLL_TIMELINE);
    add_step((Step){WAIT, .submission = submission, .wait = kind});
    model.retired = kind == FOR_QUEUE || kind == FOR_DEVICE ? model.submitted : submission;
    model.visible = model.retired > model.visible ? model.retired : model.visible;
}

static void await_memory(unsigned submission) {
    if (submission > model.visible && plan.batches[batch_of[submission]].raises_flag) {
        add_step((Step){WAIT, .submission = submission, .wait = POLL_FLAG});
        model.visible = submission;
    } else if (submission > model.visible) {
        retire(submission);
    }
}

static void read_on_host(Region region) {
    bool *defined = calloc(words_in(region), sizeof *defined), any = false;
    for (unsigned n = 0; n < words_in(region); n++) {
        any |= defined[n] = word_of(region, n)->state != UNDEFINED;
    }
    if (any) {
        await_memory(host_must_await(region, false));
        add_step((Step){HOST_READ, .region = region, .defined = defined});
    } else {
        free(defined);
    }
}

static void write_on_host(Region region) {
    Step step = {HOST_WRITE, .region = region, .value = choose_value()};
    if (step.value < FIRST_UNIQUE) {
        step.pattern = is_defined(region) && chance(30) ? SAME_AGAIN : CONSTANT;
    } else {
        step.pattern = chance(25) ? FROM_DIGEST : NOISE;
    }
    /* What staging memory held is usually read before it is reused. */
    if (chance(60)) {
        read_on_host(region);
    }
    await_memory(host_must_await(region, true));
    add_step(step);
    apply_host_write(&step);
    remember_written(region);
}

static void create(unsigned allocation) {
    add_step((Step){CREATE, allocation});
}

static void read_mapped(unsigned index) {
    const Resource *resource = &plan.resources[index];
    for (unsigned y = 0; model.usable[index] && is_mapped(index) && y < resource->height; y++) {
        read_on_host((Region){index, 0, y, resource->width, 1});
    }
}

/* Allocation 0 stays, so that there is always a buffer to write. */
static void replace_an_allocation(void) {
    unsigned index = between(1, plan.allocation_count - 1);
    const Allocation *allocation = &plan.allocations[index];
    if (!model.live[index] || plan.allocation_count >= MOST_RANDOM_ALLOCATIONS) {
        return;
    }
    for (unsigned i = 0; i < allocation->resource_count; i++) {
        read_mapped(allocation->first_resource + i);
        model.usable[allocation->first_resource + i] = false;
    }
    retire(model.allocation_used_by[index]);
    add_step((Step){DESTROY, index});
    model.live[index] = false;
    create(choose_allocation(choose_memory()));
}

static void act_on_host(void) {
    Region region;
    if (plan.with[WITH_EARLY_FREES] && chance(25)) {
        replace_an_allocation();
    } else if (choose_region(&region, is_mapped)) {
        (chance(60) ? write_on_host : read_on_host)(region);
    }
}

static void add_command(Batch *batch, Command command) {
    if (plan.command_count == MAX_COMMANDS) {
        fail("the plan has too many commands");
    }
    plan.commands[plan.command_count] = command;
    apply_command(&plan.commands[plan.command_count++]);
    batch->command_count++;
    if (command.kind != TAKE_OVER) {
        remember_written(command.to);
    }
}

static bool takes_turns(unsigned resource) {
    return plan.allocations[plan.resources[resource].allocation].sharing == TAKING_TURNS;
}

static void start_new_images(Batch *batch) {
    for (unsigned i = 0; i < plan.resource_count; i++) {
        if (model.live[plan.resources[i].allocation] && !model.usable[i] && !takes_turns(i)) {
            add_command(batch, (Command){TAKE_OVER, .to = whole(i)});
        }
    }
}

static void maybe_change_turn(Batch *batch) {
    unsigned i = below(plan.resource_count);
    if (model.live[plan.resources[i].allocation] && !model.usable[i] && takes_turns(i)) {
        add_command(batch, (Command){TAKE_OVER, .to = whole(i)});
    }
}

static unsigned last_run_of(const Batch *batch) {
    return plan.commands[batch->first_command].last_run;
}

static Batch *begin_batch(void) {
    unsigned buffer = below(command_buffer_count + 1);
    if (buffer == command_buffer_count ||
        last_run_of(&plan.batches[held_by[buffer]]) > model.retired) {
        buffer = command_buffer_count++;
    }
    held_by[buffer] = plan.batch_count;
    plan.batches[plan.batch_count] = (Batch){plan.command_count, 0, buffer};
    return &plan.batches[plan.batch_count++];
}

static bool can_be_shown(unsigned resource) {
    return !is_image(&plan.resources[resource]);
}

static unsigned record_random_batch(void) {
    Batch *batch = begin_batch();
    start_new_images(batch);
    for (unsigned left = between(1, 6); left; left--) {
        Command command;
        maybe_change_turn(batch);
        if (choose_command(&command)) {
            add_command(batch, command);
        }
    }
    /* So that any range has a result to compare, whatever its commands left undefined. */
    if (!batch->command_count || !is_defined(plan.commands[plan.command_count - 1].to)) {
        unsigned index = plan.resources[0].shape == BUFFER ? 0 : 1;
        add_command(batch, (Command){FILL, .to = {index, 0, 0, 2, 1}, .value = unique_word()});
    }
    batch->raises_flag = plan.with[WITH_POLLING] && chance(60);
    batch->presents = plan.with[WITH_WINDOW] && chance(45);
    Region shown;
    if (batch->presents && choose_region(&shown, can_be_shown) && is_defined(shown) &&
        shown.height <= MAX_SIDE) {
        apply_read(batch->shown = shown);
    }
    add_step((Step){RECORD, batch - plan.batches});
    return batch - plan.batches;
}

/* Applies an earlier batch again, if its command buffer still holds it and it is still valid. */
static bool repeat_batch(unsigned index) {
    const Batch *batch = &plan.batches[index];
    if (held_by[batch->command_buffer] != index || batch->presents || batch->raises_flag) {
        return false;
    }
    static Model before;
    before = model;
    Command *commands = &plan.commands[batch->first_command];
    bool possible = true;
    for (unsigned i = 0; possible && i < batch->command_count; i++) {
        Command trial = commands[i];
        possible = is_possible(&trial);
        apply_command(&trial);
    }
    possible = possible && is_defined(commands[batch->command_count - 1].to);
    model = before;
    if (possible) {
        retire(last_run_of(batch));
    }
    for (unsigned i = 0; possible && i < batch->command_count; i++) {
        apply_command(&commands[i]);
    }
    return possible;
}

/* An input of the batch in coherent memory, which the host can still write after submitting. */
static Region late_input(const Batch *batch) {
    for (unsigned i = 0; i < batch->command_count; i++) {
        Region from = plan.commands[batch->first_command + i].from;
        if (words_in(from) && resource_of(from)->shape == BUFFER && is_coherent(from.resource)) {
            return from;
        }
    }
    return (Region){0};
}

static void submit(unsigned batch, bool gated) {
    batch_of[++model.submitted] = batch;
    add_step((Step){SUBMIT, batch, model.submitted, gated});
}

static void submit_before_its_input(unsigned batch, Region input) {
    await_memory(model.submitted);
    submit(batch, true);
    add_step((Step){HOST_WRITE, .region = input, .pattern = NOISE, .value = unique_word()});
    add_step((Step){OPEN_GATE, .submission = model.submitted});
}

static void submit_beside_a_thread(unsigned batch, Region region) {
    Step start = {START_THREAD, .region = region, .pattern = NOISE, .value = unique_word()};
    add_step(start);
    submit(batch, false);
    if (chance(60)) {
        await_memory(model.submitted);
    }
    add_step((Step){JOIN_THREAD});
    apply_host_write(&start);
    remember_written(region);
}

static bool choose_idle_region(Region *region) {
    for (unsigned try = 0; try < 8 && choose_region(region, is_coherent); try++) {
        if (host_must_await(*region, true) <= model.visible) {
            return true;
        }
    }
    return false;
}

static void add_submission(void) {
    unsigned batch = plan.batch_count ? below(plan.batch_count) : 0;
    if (!plan.batch_count || !plan.with[WITH_RESUBMISSION] || chance(50) || !repeat_batch(batch)) {
        batch = record_random_batch();
    }
    Region region = late_input(&plan.batches[batch]);
    if (plan.with[WITH_GATES] && words_in(region) && !plan.batches[batch].presents && chance(60)) {
        submit_before_its_input(batch, region);
    } else if (plan.with[WITH_THREAD] && chance(60) && choose_idle_region(&region)) {
        submit_beside_a_thread(batch, region);
    } else {
        submit(batch, false);
    }
}

/* Copies what the host cannot map, and then reads everything. */
static void read_back(void) {
    Batch *batch = NULL;
    for (unsigned i = 0, count = plan.resource_count; i < count; i++) {
        const Resource *resource = &plan.resources[i];
        if (!model.usable[i] || resource->shape == ROWS ||
            plan.allocations[resource->allocation].memory != IN_DEVICE) {
            continue;
        }
        unsigned allocation = add_readback_buffer();
        create(allocation);
        Region to = {plan.allocations[allocation].first_resource, 0, 0, resource->width,
                     resource->height};
        batch = batch ? batch : begin_batch();
        add_command(batch, (Command){COPY, whole(i), to});
    }
    if (batch) {
        add_step((Step){RECORD, batch - plan.batches});
        submit(batch - plan.batches, false);
    }
    for (unsigned i = 0; i < plan.resource_count; i++) {
        read_mapped(i);
    }
}

typedef struct {
    unsigned first, last;
} Submissions;

/* A range starts before the readback, which may copy nothing but undefined words. */
static Submissions choose_capture(unsigned random_submissions) {
    if (!plan.with[WITH_RANGE]) {
        return (Submissions){1, model.submitted};
    }
    unsigned frame_ends[MAX_SUBMISSIONS + 1] = {0}, frames = 0;
    for (unsigned submission = 1; submission <= model.submitted; submission++) {
        if (plan.batches[batch_of[submission]].presents) {
            frame_ends[++frames] = submission;
        }
    }
    bool by_frames = frames >= 2 && chance(60);
    unsigned first = between(2, by_frames ? frames : random_submissions);
    unsigned last = between(first, by_frames ? frames : model.submitted);
    snprintf(plan.capture, sizeof plan.capture, "--%s %u-%u", by_frames ? "frames" : "submits",
             first, last);
    return by_frames ? (Submissions){frame_ends[first - 1] + 1, frame_ends[last]}
                     : (Submissions){first, last};
}

static void choose_fault(Submissions captured, unsigned random_commands) {
    unsigned candidates = 0;
    for (unsigned i = 0; i < random_commands; i++) {
        const Command *command = &plan.commands[i];
        if (command->kind != TAKE_OVER && !command->may_pass_unseen &&
            command->first_run >= captured.first && command->last_run <= captured.last &&
            below(++candidates) == 0) {
            plan.faulty_tag = i + 1;
        }
    }
    plan.spoil = chance(50);
}

void make_plan(uint64_t seed, const bool forbidden[FEATURE_COUNT]) {
#define FEATURE_CHANCE(id, name, percent) percent,
    static const unsigned chances[] = {FEATURES(FEATURE_CHANCE)};
    seed_dice(seed);
    for (Feature feature = 0; feature < FEATURE_COUNT; feature++) {
        plan.with[feature] = chance(chances[feature]) && !forbidden[feature];
    }
    create(choose_allocation(IN_COHERENT));
    create(choose_allocation(IN_DEVICE));
    if (plan.with[WITH_DRAWS] || plan.with[WITH_BLITS]) {
        create(add_two_images());
    }
    for (unsigned left = between(1, 3); left; left--) {
        create(choose_allocation(choose_memory()));
    }
    for (unsigned left = between(4, 10); left; left--) {
        for (unsigned actions = between(0, 3); actions; actions--) {
            act_on_host();
        }
        add_submission();
    }
    unsigned random_submissions = model.submitted, random_commands = plan.command_count;
    read_back();
    choose_fault(choose_capture(random_submissions), random_commands);
}
