# The language, the warnings and the sanitizers, for every target.

option(MODMACRO_WERROR "Treat compiler warnings as errors" OFF)
set(MODMACRO_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_definitions(
  _GNU_SOURCE
  MODMACRO_VERSION="${PROJECT_VERSION}"
  MODMACRO_VERSION_MAJOR=${PROJECT_VERSION_MAJOR}
  MODMACRO_VERSION_MINOR=${PROJECT_VERSION_MINOR})

# A fused multiply-add would change the last digit of what Dynare prints.
add_compile_options(-ffp-contract=off)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2
                    -Wundef -Wvla -Wwrite-strings -Wpointer-arith)
# C zeroes the fields that an initializer leaves out, and the code relies on that.
add_compile_options(-Wno-missing-field-initializers)
if(MODMACRO_WERROR)
  add_compile_options(-Werror)
endif()

if(MODMACRO_SANITIZE)
  add_compile_options(-fsanitize=${MODMACRO_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g -O1)
  add_link_options(-fsanitize=${MODMACRO_SANITIZE})
endif()
