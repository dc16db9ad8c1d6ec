/* CMake makes no library without a source file, and BCN_LANGUAGES may be empty. */
#include "bcn.h"
