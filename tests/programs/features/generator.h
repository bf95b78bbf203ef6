/* A layout of generated commands, with the preprocess buffer that it needs. */
#pragma once

#include "common.h"

enum { SEQUENCES = 4, STREAM = ADDRESSED | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT };

typedef struct {
    const char *name; /* of the preprocess buffer */
    VkIndirectCommandsLayoutCreateInfoEXT layout;
    VkIndirectExecutionSetEXT set; /* or else: */
    VkPipeline pipeline;
    const Buffer *stream;
} GeneratorSpec;

/* It points into itself. */
typedef struct {
    VkGeneratedCommandsInfoEXT info;
    VkGeneratedCommandsPipelineInfoEXT pipeline;
} Generator;

void open_generator(Generator *generator, GeneratorSpec spec);
/* Destroys the execution set too. */
void close_generator(Generator *generator);
/* A token for all the push constants, which are at `offset` in a sequence. */
VkIndirectCommandsLayoutTokenEXT push_token(uint32_t offset);
