# The libraries that are preloaded into solvers. They lie beside the runner's program.

# They are loaded into programs that were built without sanitizers.
foreach(property COMPILE_OPTIONS LINK_OPTIONS)
  get_directory_property(options ${property})
  list(FILTER options EXCLUDE REGEX "sanitize")
  set_directory_properties(PROPERTIES ${property} "${options}")
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/heap\\.c$")
add_library(modmacro-tracer MODULE ${sources})
add_library(modmacro-heap MODULE heap.c next.c)
# The compiler must not reason about malloc and free inside their own definitions. An exception
# of C++ passes through its `new`.
target_compile_options(modmacro-heap PRIVATE -fno-builtin -fno-semantic-interposition -funwind-tables)

foreach(library modmacro-tracer modmacro-heap)
  target_include_directories(${library} PRIVATE ${PROJECT_SOURCE_DIR})
  set_target_properties(${library} PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden INSTALL_RPATH ""
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${libexec_built})
  # dlopen must end in a jump, whatever the build type. The headers must declare the plain functions,
  # not fortified or renamed ones, and they lack prototypes for some that only old programs call.
  target_compile_options(${library} PRIVATE -O2 -U_FORTIFY_SOURCE -U_FILE_OFFSET_BITS -U_TIME_BITS
                         -Wno-missing-prototypes)
  # Before glibc 2.34, dlsym is in libdl. Binding at once keeps the loader out of signal handlers.
  target_link_libraries(${library} PRIVATE -Wl,--no-as-needed -l:libdl.so.2)
  # With fewer segments, each traced program starts sooner.
  target_link_options(${library} PRIVATE -Wl,-z,now -Wl,-z,defs -Wl,-Bsymbolic-functions
                      -Wl,-z,noseparate-code)
  add_dependencies(modmacro-run ${library})
  install(TARGETS ${library} DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/modmacro)
endforeach()
