# Defines the library's targets, alike for an installed package and for a build from source.
# Further arguments go to add_library.
function(_tenure_import library_dir include_dir major)
  add_library(tenure::tenure SHARED IMPORTED ${ARGN})
  set_target_properties(tenure::tenure PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libtenure.so.${major}"
    IMPORTED_SONAME "libtenure.so.${major}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")

  add_library(tenure::static STATIC IMPORTED ${ARGN})
  set_target_properties(tenure::static PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libtenure.a"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_LINK_LIBRARIES "-pthread;dl;m")

  # For a host that loads the library with tenure/dlopen.h.
  add_library(tenure::dlopen INTERFACE IMPORTED ${ARGN})
  set_target_properties(tenure::dlopen PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_LINK_LIBRARIES dl)
endfunction()
