/* The cases, each in the file of its name. */
#pragma once

void ray_query(void);
void ray_update(void);
void ray_compact(void);
void ray_cache(void);
void ray_pipeline(void);
void ray_libraries(void);
void ray_indirect_build(void);
void descriptor_buffers(void);
void descriptor_heap(void);
void generated_commands(void);
void sparse_buffer(void);
void sparse_image(void);
void maintenance8(void);
