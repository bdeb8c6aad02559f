# Checked mode with hosts that are built or run in special ways.

# The same places must come out of every way of building a host.
function(add_places_test name)
  cmake_parse_arguments(PARSE_ARGV 1 build "" "VARIANT" "COMPILE;LINK")
  if(NOT build_VARIANT)
    set(build_VARIANT linked)
  endif()
  tenure_add_test(places_${name} SOURCES places.c VARIANTS ${build_VARIANT} OPTIONS ${build_COMPILE})
  target_link_options(places_${name}-${build_VARIANT} PRIVATE ${build_LINK})
endfunction()

add_places_test(pie_dwarf4 COMPILE -O0 -gdwarf-4 -fPIE LINK -pie)
add_places_test(pie_dwarf5_optimised COMPILE -O3 -funroll-loops -gdwarf-5 -fPIE LINK -pie)
add_places_test(plain_dwarf4_optimised COMPILE -O2 -gdwarf-4 -fno-pie LINK -no-pie)
add_places_test(plain_dwarf5 COMPILE -O0 -gdwarf-5 -fno-pie LINK -no-pie)
add_places_test(compressed COMPILE -O2 -gz LINK -gz)
add_places_test(beside_go VARIANT static COMPILE -O2)

tenure_add_test(no_debug_info SOURCES no_debug_info.c VARIANTS linked OPTIONS -g0 -O0 ARGS symbols)
tenure_add_test(stripped SOURCES no_debug_info.c VARIANTS linked OPTIONS -g0 -O0 ARGS stripped)
target_link_options(stripped-linked PRIVATE -s)

# Two plug-ins with the same code, so that the second takes the addresses of the first.
foreach(name first second)
  add_library(${name}_plugin MODULE plugin.c)
  target_compile_options(${name}_plugin PRIVATE -O2)
  target_compile_definitions(${name}_plugin PRIVATE PLUGIN_FUNCTION=${name}_leak)
  target_include_directories(${name}_plugin PRIVATE "${PROJECT_SOURCE_DIR}/tests_c")
  target_link_libraries(${name}_plugin PRIVATE tenure::tenure)
endforeach()
tenure_add_test(plugin_places SOURCES plugin_places.c VARIANTS linked
  DEPENDS first_plugin second_plugin ARGS $<TARGET_FILE:first_plugin> $<TARGET_FILE:second_plugin>)

# The program's own test makes no mistake. The script has it make one at a time, and watches.
tenure_add_test(mistakes SOURCES mistakes.c VARIANTS linked asan valgrind ENVIRONMENT TENURE_CHECK=1)
foreach(watcher Abort Asan Valgrind)
  string(TOLOWER ${watcher} name)
  add_test(NAME mistakes.seen_by_${name} COMMAND python3 "${CMAKE_CURRENT_SOURCE_DIR}/mistakes.py"
    $<TARGET_FILE:mistakes-linked> $<TARGET_FILE:mistakes-asan>
    "${PROJECT_SOURCE_DIR}/capi/packaging/tenure.supp" ${watcher})
  set_tests_properties(mistakes.seen_by_${name} PROPERTIES LABELS check TIMEOUT 300)
endforeach()
