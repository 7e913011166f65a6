# The builds for fuzzing and for ThreadSanitizer run briefly, so compiling is most of their cost.
# Only the signal processing is optimised.
if(SANITIZE MATCHES "^(fuzzer|thread)$")
  target_compile_options(core PRIVATE -O0)
  file(GLOB signal_sources src/radio/*.c src/decode/*.c src/same/*.c)
  set_property(SOURCE ${signal_sources} APPEND PROPERTY COMPILE_OPTIONS -O1)
endif()

# Each tests/fuzz/target_NAME.c is a target of the one program `fuzz`. Other builds list them
# for the linter.
if(BUILD_TESTING OR SANITIZE STREQUAL fuzzer)
  generate_list(fuzz_targets.inc ${CMAKE_SOURCE_DIR}/tests/fuzz target_)
  file(GLOB fuzz_sources CONFIGURE_DEPENDS tests/fuzz/*.c)
  if(SANITIZE STREQUAL fuzzer)
    add_executable(fuzz ${fuzz_sources})
    target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
  endif()
  target_include_directories(fuzz PRIVATE src)
  target_link_libraries(fuzz PRIVATE core)
endif()

# Clang warns of each loop that it was asked to vectorise and could not, as under a sanitizer.
if(CMAKE_C_COMPILER_ID STREQUAL Clang)
  file(GLOB vector_sources src/radio/*.c)
  set_property(SOURCE ${vector_sources} APPEND PROPERTY COMPILE_OPTIONS -Wno-pass-failed)
endif()
