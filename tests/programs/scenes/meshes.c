/* Makes meshes of parametric surfaces. */
#include "meshes.h"
#include "harness/harness.h"

#include <math.h>

#define TURN 6.2831853f

/* The position and normal at a point of one of a surface's patches. */
typedef Vertex Surface(uint32_t patch, float u, float v);

static Mesh tessellate(Surface *surface, uint32_t patches, uint32_t steps) {
    uint32_t row = steps + 1, count = patches * row * row;
    const uint32_t corners[] = {0, 1, row, row, 1, row + 1};
    Mesh mesh = {
        host_buffer("vertices", count * sizeof(Vertex), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT),
        host_buffer("indices", patches * steps * steps * sizeof corners,
                    VK_BUFFER_USAGE_INDEX_BUFFER_BIT),
    };
    Vertex *vertices = mesh.vertices.data;
    uint32_t *index = mesh.indices.data;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t x = i % row, y = i / row % row;
        float u = (float)x / steps, v = (float)y / steps;
        vertices[i] = surface(i / (row * row), u, v);
        vertices[i].uv[0] = u;
        vertices[i].uv[1] = v;
        for (uint32_t corner = 0; x < steps && y < steps && corner < COUNT(corners); corner++) {
            *index++ = i + corners[corner];
        }
    }
    return mesh;
}

static Vertex cube(uint32_t face, float u, float v) {
    Vertex vertex = {0};
    uint32_t axis = face / 2;
    vertex.normal[axis] = face % 2 ? 1 : -1;
    vertex.position[axis] = 0.7f * vertex.normal[axis];
    vertex.position[(axis + 1) % 3] = 1.4f * u - 0.7f;
    vertex.position[(axis + 2) % 3] = 1.4f * v - 0.7f;
    return vertex;
}

static Vertex flat(uint32_t patch, float u, float v) {
    (void)patch;
    return (Vertex){{2 * u - 1, 0, 2 * v - 1}, {0, 1, 0}};
}

static Vertex upright(uint32_t patch, float u, float v) {
    (void)patch;
    return (Vertex){{2 * u - 1, 1 - 2 * v, 0}, {0, 0, 1}};
}

static Vertex sphere(uint32_t patch, float u, float v) {
    (void)patch;
    float radius = sinf(v * TURN / 2);
    float x = radius * cosf(u * TURN), y = cosf(v * TURN / 2), z = radius * sinf(u * TURN);
    return (Vertex){{x, y, z}, {x, y, z}};
}

static Vertex torus(uint32_t patch, float u, float v) {
    (void)patch;
    float x = cosf(u * TURN), y = sinf(u * TURN), out = cosf(v * TURN), z = sinf(v * TURN);
    float radius = 0.72f + 0.28f * out;
    return (Vertex){{radius * x, radius * y, 0.28f * z}, {out * x, out * y, z}};
}

static Vertex hills(uint32_t patch, float u, float v) {
    (void)patch;
    float a = 23 * u, b = 17 * v;
    return (Vertex){{2 * u - 1, 0.07f * sinf(a) * sinf(b), 2 * v - 1},
                    {-0.8f * cosf(a) * sinf(b), 1, -0.6f * sinf(a) * cosf(b)}};
}

Mesh make_cube(void) {
    return tessellate(cube, 6, 1);
}

Mesh make_floor(void) {
    return tessellate(flat, 1, 1);
}

Mesh make_card(void) {
    return tessellate(upright, 1, 1);
}

Mesh make_sphere(uint32_t steps) {
    return tessellate(sphere, 1, steps);
}

Mesh make_torus(uint32_t steps) {
    return tessellate(torus, 1, steps);
}

Mesh make_hills(uint32_t steps) {
    return tessellate(hills, 1, steps);
}
