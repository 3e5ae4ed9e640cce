#include <nbm/nbm.h>
