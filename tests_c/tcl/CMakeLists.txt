# Differential tests of dual-ported values against Tcl 8.6.
find_path(TCL86_INCLUDE tcl.h PATH_SUFFIXES tcl8.6)
find_library(TCL86_LIBRARY tcl8.6)
if(NOT TCL86_INCLUDE OR NOT TCL86_LIBRARY)
  message(STATUS "No comparison with Tcl: apt-get install tcl8.6-dev")
  add_test(NAME tcl COMMAND ${CMAKE_COMMAND} -E false)
  set_tests_properties(tcl PROPERTIES DISABLED TRUE)
  return()
endif()

include_directories(SYSTEM "${TCL86_INCLUDE}")
foreach(topic containers numbers)
  tenure_add_test(tcl_${topic} SOURCES ${topic}.c VARIANTS linked slow LIBRARIES "${TCL86_LIBRARY}")
endforeach()
