/* Makes PAGEMAP_SCAN skip a range and report success, as Linux does with a real GPU's mappings. */
#pragma once

#include "mappings.h"

void hide_from_scans(AddressRange range);
