/* Scenes whose hits are the same on every device. One ray runs along z through the centre of each
 * cell of a SIDE by SIDE grid, and each primitive covers the centre of one cell. */
#pragma once

#include "structures.h"

enum { MAX_PLACEMENTS = 4, MAX_ROW = 8, ALL_MASKS = 0xff };

typedef struct {
    float corners[3][3];
} Triangle;

/* A geometry: primitive i is in the cell (x + i, y), at z = 0. */
typedef struct {
    uint32_t x, y, count;
} Row;

/* An instance. Its custom index is its position in the scene, plus 1. */
typedef struct {
    const Structure *structure;
    Row rows[MAX_GEOMETRIES];
    uint32_t x, y, z;
    uint32_t mask;
    uint32_t record; /* in the table of hit groups */
    bool even_only;  /* its any-hit shader ignores odd primitives */
} Placement;

/* Ends at the first placement with no structure. */
typedef struct {
    Placement placements[MAX_PLACEMENTS];
} Scene;

typedef struct {
    const Placement *placement; /* null for a miss */
    uint32_t custom_index, geometry, primitive;
} Hit;

void write_triangles(Triangle *triangles, Row row);
/* These put their input in a new host buffer, and append a geometry. */
void add_row(Build *build, const char *name, Row row);
void add_scene(Build *build, const Scene *scene);

uint32_t placement_count(const Scene *scene);
/* The nearest hit of the ray through cell number `cell`. */
Hit find_hit(const Scene *scene, uint32_t cell, uint32_t mask);
