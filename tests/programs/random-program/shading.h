/* Pipelines, and the ways by which their shaders reach resources. */
#pragma once

#include "objects.h"

enum { GROUP_SIZE = 16 };

void set_up_shading(void);
/* Puts a new resource into the bindless arrays. */
void publish(unsigned resource);
/* The layout in which a command's shader wants its source image. */
VkImageLayout shader_source_layout(const Command *command);
/* Stores the command's addresses, if they go by a table. Comes before its render pass. */
void store_addresses(VkCommandBuffer cmd, const Command *command);
/* Binds the pipeline and all that it reads. `pass` is null for a dispatch. */
void bind_shader(VkCommandBuffer cmd, const Command *command, const Pass *pass);
