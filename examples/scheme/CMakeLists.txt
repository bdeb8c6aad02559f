# A small Scheme interpreter; scheme.h describes it.
set(sources eval.c main.c port.c primitives.c print.c read.c value.c)

add_executable(scheme ${sources})
target_link_libraries(scheme PRIVATE tenure::tenure)

add_executable(scheme-asan ${sources})
target_link_libraries(scheme-asan PRIVATE tenure::tenure)
target_compile_options(scheme-asan PRIVATE ${TENURE_asan_FLAGS})
target_link_options(scheme-asan PRIVATE ${TENURE_asan_FLAGS})

function(scheme_test script variant program environment)
  add_test(NAME scheme_${script}.${variant}
    COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/tests/${script}.sh" $<TARGET_FILE:${program}>)
  set_tests_properties(scheme_${script}.${variant} PROPERTIES
    LABELS ${variant} TIMEOUT 120 ENVIRONMENT "${environment}")
endfunction()

foreach(script programs bad_input)
  scheme_test(${script} linked scheme "")
  scheme_test(${script} check scheme TENURE_CHECK=1)
  scheme_test(${script} asan scheme-asan "")
endforeach()
scheme_test(bad_input slow scheme TENURE_SLOW_PATH=1)
