/* Small scenes of the kinds that samples and engines draw. Honest drivers differ a little on most
 * of them, so they check no results. */
#include "harness/harness.h"

extern const Case overlay_cases[];
extern const Case surface_cases[];
extern const Case raster_cases[];
extern const Case effect_cases[];
extern const Case compute_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        overlay_cases, surface_cases, raster_cases, effect_cases, compute_cases, NULL,
    };
    return run_cases(argc, argv, tables);
}
