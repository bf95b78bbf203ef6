/* Carries out a plan's steps. */
#include "host.h"
#include "queue.h"
#include "shading.h"

static void create(unsigned index) {
    const Allocation *allocation = &plan.allocations[index];
    create_allocation(index);
    for (unsigned nth = 0; nth < allocation->resource_count; nth++) {
        publish(allocation->first_resource + nth);
    }
}

static void run_step(const Step *step) {
    switch (step->kind) {
    case CREATE:
        create(step->index);
        break;
    case DESTROY:
        destroy_allocation(step->index);
        break;
    case RECORD:
        record_batch(&plan.batches[step->index]);
        break;
    case SUBMIT:
        submit_batch(step);
        break;
    case OPEN_GATE:
        open_gate(step->submission);
        break;
    case WAIT:
        wait_for(step->submission, step->wait);
        break;
    case HOST_WRITE:
        write_words(step);
        break;
    case HOST_READ:
        read_words(step);
        break;
    case START_THREAD:
        start_writing(step);
        break;
    case JOIN_THREAD:
        finish_writing();
        break;
    }
}

uint64_t run_plan(void) {
    open_queue();
    set_up_shading();
    for (unsigned i = 0; i < plan.step_count; i++) {
        run_step(&plan.steps[i]);
    }
    close_queue();
    return current_digest();
}
