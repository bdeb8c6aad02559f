# Installation and CPack. `make install` lays out the same files without CMake, and
# tests_c/install compares the two.
foreach(file tenure.pc tenure-config.cmake tenure-config-version.cmake)
  configure_file("${CMAKE_CURRENT_LIST_DIR}/${file}.in" "${file}" @ONLY)
endforeach()

install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/" DESTINATION include)
install(PROGRAMS "${TENURE_CHECK_EXECUTABLE}" DESTINATION bin)
install(FILES
  "${TENURE_SHARED_LIBRARY}" "${TENURE_OUTPUT_DIR}/libtenure.so" "${TENURE_STATIC_LIBRARY}"
  DESTINATION lib)
install(FILES "${CMAKE_CURRENT_LIST_DIR}/tenure.supp" DESTINATION share/tenure)
install(FILES "${PROJECT_BINARY_DIR}/tenure.pc" DESTINATION lib/pkgconfig)
install(FILES
  "${PROJECT_BINARY_DIR}/tenure-config.cmake" "${PROJECT_BINARY_DIR}/tenure-config-version.cmake"
  "${CMAKE_CURRENT_LIST_DIR}/tenure-targets.cmake"
  DESTINATION lib/cmake/tenure)

# The maintainer is whoever makes the package, unless -DCPACK_PACKAGE_CONTACT says otherwise.
if(NOT CPACK_PACKAGE_CONTACT)
  foreach(field name email)
    execute_process(COMMAND git config user.${field} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
      OUTPUT_VARIABLE maintainer_${field} OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endforeach()
  if(maintainer_name AND maintainer_email)
    set(CPACK_PACKAGE_CONTACT "${maintainer_name} <${maintainer_email}>")
  else()
    set(CPACK_PACKAGE_CONTACT "The Tenure maintainers")
  endif()
endif()

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_VENDOR Tenure)
set(CPACK_PACKAGE_FILE_NAME "tenure-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Shared and static libraries, headers, the CMake and pkg-config packages,\nand tenure-check.")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_LIST_DIR}/triggers")
# The binaries need the C library that they were built against, or a later one.
execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE libc ERROR_QUIET)
if(libc MATCHES "glibc ([0-9.]+)")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= ${CMAKE_MATCH_1})")
endif()
include(CPack)
