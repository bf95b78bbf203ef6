/* Indexed triangle meshes of about unit size. */
#pragma once

#include "harness/resources.h"

typedef struct {
    float position[3], normal[3], uv[2];
} Vertex;

typedef struct {
    Buffer vertices, indices;
} Mesh;

Mesh make_cube(void);
/* Squares that lie flat, and that stand upright. */
Mesh make_floor(void);
Mesh make_card(void);
/* These have `steps` by `steps` quads. */
Mesh make_sphere(uint32_t steps);
Mesh make_torus(uint32_t steps);
Mesh make_hills(uint32_t steps);
