# What was written for an earlier release still works: as the binary that it was, and as source.
set(environment "OUTPUT=${TENURE_OUTPUT_DIR}" "SOURCE=${PROJECT_SOURCE_DIR}"
  "HOST_CC=${CMAKE_C_COMPILER}" "HOST_CXX=${CMAKE_CXX_COMPILER}")

function(add_compatibility_test name script)
  add_test(NAME compatibility.${name} COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
  set_tests_properties(compatibility.${name} PROPERTIES
    LABELS compatibility ENVIRONMENT "${environment}" TIMEOUT 400 SKIP_RETURN_CODE 77)
endfunction()

function(add_release version commit)
  foreach(form binary source)
    add_compatibility_test(${version}-${form} release.sh ${form} ${commit})
  endforeach()
  # CTest does not show why a test was skipped.
  execute_process(COMMAND git -C "${PROJECT_SOURCE_DIR}" cat-file -e ${commit}
    RESULT_VARIABLE missing ERROR_QUIET)
  if(missing)
    message(WARNING "Compatibility with release ${version} will not be tested: "
      "git does not find its commit, ${commit}, in this tree. Use a full clone.")
  endif()
endfunction()

add_release(1.0 87d014f47ed61a6b8f6885e790599af8d753dade)

add_compatibility_test(no_history no_history.sh)
