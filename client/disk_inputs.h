// The half of a DiskHost that answers for inputs, and warns of those that had no effect.
#pragma once

#include "client/disk_host.h"

// Evaluates the recipe's bindings, and gives the host its functions for inputs.
Status disk_inputs_open(DiskHost *disk);
void disk_inputs_report_unread(DiskHost *disk);
void disk_inputs_close(DiskHost *disk);
