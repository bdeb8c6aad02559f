# One C++ class under AngelScript's collector and under Tenure's.
enable_language(CXX)
find_path(ANGELSCRIPT_INCLUDE angelscript.h)
find_library(ANGELSCRIPT_LIBRARY angelscript)
if(NOT ANGELSCRIPT_INCLUDE OR NOT ANGELSCRIPT_LIBRARY)
  message(STATUS "No comparison with AngelScript: apt-get install angelscript-dev")
  add_test(NAME angelscript COMMAND ${CMAKE_COMMAND} -E false)
  set_tests_properties(angelscript PROPERTIES DISABLED TRUE)
  return()
endif()

include_directories(SYSTEM "${ANGELSCRIPT_INCLUDE}")
tenure_add_test(angelscript_same_deaths SOURCES same_deaths.cpp VARIANTS linked slow
  LIBRARIES "${ANGELSCRIPT_LIBRARY}")
