# Generated programs, against the tools whose text modmacro promises. Each skips without its tool.

foreach(dialect dynare continuo)
  add_test(NAME oracle/${dialect}
           COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/compare.py
                   $<TARGET_FILE:modmacro> --dialect ${dialect})
  set_tests_properties(oracle/${dialect} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
