# The tests of tenure.hpp that need compiler flags of their own.
# cost.cpp is also the test of tenure.hpp over tenure/dlopen.h, which saves compiling the rest again.
foreach(part values functions tracked)
  tenure_add_test(cpp_${part}_no_exceptions SOURCES ../cpp/cpp_${part}.cpp VARIANTS linked
    OPTIONS -fno-exceptions -fno-rtti)
endforeach()

foreach(level O0 O2)
  tenure_add_test(cpp_reports_${level} SOURCES reports.cpp VARIANTS linked
    OPTIONS -${level} -Wpedantic -Wshadow)
endforeach()

tenure_add_test(cpp_cost SOURCES cost.cpp VARIANTS linked check ARGS "${TENURE_SHARED_LIBRARY}")

# These are neither linked with the library nor load it, so tenure_add_test cannot make them.
foreach(way unlinked unloaded)
  add_executable(cpp_counted_${way} no_library.cpp)
  target_compile_definitions(cpp_counted_${way} PRIVATE WAY_${way})
  target_link_libraries(cpp_counted_${way} PRIVATE tenure::dlopen)
  add_test(NAME cpp_counted_${way} COMMAND cpp_counted_${way})
endforeach()

add_test(NAME cpp_refused COMMAND "${CMAKE_COMMAND}" "-DCOMPILER=${CMAKE_CXX_COMPILER}"
  "-DINCLUDE=${PROJECT_SOURCE_DIR}/include" "-DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}/refused.cpp"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/expect_errors.cmake")
