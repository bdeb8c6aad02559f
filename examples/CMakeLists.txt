# Each .c and .cpp file here is a complete host, and is run as a test: it must exit with 0 when it
# is given no arguments. An example of several files has a directory with a CMakeLists.txt.
file(GLOB programs CONFIGURE_DEPENDS *.c *.cpp)
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  tenure_add_test(example_${name} SOURCES "${program}" VARIANTS linked check asan)
endforeach()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(directory "${list}" DIRECTORY)
  add_subdirectory("${directory}")
endforeach()

add_test(NAME example_demo_inputs
  COMMAND sh "${PROJECT_SOURCE_DIR}/tests_c/install/demo_inputs.sh" $<TARGET_FILE:example_demo-linked>)
