# fuzz/NAME.c is a libFuzzer target; README.md says how to run one. In any other build it gets a
# main that feeds it the language's tests, so that it keeps compiling and what it found stays fixed.

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE daemon)
  if(MODMACRO_SANITIZE MATCHES fuzzer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE replay/main.c)
    add_test(NAME fuzz/${name} COMMAND fuzz_${name} ${PROJECT_SOURCE_DIR}/tests/language
                                       ${PROJECT_SOURCE_DIR}/examples)
  endif()
endforeach()
