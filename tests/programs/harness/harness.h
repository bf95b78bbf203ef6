/* Everything that the test programs share. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cases.h"
#include "commands.h"
#include "descriptors.h"
#include "device.h"
#include "draws.h"
#include "expect.h"
#include "objects.h"
#include "passes.h"
#include "pipelines.h"
#include "ramp.h"
#include "readback.h"
#include "resources.h"
#include "swapchain.h"
#include "sync.h"
#include "workers.h"
